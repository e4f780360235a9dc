package monkey

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/version"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/replay"
	"quire/ui/internal/screen"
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
	for i := 0; code.Len() < 18<<10; i++ {
		fmt.Fprintf(&code, "// f%d returns a text.\nfunc f%d(n int) string { return \"text\" + g(12) }\n", i, i)
	}
	var keys []input.Key
	for len(keys) < 345 {
		for _, r := range `var s = f("a b", 12) // note` {
			keys = append(keys, input.Key(r))
		}
		keys = append(keys, "Backspace", "Enter")
	}
	w := worldWithFile(1, never, "/home/a.go", code.String())
	w.typeSteadily(slices.Repeat([]input.Key{"PgDn"}, 20))
	size := func() int {
		var file bytes.Buffer
		must(replay.NewBundle(version.Number, w.tape.lines...).Write(&file))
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
	p, err := replay.Run(replay.NewBundle(version.Number, w.tape.lines...))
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
	for seed := range uint64(10) {
		result, err := Run(seed)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		tape := replay.NewTape(t.TempDir(), version.Number)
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
