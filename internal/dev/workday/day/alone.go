//go:build unix

package day

import (
	"context"
	"slices"
	"strings"
	"testing"

	"quire/internal/dev/intent"
)

// Alone plays the day of one person in one run of the editor. They type, undo
// all of it, and replay the run from its bundle.
func Alone(ctx context.Context, t testing.TB, plan Plan) {
	s := newStage(ctx, t, plan)
	w := &window{actor: s.newActor("dee"), machine: s.newMachine("dee")}
	first := strings.Join(code(), "")
	w.machine.WriteFile(fileName, first)
	undos := 0
	s.perform(role{w.actor, func() {
		w.open()
		var typed []intent.Token
		for s.keys < plan.Keys {
			typed = append(typed, w.typeLine())
		}
		found := s.ledger.Find(w.save())
		slices.Sort(found)
		slices.Sort(typed)
		if !slices.Equal(found, typed) {
			s.fail("the saved file has %d tokens, which are not the %d that were typed", len(found), len(typed))
		}
		undos = w.undoAll()
		if last := w.save(); last != first {
			s.fail("%d undos leave %d bytes that are not the %d that were opened", undos, len(last), len(first))
		}
	}})
	w.quit()
	s.run(w.machine, "bug", "-o", "bundle")
	if screen := s.run(w.machine, "replay", "bundle"); !strings.Contains(screen, fileName) {
		s.fail("the replay does not end in the editor:\n%s", screen)
	}
	t.Logf("alone: %d keys, at most %d undos, and a bundle of %d bytes that replays", s.keys, undos, len(w.machine.ReadFile("bundle")))
}

// typeLine moves, and types a line of code with a slip in it. It returns the token that ends the line.
func (w *window) typeLine() intent.Token {
	move := pick(w.stage, []string{"Up", "Down", "PgUp", "PgDn"})
	w.term.Press(slices.Repeat([]string{move}, w.rand.IntN(4))...)
	w.term.Press("End")
	keys, token := keysOf(strings.TrimSpace(pick(w.stage, code()))), w.ledger.Line()
	keys = slices.Insert(keys, w.rand.IntN(len(keys)+1), "~", "Backspace")
	// Each key is painted before the next, so that background work falls inside the steps of undo.
	for _, key := range slices.Concat([]string{"Enter"}, keys, keysOf(" // "+string(token))) {
		before := w.view()
		w.press(key)
		if key != "Backspace" { // which may share a frame with the slip, and so show nothing
			w.see("a key", func(v view) bool { return v != before })
		}
		if w.oneIn(300) { // a recording's checkpoint waits for an idle editor
			w.rest()
		}
	}
	w.see(string(token), func(v view) bool { return strings.Contains(v.text, string(token)) })
	if w.oneIn(20) {
		w.save()
	}
	return token
}

func (w *window) save() string {
	w.term.Press("Ctrl+S")
	w.see("the save", view.saved)
	return w.machine.text()
}

// undoAll undoes until nothing is left, and returns how often it pressed the key.
func (w *window) undoAll() (undos int) {
	const batch = 50
	for undos <= w.keys {
		// The prompt shows that the batch is done, and the last undo says whether any is left.
		w.term.Press(slices.Repeat([]string{"Ctrl+Z"}, batch)...)
		w.term.Press("Ctrl+F")
		w.see("the undos", view.finding)
		w.term.Press("Esc")
		before := w.see("the search to close", func(v view) bool { return !v.finding() })
		w.term.Press("Ctrl+Z")
		undos += batch + 1
		ended := func(v view) bool { return strings.Contains(v.message, "Nothing to undo") }
		if ended(w.see("an undo", func(v view) bool { return v != before || ended(v) })) {
			return undos
		}
	}
	w.fail("undo does not end")
	return undos
}
