package editor

import (
	"context"
	"strings"
	"testing"
	"time"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/text/syntax"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/screen"
)

// A theatre is an editor whose jobs are done only when the test says so.
type theatre struct {
	bench
	runner  job.Runner
	waiting []Job
}

func newTheatre(colors int, name, text string) *theatre {
	s := &theatre{bench: bench{New(Start{Size: input.Size{Width: 80, Height: 24}, Colors: colors, Files: 1}), screen.NewGrid(0, 0)}}
	opening := document.Opening{Path: "/home/" + name, Replica: 2, Disk: record.Disk{Data: []byte(text), Hash: "h"}}
	opening.Author.Name, opening.Origin.Author.Name, opening.Origin.Time = "you", "you", 1e9
	s.send(Event{Opened: &Opened{ID: 1, Opening: opening}}, 1e12)
	return s
}

func (s *theatre) send(event Event, after int64) {
	event.Time = max(0, s.now.UnixMilli()) + after
	for _, effect := range s.Handle(event) {
		switch effect := effect.(type) {
		case Job:
			s.waiting = append(s.waiting, effect)
		case Open:
			defer s.send(Event{Opened: &Opened{ID: effect.ID, Opening: document.Opening{Replica: 3}}}, 0)
		}
	}
	s.Draw(s.grid)
}

// act presses keys, and types the steps that start with a colon.
func (s *theatre) act(steps ...string) {
	for _, step := range steps {
		keys := []string{step}
		if text, typed := strings.CutPrefix(step, ":"); typed {
			keys = strings.Split(text, "")
		}
		for _, key := range keys {
			s.send(Event{Event: input.Event{Key: input.Key(key)}}, 30)
		}
	}
}

func (s *theatre) doJobs() {
	jobs := s.waiting
	s.waiting = nil
	for _, j := range jobs {
		if lex, ok := j.Task.(job.Highlight); ok { // A busy machine must not make it give up.
			r := lex.Lex(context.Background(), &syntax.Highlighter{Patience: time.Hour})
			s.send(Event{Job: &JobNews{j.ID, job.News{Syntax: r}}}, 1)
			continue
		}
		s.runner.Run(context.Background(), j.Task, func(news job.News) { s.send(Event{Job: &JobNews{j.ID, news}}, 1) })
	}
}

// rest does jobs until the editor asks for no more.
func (s *theatre) rest(t testing.TB) {
	t.Helper()
	for range 50 {
		if s.send(Event{}, lexLatest); len(s.waiting) == 0 {
			return
		}
		s.doJobs()
	}
	t.Fatal("an idle editor keeps asking for work")
}

func (s *theatre) wantKind(t *testing.T, words string, kind syntax.Kind) {
	t.Helper()
	if _, _, style := s.find(t, words); style != s.theme.Syntax[kind] {
		t.Fatalf("%q looks like %+v, not like kind %d", words, style, kind)
	}
}

func TestColoursHoldWhileTyping(t *testing.T) {
	s := newTheatre(256, "a.go", "// note\nfunc f() { return \"text\" }\n")
	s.rest(t)
	s.act("End")
	for i, r := range " that grows while lexing lags behind the keys" {
		if s.act(":" + string(r)); i%7 == 6 {
			s.doJobs()
		}
		s.wantKind(t, "return", syntax.Keyword)
		s.wantKind(t, `"text"`, syntax.String)
		if x, y, _ := s.grid.Cursor(); s.grid.At(x-1, y).Style != s.theme.Syntax[syntax.Comment] {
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
		s := newTheatre(256, "a.go", c.open+"\n"+filling)
		s.act("Ctrl+End")
		s.rest(t)
		s.act(":"+c.shut, "Enter", ":func")
		s.rest(t)
		s.wantKind(t, "var inside", c.kind)
		s.wantKind(t, "func", syntax.Keyword)
	}
}

func TestIdleEditorWantsNoLexing(t *testing.T) {
	for name, text := range map[string]string{"a.go": "", "a.txt": "words", "a.md": "# a", "a.js": strings.Repeat("f(1);", 200_000)} {
		s := newTheatre(256, name, text)
		s.act("Ctrl+End", "x", "Alt+V", "Alt+Z", "Ctrl+Z", "PgUp")
		s.rest(t)
		for _, v := range s.tab() {
			if due := s.lexDue(v); due != 0 {
				t.Errorf("%s: lexing is due at %d", name, due)
			}
		}
	}
}

// Lexing is a job, so all that a key pays for is moving and painting the spans.
func BenchmarkKeyWithColours(b *testing.B) {
	for _, name := range []string{"a.txt", "a.go"} {
		b.Run(name, func(b *testing.B) {
			s := newTheatre(256, name, strings.Repeat("func f(n int) string { return \"text\" + g(12) } // note\n", 2000))
			s.act("PgDn", "PgDn", "PgDn", "PgDn")
			s.rest(b)
			for b.Loop() {
				s.act("x", "Backspace")
			}
		})
	}
}

func TestLexingGoesOnFromWhereTimeRanOut(t *testing.T) {
	s := newTheatre(256, "a.go", strings.Repeat("var a int\n", 2000))
	s.rest(t)
	s.act("Ctrl+End")
	asked := s.waiting[0]
	s.waiting = nil
	s.send(Event{Job: &JobNews{asked.ID, job.News{Syntax: &syntax.Result{Restarts: []int{10_000}, Unfinished: true}}}}, 1)
	if len(s.waiting) != 1 || s.waiting[0].Task.(job.Highlight).Start != 10_000 {
		t.Fatalf("the next jobs are %+v", s.waiting)
	}
	s.rest(t)
	s.wantKind(t, "var", syntax.Keyword)
}
