package feature_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/text/syntax"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/job/runner"
	"quire/ui/internal/screen"
)

// A bench is an editor with every feature and one file open. Nobody does its effects:
// it keeps the jobs and the openings that were asked for, until a test answers them.
type bench struct {
	*editor.Editor
	editor.Host
	t       testing.TB
	grid    *screen.Grid
	jobs    []editor.Job
	opening int // the number of the latest Open
}

func startBench(t testing.TB, start editor.Start) *bench {
	start.Files = 1
	b := &bench{t: t, grid: screen.NewGrid(0, 0)}
	b.use(editor.New(start, feature.All()))
	return b
}

func (b *bench) use(e *editor.Editor) { b.Editor, b.Host = e, e.Host() }

func opening(name, text string) document.Opening {
	return document.Opening{Path: "/home/" + name, Replica: 2, Disk: record.Disk{Data: []byte(text), Hash: "h"}}
}

func newBench(t testing.TB, name, text string) *bench {
	b := startBench(t, editor.Start{Size: input.Size{Width: 120, Height: 40}, Colors: 256})
	b.send(editor.Event{Opened: &editor.Opened{ID: 1, Opening: opening(name, text)}}, 0)
	return b
}

// send handles an event so many milliseconds after the last, and paints.
func (b *bench) send(event editor.Event, after int64) []editor.Effect {
	event.Time = max(0, b.Env().Millis()) + after
	effects := b.Handle(event)
	for _, effect := range effects {
		switch e := effect.(type) {
		case editor.Job:
			b.jobs = append(b.jobs, e)
		case editor.Cancel:
			b.jobs = slices.DeleteFunc(b.jobs, func(j editor.Job) bool { return j.ID == e.ID })
		case editor.Open:
			b.opening = e.ID
		}
	}
	b.Draw(b.grid)
	return effects
}

// after is send, a second later.
func (b *bench) after(event editor.Event) []editor.Effect { return b.send(event, 1000) }

func (b *bench) input(event input.Event) { b.send(editor.Event{Event: event}, 1) }

func (b *bench) press(keys ...input.Key) {
	for _, key := range keys {
		b.input(input.Event{Key: key})
	}
}

func (b *bench) write(text string) {
	for _, r := range text {
		b.press(input.Key(r))
	}
}

// keys presses the keys of a script, and types the words that start with a quote.
func (b *bench) keys(script string) {
	for word := range strings.FieldsSeq(script) {
		if text, typed := strings.CutPrefix(word, "'"); typed {
			b.write(strings.ReplaceAll(text, "·", " "))
		} else {
			b.press(input.Key(word))
		}
	}
}

func (b *bench) repeat(key input.Key, times int) { b.press(slices.Repeat([]input.Key{key}, times)...) }

func (b *bench) fromPalette(title string) {
	b.press("Ctrl+P")
	b.write(title)
	b.press("Enter")
}

// run runs a command by its name.
func (b *bench) run(name string) {
	b.Commands().Named(name).RunIn(b.View())
	b.send(editor.Event{}, 0)
}

// answer gives news to the latest job, other than lexing.
func (b *bench) answer(news job.News) []editor.Effect {
	for _, j := range slices.Backward(b.jobs) {
		if _, lexes := j.Task.(job.Highlight); !lexes {
			return b.send(editor.Event{Job: &editor.JobNews{ID: j.ID, News: news}}, 1)
		}
	}
	b.t.Fatal("no job was asked for")
	return nil
}

// doJobs does the jobs that have been asked for so far.
func (b *bench) doJobs() {
	jobs := b.jobs
	b.jobs = nil
	for _, j := range jobs {
		tell := func(news job.News) { b.send(editor.Event{Job: &editor.JobNews{ID: j.ID, News: news}}, 1) }
		if lex, ok := j.Task.(job.Highlight); ok { // a busy machine must not make it give up
			tell(job.News{Syntax: lex.Lex(b.t.Context(), &syntax.Highlighter{Timeout: time.Hour})})
		} else {
			new(runner.Runner).Run(b.t.Context(), j.Task, tell)
		}
	}
}

// finishJobs also does those that the jobs lead to.
func (b *bench) finishJobs() {
	for len(b.jobs) > 0 {
		b.doJobs()
	}
}

// rest lets time pass and does jobs, until the editor asks for no more.
func (b *bench) rest() {
	b.t.Helper()
	for range 50 {
		b.after(editor.Event{})
		if len(b.jobs) == 0 {
			return
		}
		b.doJobs()
	}
	b.t.Fatal("an idle editor keeps asking for work")
}

// arrives answers the latest Open with a file that holds its own name.
func (b *bench) arrives(name string) {
	b.send(editor.Event{Opened: &editor.Opened{ID: b.opening, Opening: opening(name, name)}}, 0)
}

func (b *bench) opens(name string) {
	b.press("Ctrl+N")
	b.arrives(name)
}

func (b *bench) toDocument(event document.Event) {
	b.send(editor.Event{Document: &editor.DocumentEvent{ID: 1, Event: event}}, 0)
}

func (b *bench) text() string { return b.View().Doc.Text().String() }

func (b *bench) holds(want string) {
	b.t.Helper()
	if got := b.text(); got != want {
		b.t.Fatalf("the text is %.80q, want %.80q (%s)", got, want, b.Message().Text)
	}
}

func (b *bench) shows(want string) {
	b.t.Helper()
	b.find(want)
}

// find returns the cell at which words start.
func (b *bench) find(words string) (x, y int, style screen.Style) {
	b.t.Helper()
	for y, row := range strings.Split(b.grid.String(), "\n") {
		if i := strings.Index(row, words); i >= 0 {
			x = len([]rune(row[:i]))
			return x, y, b.grid.At(x, y).Style
		}
	}
	b.t.Fatalf("%q is not on the screen:\n%s", words, b.grid)
	return
}
