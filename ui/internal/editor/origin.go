package editor

import (
	"slices"

	"quire/piece"
	"quire/ui/internal/editing"
)

// An origin is where the user stood when a search began. A search moves the
// selection as the query is typed, and comes back here if it leads nowhere.
type origin struct {
	selections       []editing.Selection
	primary          int
	top, left        int
	marking, tracing bool
	next             []editing.Setting
}

func (v *view) noteOrigin() {
	v.origin = &origin{slices.Clone(v.selections), v.primary, v.top, v.left, v.marking, v.tracing, v.next}
}

func (o *origin) start() int { return o.selections[o.primary].From() }

func (o *origin) follow(edit piece.Edit) {
	for i, s := range o.selections {
		o.selections[i] = s.Map(edit)
	}
	o.top = edit.Map(o.top, false)
}

// returnToOrigin puts the selections and the screen back as they were.
func (v *view) returnToOrigin() {
	o := v.origin
	v.primary = o.primary
	v.choose(v.snapped(o.selections...))
	v.top, v.left = min(o.top, v.doc.Text().Len()), o.left
	v.marking, v.tracing, v.next, v.centre = o.marking, o.tracing, o.next, false
}
