//go:build unix

package day

import (
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"quire/internal/dev/ptytest"
)

// A window is a person at a running editor.
type window struct {
	*actor
	machine *machine
	term    *ptytest.Term
}

// A view is the parts of an editor's screen.
type view struct{ text, status, message string }

func (v view) asks() bool    { return strings.Contains(v.message, "(y, ") }
func (v view) finding() bool { return strings.Contains(v.message, "Find:") }
func (v view) synced() bool  { return strings.Contains(v.status, " synced") }
func (v view) sending() bool { return strings.Contains(v.status, " sending") }
func (v view) saved() bool   { return strings.Contains(v.status, " saved") }

func (w *window) view() view {
	rows := w.term.Lines()
	n := len(rows) - 2
	for i := range n {
		rows[i], _, _ = strings.Cut(rows[i], "┃") // a collision's card quotes words that the text may have lost
	}
	return view{strings.Join(rows[:n], "\n"), rows[n], rows[n+1]}
}

// see waits until the screen is as wanted, and returns it.
func (w *window) see(what string, want func(view) bool) (v view) {
	describe := func() string { return fmt.Sprintf("%s waits for %s, and sees:\n%s", w.name, what, w.term.Screen()) }
	w.yield(wait{describe, func() bool {
		v = w.view()
		return want(v) || w.term.Exited()
	}})
	if w.term.Exited() {
		w.fail("the editor ended with %d while %s", w.term.Wait(), describe())
	}
	return v
}

func (w *window) open() {
	w.term = w.machine.start(fileName)
	w.see("the file", func(v view) bool { return strings.Contains(v.status, fileName) })
}

// press presses keys that edit the text, and lets the others act after each.
func (w *window) press(keys ...string) {
	for _, key := range keys {
		w.term.Press(key)
		w.keys++
		w.pass()
	}
}

// rest takes the hands off the keys. This is input to the editor, and no wait
// for it: only after 300 ms without a key does it take a y as an answer.
func (w *window) rest() {
	end := time.Now().Add(400 * time.Millisecond)
	w.await("the end of a rest", func() bool { return time.Now().After(end) })
}

// keysOf returns the keys that type a text.
func keysOf(text string) []string {
	keys := make([]string, 0, utf8.RuneCountInString(text))
	for _, r := range text {
		keys = append(keys, string(r))
	}
	return keys
}

func (w *window) quit() {
	w.term.Press("Ctrl+Q")
	if code := w.term.Wait(); code != 0 {
		w.fail("%s's editor ended with %d:\n%s", w.name, code, w.term.Screen())
	}
}
