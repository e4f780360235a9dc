// Package logs is for reading a text that grows: it keeps a view at the end, and
// shows only the lines that match a pattern.
//
// Its state is the buffers that are followed, and the last pattern. It never edits.
package logs

import (
	"slices"

	"quire/internal/document/participant"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
)

type logs struct {
	editor.Host
	state
	moved map[int]bool // the buffers whose texts the present event has changed
	page  *page        // nil unless the matching lines are shown
}

type state struct {
	Tails   []tail `json:",omitempty"`
	Pattern string `json:",omitempty" scrub:"words"`
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	l := &logs{Host: h, moved: map[int]bool{}}
	return editor.Feature{
		Name: "logs",
		Commands: editor.Finding.Of([]editor.Command{
			{Name: "matching-lines", Title: "Show only matching lines", Run: l.ask},
			{Name: "follow-end", Title: "Follow the end of the file", Run: l.toggle},
		}...),
		Handle: l.keepUp, Update: l.update, Status: l.status,
		Follow: func(b *view.Buffer, f *participant.Followed) {
			if len(l.Tails) > 0 {
				l.moved[b.ID] = true
			}
			if l.page != nil && l.page.view.Buffer == b {
				l.page.follow(f)
			}
		},
		BufferClosed: func(b *view.Buffer) { l.drop(b) },
		State:        editor.Keep(func() state { return l.state }, func(s state) { l.state = s }),
	}
}

func (l *logs) update() {
	l.notePlaces()
	p := l.page
	if p == nil {
		return
	}
	if l.Overlay() == p && slices.Contains(l.Panes().Views(), p.view) {
		p.update()
		return
	}
	if l.Overlay() == p {
		l.Show(nil)
	}
	l.Jobs().Stop(p.job)
	l.page = nil
}
