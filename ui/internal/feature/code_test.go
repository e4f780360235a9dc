package feature_test

import (
	"strings"
	"testing"

	"quire/internal/app/prefs"
	"quire/internal/document/form"
	"quire/internal/text/location"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

func TestCaseFollowsUnicode(t *testing.T) {
	for _, c := range []struct{ command, before, after string }{
		{"upper-case", "fuß ﬁn", "FUSS FIN"},
		{"lower-case", "ΦΩΣ ΣΟΦΟΣ.", "φως σοφος."},
	} {
		b := newBench(t, "a.txt", c.before)
		b.keys("Ctrl+A")
		b.run(c.command)
		b.holds(c.after)
	}
}

func TestBackspaceTakesOneMarkWhereMarksAreTyped(t *testing.T) {
	for before, after := range map[string]string{
		"ขี้": "ขี", "น้ำ": "น้", "aข": "a", "कि": "क", "\u0628\u064e": "\u0628", "\u05d1\u05bc": "\u05d1",
		"ae\u0301": "a", "a👩‍💻": "a", "a🇫🇷": "a", "a\u1112\u1161\u11ab": "a", "ข\r\n": "ข",
	} {
		b := newBench(t, "a.txt", before)
		b.keys("Ctrl+End Backspace")
		b.holds(after)
		b.keys("Ctrl+Z")
		b.holds(before)
	}
}

func TestACommentIsInTheLanguageAtTheCursor(t *testing.T) {
	for _, c := range []struct{ name, above, line, want string }{
		{"a.json", "", "1", "// 1"},
		{"a.html", "<SCRIPT defer>\n", "a<b", "// a<b"},
		{"a.html", "<script>\n'<style>'\n", "a", "// a"},
		{"a.html", "<script>\n", "</script>", "<!-- </script> -->"},
		{"a.html", "<script></script>\n", "a", "<!-- a -->"},
		{"a.html", "<!-- <script> -->\n", "a", "<!-- a -->"},
		{"a.html", "<style>\n", "a", "/* a */"},
		{"a.vue", "<style lang=\"scss\">\n", "a", "// a"},
		{"a.php", "<?php\n", "a", "// a"},
		{"a.php", "<?php a ?>\n", "b", "<!-- b -->"},
		{"a.md", "```python\n", "a", "# a"},
		{"a.md", "````go\n```\n", "a", "// a"},
		{"a.md", "```go\n```\n", "a", "<!-- a -->"},
		{"a.md", "---\n", "a: b", "# a: b"},
		{"run", "#!/usr/bin/env node\n", "a", "// a"},
	} {
		b := newBench(t, c.name, c.above+c.line)
		b.keys("Ctrl+End Ctrl+/")
		b.holds(c.above + c.want)
		b.keys("Ctrl+/")
		b.holds(c.above + c.line)
	}
}

func TestLinesCopiedAtSeveralCursorsPasteAsLines(t *testing.T) {
	for _, end := range []string{"\n", "\r\n"} {
		lines := strings.NewReplacer("\n", end).Replace
		b := newBench(t, "a.txt", lines("x 1\n-\nx 2\n-\nx 3\n"))
		b.keys("Alt+D End Ctrl+C Esc Ctrl+A Ctrl+V")
		b.holds(lines("x 1\nx 2\nx 3\n"))
		if system := string(b.Clipboard().Bytes()); system != b.text() {
			t.Errorf("the system's clipboard gets %q", system)
		}
	}
}

func TestOpenTakesACompilersMessage(t *testing.T) {
	b := newBench(t, "b.txt", "")
	b.keys("Ctrl+O")
	b.answer(job.News{Paths: []string{"a.go"}})
	b.input(input.Event{Paste: []byte("a.go:189:10: undefined: errors")})
	for _, effect := range b.send(editor.Event{Event: input.Event{Key: "Enter"}}, 1) {
		if open, ok := effect.(editor.Open); ok && open.Request.Path == "a.go" && open.Place == (location.Place{Line: 189, Column: 10}) {
			return
		}
	}
	t.Error("a.go was not opened at 189:10")
}

func TestIndentSizeNeedsNoIndentStyle(t *testing.T) {
	for before, want := range map[string]string{"": "  ", "a\n    b\n": "  a\n    b\n", "a\n\tb\n": "\ta\n\tb\n"} {
		b := newBench(t, "a.c", before)
		b.View().Style = prefs.FileStyle{TabWidth: 8, IndentSize: 2}
		b.keys("Tab")
		b.holds(want)
	}
}

func TestReopeningKeepsTheCodeThatACharacterHad(t *testing.T) {
	const raw = "\xa5\x5d\xa4\x6c\n"
	b := newBench(t, "a.txt", raw)
	b.run("reopen-encoding")
	b.keys("'big5 Enter 'x")
	b.holds("x包子\n")
	if saved, err := (form.Content{Text: b.View().Doc.Text()}).Bytes(); err != nil || string(saved) != "x"+raw {
		t.Errorf("it would be saved as %q, %v", saved, err)
	}
}

func TestDeletingAMarkCanBeSuggested(t *testing.T) {
	b := newBench(t, "a.txt", "ขี้\n")
	b.keys("Alt+U End Backspace")
	b.finishJobs()
	b.holds("ขี้\n")
	b.keys("Alt+U Alt+=")
	b.holds("ขี\n")
}
