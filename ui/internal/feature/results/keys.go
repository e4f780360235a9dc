package results

import (
	"slices"
	"strings"
	"unicode/utf8"

	"quire/internal/language"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
)

// keys is the drawer while it has the keyboard. Typing narrows the list.
type keys struct {
	*results
	filter string
}

func (k *keys) admits(p language.Place) bool {
	row := strings.ToLower(k.label(p) + " " + p.Words)
	for word := range strings.FieldsSeq(strings.ToLower(k.filter)) {
		if !strings.Contains(row, word) {
			return false
		}
	}
	return true
}

// Handle implements [editor.Overlay].
func (k *keys) Handle(event input.Event) {
	moves := map[input.Key]int{"Up": -1, "Down": 1, "PgUp": -k.height(), "PgDn": k.height(), "Home": -len(k.Rows), "End": len(k.Rows)}
	switch text, types := event.Key.Text(); {
	case moves[event.Key] != 0:
		k.move(moves[event.Key])
	case event.Key == "Enter" && k.Agree != nil:
		k.Show(nil)
		k.Agree()
	case event.Key == "Enter" && slices.Contains(k.listed(), k.Chosen-1):
		k.Show(nil)
		editor.Visit(k, k.Rows[k.Chosen-1])
	case types && k.Agree == nil:
		k.filter += text
		k.move(-len(k.Rows))
	case event.Key == "Backspace":
		_, size := utf8.DecodeLastRuneInString(k.filter)
		k.filter = k.filter[:len(k.filter)-size]
		k.move(0)
	case dialog.Cancels(k, event):
		k.Show(nil)
		k.Shown = k.Running
	case k.Commands().NameOf(event.Key) == "results":
		k.Show(nil)
	}
}

// Draw implements [editor.Overlay].
func (k *keys) Draw(f *render.Frame) {
	f.HideCursor()
	if k.Agree != nil {
		f.Hints(render.Hint{Key: "Enter", Word: "Replace them all"}, render.Hint{Key: "↑↓", Word: "Look"}, render.Hint{Key: "Esc", Word: "Change nothing"})
		return
	}
	if k.filter != "" {
		x, y := f.Note("Only: "+k.filter, f.Theme.Question)
		f.SetCursor(x, y)
		return
	}
	f.Hints(render.Hint{Key: "Enter", Word: "Go there"}, render.Hint{Key: "Type", Word: "Narrow"},
		render.Hint{Key: k.Commands().KeyOf("results"), Word: "Back to the text"}, render.Hint{Key: "Esc", Word: "Close"})
}

// Traits implements [editor.Overlay].
func (k *keys) Traits() editor.Traits { return editor.Traits{OwnBottomRow: true} }
