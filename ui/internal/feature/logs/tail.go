package logs

import (
	"slices"

	"quire/internal/document/record"
	"quire/ui/internal/editor"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

// A tail is a buffer whose end is followed.
type tail struct {
	Buffer int
	AtEnd  bool // after the last event; otherwise the user is reading or editing, and is left alone
	Gone   bool `json:",omitempty"` // its file, as in the middle of a rotation
}

func (l *logs) find(b *view.Buffer) int {
	return slices.IndexFunc(l.Tails, func(t tail) bool { return t.Buffer == b.ID })
}

func (l *logs) drop(b *view.Buffer) {
	l.Tails = slices.DeleteFunc(l.Tails, func(t tail) bool { return t.Buffer == b.ID })
}

func (l *logs) toggle(v *view.View) {
	switch i := l.find(v.Buffer); {
	case i < 0:
		l.Tails = append(l.Tails, tail{Buffer: v.ID})
	case l.Tails[i].AtEnd || v.Doc.File().Edited():
		l.drop(v.Buffer)
		v.Doc.File().SetFollowed(false)
		l.Say("No longer following the end.")
		return
	}
	v.Marking = false
	v.MoveTo(v.Text().Len())
	if v.Doc.File().Edited() {
		l.Say("Following starts once your edits are saved.")
	}
}

// keepUp runs before an event's keys do, so that those which waited for the file find the cursor at its end.
func (l *logs) keepUp(*editor.Event) {
	for i := range l.Tails {
		t := &l.Tails[i]
		b := l.Buffers().WithID(t.Buffer)
		v, missing := l.Panes().ViewOf(b), b.Doc.File().Missing()
		if v != nil && t.AtEnd && v.Head() != v.Text().Len() && l.moved[b.ID] && !b.Doc.File().Edited() {
			v.MoveTo(v.Text().Len())
		}
		if t.Gone && !missing && b.Doc.Path() != "" { // the warning that it was deleted no longer holds
			l.Tell(record.Notice{Text: b.Doc.Name() + " is back."})
		}
		t.Gone = missing
	}
	clear(l.moved)
}

func (l *logs) notePlaces() {
	clear(l.moved)
	for i := range l.Tails {
		b := l.Buffers().WithID(l.Tails[i].Buffer)
		v := l.Panes().ViewOf(b)
		b.Doc.File().SetFollowed(true) // each time, since a file that is opened afresh forgets
		l.Tails[i].AtEnd = v != nil && v.ShowCursor && len(v.Selections) == 1 && v.Selection().Empty() &&
			v.Head() == v.Text().Len() && !b.Doc.File().Edited()
	}
}

func (l *logs) status(v *view.View) []render.Field {
	switch i := l.find(v.Buffer); {
	case i < 0:
		return nil
	case l.Tails[i].AtEnd:
		return []render.Field{{Text: "following", Slot: render.Following}}
	}
	return []render.Field{{Text: "follow paused", Slot: render.Following}}
}
