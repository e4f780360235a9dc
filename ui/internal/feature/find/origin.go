package find

import (
	"slices"

	"quire/internal/document/participant"
	"quire/ui/internal/editing"
	"quire/ui/internal/view"
)

// An origin is where the user stood when a search began. A search moves the
// selection as the query is typed, and comes back here if it leads nowhere.
type origin struct {
	selections          []editing.Selection
	primary             int
	top, left           int
	marking, showCursor bool
	pointed             bool
	next                []editing.Setting
}

func originOf(v *view.View) origin {
	return origin{slices.Clone(v.Selections), v.Primary, v.Top, v.Left, v.Marking, v.ShowCursor, v.Pointed, v.Next}
}

func (o *origin) start() int { return o.selections[o.primary].From() }

// follow keeps the origin of the open prompt up with the text.
func (f *find) follow(b *view.Buffer, followed *participant.Followed) {
	p, open := f.Overlay().(*finder)
	if !open || p.view.Buffer != b || followed.Reset {
		return
	}
	for i, s := range p.origin.selections {
		p.origin.selections[i] = s.Map(followed.Edit)
	}
	p.origin.top = followed.Edit.Map(p.origin.top, false)
}

// restore puts a view's selections and screen back as they were.
func (o *origin) restore(v *view.View) {
	v.Primary = o.primary
	v.Select(v.Snapped(o.selections...)...)
	v.Top, v.Left = min(o.top, v.Shown().Len()), o.left
	v.Marking, v.ShowCursor, v.Pointed, v.Next, v.Centre = o.marking, o.showCursor, o.pointed, o.next, false
}
