package tabs

import (
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/pane"
	"quire/ui/internal/view"
)

// How far one key moves a divider.
const (
	stepColumns = 4
	stepRows    = 2
)

// A resizer changes the sizes of panes.
type resizer struct {
	editor.Host
	held *pane.Divider // by the mouse
}

func (r *resizer) grow(axis pane.Start, by int) func(*view.View) {
	return func(*view.View) {
		switch {
		case r.Panes().Grow(r.Env().Screen, axis, by):
		case axis == pane.NewColumn:
			r.Say("There is no pane beside this one. %s makes one.", r.Commands().KeyOf("split-right"))
		default:
			r.Say("There is no pane above or below this one. %s makes one.", r.Commands().KeyOf("split-down"))
		}
	}
}

// follow moves the held divider with the pointer. Anything else lets go, since a release can be lost.
func (r *resizer) follow(event input.Event) bool {
	if m := event.Mouse; r.held != nil && m != nil && m.Action == input.Drag {
		r.Panes().Drag(r.Env().Screen, *r.held, m.X, m.Y)
		return true
	}
	r.held = nil
	return false
}

// grab takes hold of a divider. It leaves a click on a title to go to that pane too.
func (r *resizer) grab(m input.Mouse) bool {
	if m.Clicks() {
		r.held = r.Panes().DividerAt(m.X, m.Y)
	}
	return r.held != nil && r.held.Axis == pane.NewColumn
}
