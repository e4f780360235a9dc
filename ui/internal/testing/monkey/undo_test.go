package monkey

import (
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/app/version"
	"quire/internal/dev/ptytest/race"
	"quire/internal/document"
	"quire/internal/storage/textfile"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/replay"
	"quire/ui/internal/screen"
	"quire/ui/internal/testing/seeds"
)

// Of a tape, the events between two checkpoints.
const (
	always = 1
	never  = 1 << 30
)

// worldWith returns a world whose window has opened a file.
func worldWith(seed uint64, every int, text string) *world {
	return worldWithFile(seed, every, "/home/a.txt", text)
}

func worldWithFile(seed uint64, every int, path, text string) *world {
	w := &world{Rand: rand.New(rand.NewPCG(seed, 0)), now: time.Unix(1e9, 0), counts: map[string]int{}, sink: memorySink{every: every}}
	w.me = w.newWindow("Monkey", &w.sink, input.Size{Width: 60, Height: 8})
	w.commands = w.me.Host().Commands().All()
	w.me.disk.WriteFile(path, []byte(text))
	w.me.open(editor.Open{ID: 1, Request: document.Request{Path: path}})
	w.me.deliver(all)
	return w
}

func (w *world) saveAs(path string) {
	w.me.byPalette(w.command("save-as"))
	w.me.press("Ctrl+U")
	w.me.paste(path)
	w.me.press("Enter")
}

// texts presses a key until it changes nothing, and returns each text on the way.
func (w *world) texts(key input.Key) []string {
	var texts []string
	for edits := -1; edits != w.me.Document().Edits(); w.me.deliver(all) {
		edits, texts = w.me.Document().Edits(), append(texts, w.me.Document().Text().String())
		w.me.press(key)
	}
	return texts
}

// unwind returns the texts of redoing all, undoing all, and redoing all again.
func (w *world) unwind() []string {
	w.me.deliver(all)
	if w.me.Asking() {
		w.me.press("Esc")
	}
	return slices.Concat(w.texts("Ctrl+Y"), w.texts("Ctrl+Z"), w.texts("Ctrl+Y"))
}

// work edits, amid all that starts a new history or changes the text from outside.
func (w *world) work() {
	for step := range 60 {
		switch n := w.IntN(30); {
		case w.me.Asking():
			w.me.deliver(all)
			w.me.press(pick[input.Key](w, "y", "y", "Esc"))
		case n == 0:
			w.saveAs(fmt.Sprintf("/home/%d.txt", step))
		case n == 1:
			w.me.share()
		case n == 2:
			w.changeOutside()
		case n == 3:
			w.tick()
		case n == 4:
			w.me.journalFails = !w.me.journalFails
		case n < 10:
			w.remote()
		case n < 20:
			w.me.edit()
		default:
			w.me.typeSome()
		}
		w.me.deliver(pick(w, 0, 1, all, all))
		for _, r := range w.rooms {
			r.runPeer()
		}
		if w.sink.every == always { // even where a recording would wait for a quiet moment
			_, err := w.me.Checkpoint()
			must(err)
		}
	}
}

func TestCheckpointsCostNoStep(t *testing.T) {
	first, last := seeds.Range(t, "QUIRE_MONKEY", 6)
	for seed := first; seed <= last; seed++ {
		err := attempt(func() {
			with, without := worldWith(seed, always, "one\ntwo\n"), worldWith(seed, never, "one\ntwo\n")
			with.work()
			without.work()
			if got, want := with.unwind(), without.unwind(); !slices.Equal(got, want) {
				t.Errorf("seed %d: with checkpoints, undo and redo give\n%q, and without\n%q", seed, got, want)
			}
			must(checkReplays(replay.NewBundle(version.Number, with.sink.lines...)))
		})
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestANewHistoryCostsNoStep(t *testing.T) {
	keys := []input.Key{"a", "b", " ", "c", "d", "Backspace", "Ctrl+Z", "Ctrl+Z", "Ctrl+Y", "e", "f", "Enter", "g", "Ctrl+Z"}
	for name, start := range map[string]func(*world){
		"save as": func(w *world) { w.saveAs("/home/b.txt") },
		"share":   func(w *world) { w.me.share() },
	} {
		// The news of the new history comes after so many keys.
		unwound := func(at int) []string {
			w := worldWith(1, always, "text\n")
			w.me.press("x", "y")
			w.me.deliver(all)
			if at >= 0 {
				start(w)
			}
			w.me.press("End")
			for i, key := range keys {
				if at < 0 || i >= at {
					w.me.deliver(all)
				}
				w.me.press(key)
			}
			texts := w.unwind()
			must(checkReplays(replay.NewBundle(version.Number, w.sink.lines...)))
			return texts
		}
		want := unwound(-1)
		for at := 0; at <= len(keys); at += race.Size(1, len(keys)) {
			if got := unwound(at); !slices.Equal(got, want) {
				t.Errorf("%s, done after %d keys: undo and redo give\n%q, want\n%q", name, at, got, want)
			}
		}
	}
}

func TestCheckpointsCostNoStepInAHugeFile(t *testing.T) {
	const line = "a line of the huge file, of a usual length\n"
	defer debug.SetGCPercent(debug.SetGCPercent(100)) // here the heap is large
	files := []struct {
		name  string
		extra int // lines
	}{{"that stays huge", 10}, {"that is saved as a smaller one", 1}}
	for _, f := range files[:race.Size(len(files), 1)] {
		t.Run(f.name, func(t *testing.T) { undoHuge(t, strings.Repeat(line, textfile.MaxWhole/len(line)+f.extra)) })
	}
}

func undoHuge(t *testing.T, text string) {
	w := worldWith(1, always, text)
	act := func(keys ...input.Key) {
		for _, key := range keys {
			w.me.press(key)
			w.me.deliver(all)
			w.me.show()
		}
	}
	act("PgDn", "Shift+Down", "Delete", "a", "b", "PgDn", "PgDn")
	w.saveAs("/home/b.txt")
	act("Down", "Down", "Shift+PgDn", "Delete", "c", "Ctrl+Z", "PgUp", "PgUp", "Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
	if doc := w.me.Document(); doc.Name() != "b.txt" || doc.Text().String() != text {
		t.Errorf("undoing all in %s leaves %d of %d bytes", doc.Name(), doc.Text().Len(), len(text))
	}
	if !w.me.Document().Huge() {
		return // replaying would only read the whole text again and again
	}
	var part []replay.Line
	for _, line := range slices.Backward(w.sink.lines) {
		part = slices.Insert(part, 0, line)
		if line.Checkpoint == nil {
			continue
		}
		if p, err := replay.Run(replay.NewBundle(version.Number, part...)); err != nil || p.Panic != nil || p.Departed != 0 {
			t.Fatalf("the replay of the last %d lines: %v; panic %v, departs at %d", len(part), err, p.Panic, p.Departed)
		}
	}
}

func (w *world) quit() {
	w.me.press("Ctrl+S")
	w.me.deliver(all)
	w.me.press("Ctrl+Q")
	w.me.deliver(all)
}

// startAgain opens the file in a new window on the same machine.
func (w *world) startAgain() {
	env := w.me.env
	w.sink = memorySink{every: w.sink.every}
	w.me = w.newWindow("Monkey", &w.sink, w.me.size)
	w.me.env = env
	w.me.open(editor.Open{ID: 1, Request: document.Request{Path: "/home/a.txt"}})
	w.me.deliver(all)
}

func TestStepsFromBeforeTheOpeningAreAllThere(t *testing.T) {
	word := strings.Repeat("x", race.Size(600, 30))
	for name, first := range map[string]func(*world){
		"at once":       func(*world) {},
		"after Save as": func(w *world) { w.saveAs("/home/b.txt") },
		"after Share":   func(w *world) { w.me.share() },
	} {
		w := worldWith(1, 100, "\n")
		for _, r := range "one " + word + "yz" {
			if r == 'y' { // the journal takes its checkpoint in this pause
				w.now = w.now.Add(time.Minute)
				w.tick()
			}
			w.me.press(input.Key(r))
			w.me.deliver(all)
		}
		w.quit()
		w.startAgain()
		first(w)
		w.me.deliver(all)
		if got, want := w.texts("Ctrl+Z"), []string{"one " + word + "yz\n", "one \n", "\n"}; !slices.Equal(got, want) {
			t.Errorf("%s, undo gives %q", name, got)
		}
		must(checkReplays(replay.NewBundle(version.Number, w.sink.lines...)))
	}
}

func TestUndoSaysThatItWentPastTheOpening(t *testing.T) {
	for _, outside := range []bool{false, true} {
		w := worldWith(1, always, "\n")
		for range 20 { // enough for the journal to take a checkpoint at closing
			w.me.press("a", " ")
			w.me.deliver(all)
		}
		w.quit()
		if outside {
			w.me.disk.WriteFile("/home/a.txt", []byte("other text\n"))
		}
		w.startAgain()
		for i, c := range []struct {
			key  input.Key
			says bool
		}{{"b", false}, {"Ctrl+Z", false}, {"Ctrl+Z", true}, {"Ctrl+Z", true}, {"Ctrl+Y", false}, {"Ctrl+Z", true},
			{"Ctrl+Y", false}, {"Ctrl+Y", false}, {"Ctrl+Y", false}, {"Ctrl+Z", false}, {"Ctrl+Z", true}} {
			w.me.press(c.key)
			w.me.deliver(all)
			g := screen.NewGrid(0, 0)
			w.me.Editor.Draw(g)
			if strings.Contains(g.String(), "before you opened") != c.says {
				t.Errorf("changed outside: %v; after key %d, %s:\n%s", outside, i, c.key, g)
			}
		}
		must(checkReplays(replay.NewBundle(version.Number, w.sink.lines...)))
	}
}

// share shares the file, with this machine if it is asked.
