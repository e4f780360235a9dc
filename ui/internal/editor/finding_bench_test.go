package editor

import (
	"strings"
	"testing"

	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

// A desk is a bench that keeps the jobs asked of it until told to do them.
type desk struct {
	bench
	t       testing.TB
	waiting []Job
}

func newDesk(t testing.TB, text string) *desk { return &desk{bench: newBench("a.txt", text), t: t} }

func (d *desk) handle(event Event) {
	event.Time = d.now.UnixMilli() + 1
	for _, effect := range d.Handle(event) {
		if j, ok := effect.(Job); ok {
			d.waiting = append(d.waiting, j)
		}
	}
	d.Draw(d.grid)
}

// keys presses the keys of a script, and types the words that start with a quote.
func (d *desk) keys(script string) {
	for word := range strings.FieldsSeq(script) {
		text, typed := strings.CutPrefix(word, "'")
		if !typed {
			d.handle(Event{Event: input.Event{Key: input.Key(word)}})
			continue
		}
		for _, r := range strings.ReplaceAll(text, "·", " ") {
			d.handle(Event{Event: input.Event{Key: input.Key(r)}})
		}
	}
}

func (d *desk) finishJobs() {
	for ; len(d.waiting) > 0; d.waiting = d.waiting[1:] {
		if j := d.waiting[0]; d.busy() && d.awaited.id == j.ID {
			new(job.Runner).Run(d.t.Context(), j.Task, func(news job.News) { d.handle(Event{Job: &JobNews{j.ID, news}}) })
		}
	}
}

func (d *desk) holds(want string) {
	d.t.Helper()
	if got := d.view.doc.Text().String(); got != want {
		d.t.Fatalf("the text is %.80q, want %.80q (%s)", got, want, d.message.Text)
	}
}

func BenchmarkReplaceAll(b *testing.B) {
	text := strings.Repeat("some words, in a line of the usual length\n", 100_000)
	for _, timed := range []string{"replace", "undo"} {
		b.Run(timed, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				d := newDesk(b, text)
				d.keys("Ctrl+R 'words Enter 'letters Enter")
				if timed == "replace" {
					b.StartTimer()
				}
				d.keys("a")
				if d.finishJobs(); timed == "undo" {
					b.StartTimer()
					d.keys("Ctrl+Z")
					d.holds(text)
				} else if d.message.Text != "Replaced 100000." {
					b.Fatal(d.message.Text)
				}
			}
		})
	}
}

func BenchmarkThousandCursors(b *testing.B) {
	d := newDesk(b, strings.Repeat("some words, in a line of the usual length\n", 1000))
	if d.keys("Ctrl+A Alt+I"); len(d.view.selections) != 1000 {
		b.Fatalf("%d cursors", len(d.view.selections))
	}
	for i := 0; b.Loop(); i++ {
		d.keys([]string{"x", "Backspace"}[i/20%2])
	}
}
