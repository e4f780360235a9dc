package feature_test

import (
	"strings"
	"testing"

	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

func TestPasteInAField(t *testing.T) {
	for script, want := range map[string]string{
		"Ctrl+V Ctrl+G Ctrl+V Enter 'x":               "2\nx2\na2",
		"Down Ctrl+F Ctrl+V Esc 'x":                   "2\nax",
		"Ctrl+R 'a Enter Ctrl+V Enter a":              "2\n22",
		"Down Ctrl+P 'select·all Ctrl+V Enter Esc 'x": "2\nxa2",
	} {
		b := newBench(t, "a.txt", "2\na2")
		b.keys("Ctrl+C " + script)
		b.holds(want)
	}
}

func TestAFieldWaitsForTheSystemsClipboard(t *testing.T) {
	b := newBench(t, "a", "")
	b.Env().Start.Clipboard = true
	answer := func() {
		b.answer(job.News{Outputs: [][]byte{[]byte("one\ntwo\n")}})
	}
	b.press("Ctrl+F", "Ctrl+V", "x")
	answer()
	b.shows("Find: one twox")
	b.press("Ctrl+V", "Esc")
	b.send(editor.Event{}, 10_000)
	answer() // too late for the field, and not meant for the text
	b.holds("")
	b.press("Ctrl+F")
	b.shows("Find: one twox ")
}

func TestAPasteTakesAnotherFilesLineEnds(t *testing.T) {
	const mixed = "a\r\nb\r\nc\n"
	b := newBench(t, "a", mixed)
	b.press("Ctrl+A", "Ctrl+X")
	b.View().Doc.Encoding().SampleLineEnds() // an empty text has LF
	b.press("Ctrl+V")
	if b.text() != mixed {
		t.Errorf("its own file got %q", b.text())
	}
	for target, want := range map[string]string{"\n": "a\nb\nc\n\n", "\r": "a\rb\rc\r\r", "\r\n": mixed + "\r\n"} {
		b.opens(target)
		c, err := b.Checkpoint()
		if err != nil {
			t.Fatal(err)
		}
		restored, err := editor.Restore(c, feature.All())
		if err != nil {
			t.Fatal(err)
		}
		b.use(restored)
		b.press("Ctrl+V")
		if b.text() != want {
			t.Errorf("a file of %q got %q", target, b.text())
		}
	}
}

func TestAHugePasteKeepsItsLineEnds(t *testing.T) {
	text := strings.Repeat("a line of text\r\n", editor.MaxCopied/16+1)
	b := newBench(t, "a", text)
	b.press("Ctrl+A", "Ctrl+C")
	b.opens("b")
	b.press("Ctrl+V")
	if b.text() != text+"b" || !strings.Contains(b.Message().Text, "line ends") {
		t.Errorf("%d bytes came of %d: %q", len(b.text())-1, len(text), b.Message().Text)
	}
}

func TestARefusedPasteNamesTheLimit(t *testing.T) {
	for _, c := range []struct {
		script string
		event  input.Event
		limit  string
	}{
		{"", input.Event{LongPaste: true}, "128 MiB"},
		{"Ctrl+F", input.Event{LongPaste: true}, "128 MiB"},
		{"Ctrl+A Alt+I", input.Event{Paste: make([]byte, 2<<20)}, "128 MiB"},
		{"Ctrl+G", input.Event{Paste: make([]byte, 17<<10)}, "16 KiB"},
	} {
		text := strings.Repeat("a\n", 100)
		b := newBench(t, "a.txt", text)
		b.keys(c.script)
		b.input(c.event)
		b.shows(c.limit)
		b.holds(text)
	}
}

func TestAClipboardThatFailsPastesNothingElse(t *testing.T) {
	b := newBench(t, "a.txt", "a")
	b.Env().Start.Clipboard = true
	b.keys("Ctrl+C Ctrl+V")
	b.answer(job.News{Failure: "too large"})
	b.shows("Too large.")
	b.holds("a")
}

func TestPastedLinesGetTheFilesEnds(t *testing.T) {
	b := newBench(t, "a.txt", "\r\n")
	b.input(input.Event{Paste: []byte("a\rb\nc\r\n\r\r\n\nd")})
	b.holds("a\r\nb\r\nc\r\n\r\n\r\n\r\nd\r\n")
}
