package monkey

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/app/version"
	"quire/internal/dev/ptytest/race"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/replay"
	"quire/ui/internal/screen"
	"quire/ui/internal/testing/seeds"
)

// typeSteadily presses eight keys a second, and lets every timer and job run between them.
func (w *world) typeSteadily(keys []input.Key) {
	for _, key := range keys {
		next := w.now.Add(time.Second / 8)
		w.me.press(key)
		w.me.deliver(all)
		for at := w.me.Deadline(); !at.IsZero() && at.Before(next); at = w.me.Deadline() {
			w.now = w.now.Add(max(at.Sub(w.now), time.Millisecond))
			w.me.handle(editor.Event{})
			w.me.deliver(all)
		}
		w.now = next
	}
}

func TestTypingCodeRecordsLittleAndUndoesToTheStart(t *testing.T) {
	var code strings.Builder
	for i := 0; code.Len() < race.Size(18<<10, 2<<10); i++ {
		fmt.Fprintf(&code, "// f%d returns a text.\nfunc f%d(n int) string { return \"text\" + g(12) }\n", i, i)
	}
	var keys []input.Key
	for len(keys) < race.Size(345, 60) {
		for _, r := range `var s = f("a b", 12) // note` {
			keys = append(keys, input.Key(r))
		}
		keys = append(keys, "Backspace", "Enter")
	}
	w := worldWithFile(1, never, "/home/a.go", code.String())
	w.checker.off = true
	w.typeSteadily(slices.Repeat([]input.Key{"PgDn"}, 20))
	size := func() int {
		var file bytes.Buffer
		must(replay.NewBundle(version.Number, w.sink.lines...).Write(&file))
		return file.Len()
	}
	before := size()
	w.typeSteadily(keys)
	each := (size() - before) / len(keys)
	t.Logf("each key records %d bytes", each)
	if each >= 300 {
		t.Error("that is too many")
	}

	shown := screen.NewGrid(0, 0)
	w.me.Editor.Draw(shown)
	p, err := replay.Run(replay.NewBundle(version.Number, w.sink.lines...))
	must(err)
	for i := range w.me.size.Width * w.me.size.Height {
		if x, y := i%w.me.size.Width, i/w.me.size.Width; p.Screen().At(x, y) != shown.At(x, y) {
			t.Fatalf("at %d, %d the replay shows %+v, and the run %+v", x, y, p.Screen().At(x, y), shown.At(x, y))
		}
	}
	if texts := w.texts("Ctrl+Z"); texts[len(texts)-1] != code.String() {
		t.Errorf("%d undos do not reach the file that was opened", len(texts)-1)
	}
}

func TestTheDiskGivesBackEveryLine(t *testing.T) {
	first, last := seeds.Range(t, "QUIRE_MONKEY", 10)
	for seed := first; seed <= last; seed++ {
		result, err := Run(seed)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		tape := replay.NewDiskSink(t.TempDir(), version.Number)
		for _, line := range result.Bundle.Lines {
			tape.Add(line)
		}
		run, _ := tape.Close()
		loaded, err := replay.Load(run)
		var got, want bytes.Buffer
		if err != nil || loaded.Write(&got) != nil || result.Bundle.Write(&want) != nil || got.String() != want.String() {
			t.Errorf("seed %d: %d bytes of %d: %v", seed, got.Len(), want.Len(), err)
		}
	}
}

// Another version asks for other work, so in its bundles answers are missing, or
// come unasked. None may make the editor panic.
func TestAnswersOfAnotherVersionRaiseNoPanic(t *testing.T) {
	first, last := seeds.Range(t, "QUIRE_MONKEY", 20)
	for seed := first; seed <= last; seed++ {
		result, _ := Run(seed) // its own faults have another test
		random := rand.New(rand.NewPCG(seed, 1))
		for range race.Size(5, 1) {
			var lines, answers []replay.Line
			for _, line := range result.Bundle.Lines {
				if e := line.Event; e == nil || e.Document == nil && e.Job == nil {
					lines = append(lines, line)
					continue
				}
				answers = append(answers, line)
				if random.IntN(8) > 0 {
					lines = append(lines, line)
				}
				if random.IntN(8) == 0 {
					lines = append(lines, answers[random.IntN(len(answers))])
				}
				if last := &lines[len(lines)-1]; last.Event != nil && last.Event.Job != nil && random.IntN(8) == 0 {
					last.Event = &editor.Event{Time: last.Event.Time, Job: &editor.JobNews{ID: last.Event.Job.ID + 1, News: last.Event.Job.News}}
				}
			}
			if p, err := replay.Run(replay.NewBundle("another", lines...)); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			} else if p.Panic != nil {
				t.Errorf("seed %d: %s", seed, p.Panic)
			}
		}
	}
}
