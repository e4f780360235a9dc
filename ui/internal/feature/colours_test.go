package feature_test

import (
	"strings"
	"testing"

	"quire/internal/document"
	"quire/internal/text/syntax"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

// inColour returns a small editor, at a fixed time, on a terminal with so many colours.
func inColour(t testing.TB, colors int, name, text string) *bench {
	b, o := startBench(t, editor.Start{Size: input.Size{Width: 80, Height: 24}, Colors: colors}), opening(name, text)
	o.Author.Name, o.Origin.Author.Name, o.Origin.Time = "you", "you", 1e9
	b.send(editor.Event{Opened: &editor.Opened{ID: 1, Opening: o}}, 1e12)
	return b
}

// act presses keys at a typist's pace, and types the steps that start with a colon.
// A new file opens at once.
func (b *bench) act(steps ...string) {
	for _, step := range steps {
		keys := []string{step}
		if text, typed := strings.CutPrefix(step, ":"); typed {
			keys = strings.Split(text, "")
		}
		for _, key := range keys {
			before := b.opening
			b.send(editor.Event{Event: input.Event{Key: input.Key(key)}}, 30)
			if b.opening != before {
				b.send(editor.Event{Opened: &editor.Opened{ID: b.opening, Opening: document.Opening{Replica: 3}}}, 0)
			}
		}
	}
}

func (b *bench) wantKind(words string, kind syntax.Kind) {
	b.t.Helper()
	if _, _, style := b.find(words); style != b.Env().Theme.Syntax[kind] {
		b.t.Fatalf("%q looks like %+v, not like kind %d", words, style, kind)
	}
}

func TestColoursHoldWhileTyping(t *testing.T) {
	b := inColour(t, 256, "a.go", "// note\nfunc f() { return \"text\" }\n")
	b.rest()
	b.act("End")
	for i, r := range " that grows while lexing lags behind the keys" {
		b.act(":" + string(r))
		if i%7 == 6 {
			b.doJobs()
		}
		b.wantKind("return", syntax.Keyword)
		b.wantKind(`"text"`, syntax.String)
		if x, y, _ := b.grid.Cursor(); b.grid.At(x-1, y).Style != b.Env().Theme.Syntax[syntax.Comment] {
			t.Fatalf("letter %d is not in the comment's colour", i)
		}
	}
}

func TestCommentOrStringFromAboveTheScreen(t *testing.T) {
	filling := strings.Repeat("var inside = 1\n", 700)
	for _, c := range []struct {
		open, shut string
		kind       syntax.Kind
	}{{"/*", "*/", syntax.Comment}, {"var s = `", "`", syntax.String}} {
		b := inColour(t, 256, "a.go", c.open+"\n"+filling)
		b.act("Ctrl+End")
		b.rest()
		b.act(":"+c.shut, "Enter", ":func")
		b.rest()
		b.wantKind("var inside", c.kind)
		b.wantKind("func", syntax.Keyword)
	}
}

func TestIdleEditorWantsNoLexing(t *testing.T) {
	for name, text := range map[string]string{"a.go": "", "a.txt": "words", "a.md": "# a", "a.js": strings.Repeat("f(1);", 200_000)} {
		b := inColour(t, 256, name, text)
		b.act("Ctrl+End", "x", "Alt+V", "Alt+Z", "Ctrl+Z", "PgUp")
		b.rest()
		b.send(editor.Event{}, 60_000)
		if due := b.Deadline(); !due.IsZero() || len(b.jobs) > 0 {
			t.Errorf("%s: it wants %d jobs, and to wake at %v", name, len(b.jobs), due)
		}
	}
}

// Lexing is a job, so all that a key pays for is moving and painting the spans.
func BenchmarkKeyWithColours(b *testing.B) {
	for _, name := range []string{"a.txt", "a.go"} {
		b.Run(name, func(b *testing.B) {
			s := inColour(b, 256, name, strings.Repeat("func f(n int) string { return \"text\" + g(12) } // note\n", 2000))
			s.act("PgDn", "PgDn", "PgDn", "PgDn")
			s.rest()
			for b.Loop() {
				s.act("x", "Backspace")
			}
		})
	}
}

func TestLexingGoesOnFromWhereTimeRanOut(t *testing.T) {
	b := inColour(t, 256, "a.go", strings.Repeat("var a int\n", 2000))
	b.rest()
	b.act("Ctrl+End")
	asked := b.jobs[0]
	b.jobs = nil
	b.send(editor.Event{Job: &editor.JobNews{ID: asked.ID, News: job.News{Syntax: &syntax.Result{Restarts: []int{10_000}, Unfinished: true}}}}, 1)
	if len(b.jobs) != 1 || b.jobs[0].Task.(job.Highlight).Start != 10_000 {
		t.Fatalf("the next jobs are %+v", b.jobs)
	}
	b.rest()
	b.wantKind("var", syntax.Keyword)
}
