package dialog

import (
	"slices"

	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
)

// typingPause is how many milliseconds without a key show that the user has
// stopped typing, and has seen a question that nothing they did brought up.
const typingPause = 300

// A Question takes y, n or Esc. Any of its functions may be nil.
type Question struct {
	Text            string
	Yes, No, Cancel func()
	Force           func() // if set, the question takes f too

	host  editor.Host
	after int64 // keys before this time were meant for the text
}

// Show puts the question to the user.
func (q *Question) Show(h editor.Host) {
	q.host = h
	h.Show(q)
}

// Confirm asks a question at which only a yes does anything.
func Confirm(h editor.Host, text string, yes func()) *Question {
	q := &Question{Text: text, Yes: yes}
	q.Show(h)
	return q
}

// AwaitPause is for a question that comes unasked. Until the user has stopped typing,
// keys go to the text, and do not answer it.
func (q *Question) AwaitPause() { q.after = q.host.View().TypedAt + typingPause }

// Handle implements [editor.Overlay].
func (q *Question) Handle(event input.Event) {
	h, now := q.host, q.host.Env().Millis()
	switch key := event.Key; {
	case now < q.after && key != "Esc":
		h.Show(nil)
		h.Keyboard().ToText(event)
		q.after = now + typingPause
		if h.Overlay() == nil {
			h.Show(q)
		}
	case key == "y" || key == "Y":
		h.Keyboard().ExpectSurplus("es", "")
		q.close(q.Yes)
	case key == "n" || key == "N":
		h.Keyboard().ExpectSurplus("o", "")
		q.close(q.No)
	case q.forcedBy(key):
		q.close(q.Force)
	case key == "Esc" || key == "Ctrl+C":
		q.close(q.Cancel)
	}
}

func (q *Question) forcedBy(key input.Key) bool { return q.Force != nil && (key == "f" || key == "F") }

func (q *Question) close(then func()) {
	q.host.Show(nil)
	if then != nil {
		then()
	}
}

// Draw implements [editor.Overlay].
func (q *Question) Draw(f *render.Frame) {
	keys := " (y, n, Esc)"
	if q.Force != nil {
		keys = " (y, f, n, Esc)"
	}
	x, y := f.Note(q.Text+keys, f.Theme.Question)
	f.SetCursor(x+1, y)
}

// Traits implements [editor.Overlay].
func (q *Question) Traits() editor.Traits {
	return editor.Traits{OwnBottomRow: true, Intent: func(key input.Key, at int64) editor.Intent {
		if at >= q.after && (slices.Contains([]input.Key{"y", "Y", "n", "N"}, key) || q.forcedBy(key)) {
			return editor.ForCommand
		}
		return editor.ForText
	}}
}
