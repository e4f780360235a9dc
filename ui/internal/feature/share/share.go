// Package share shares a file, and shows its link, its peers and the state of its
// connection. Its state is, for each buffer, whether it waits to be shared and whether
// its link is on show.
package share

import (
	"errors"
	"fmt"

	"quire/internal/document"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
)

var errNotShared = errors.New("this file is not shared")

type share struct {
	editor.Host
	buffers view.Each[*view.Buffer, sharing]
}

type sharing struct {
	waiting  bool // for the save under way to end
	showLink bool // until someone comes, or Esc
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	s := share{h, view.Each[*view.Buffer, sharing]{}}
	return editor.Feature{
		Name: "share",
		Commands: editor.Together.Of([]editor.Command{
			{Name: "share", Title: "Share this file", Run: s.start},
			{Name: "copy-link", Title: "Copy the link", Run: func(v *view.View) { s.copyLink(v, false) }},
			{Name: "copy-view-link", Title: "Copy the view-only link", Run: func(v *view.View) { s.copyLink(v, true) }},
			{Name: "peers", Title: "Who is here: jump to a peer", Keys: editor.Keys{"Alt+K"}, Run: s.jump},
			{Name: "follow", Title: "Follow a peer", Run: s.follow},
			{Name: "stop-sharing", Title: "Stop sharing", Run: s.stop},
		}...),
		Handle:       s.opened,
		Cancel:       func(v *view.View) { s.buffers.Of(v.Buffer).showLink = false },
		Update:       s.resume,
		BufferClosed: s.buffers.Drop,
		Marks:        s.marks,
		Status:       s.status,
		Note:         s.note,
		State:        editor.Keep(s.saveState, s.restoreState),
		Check:        checkPeers,
	}
}

func (s share) opened(event *editor.Event) {
	for _, b := range s.Buffers().All() {
		if o := event.Opened; o != nil && o.ID == b.ID {
			s.buffers.Of(b).showLink = o.ShowLink
		}
	}
}

func (s share) start(v *view.View) {
	if v.Doc.Share() != nil {
		s.copyLink(v, false)
		s.buffers.Of(v.Buffer).showLink = true
		return
	}
	s.buffers.Of(v.Buffer).waiting = true
	s.resume()
}

// resume shares the files that wait for it, unless they are being saved.
func (s share) resume() {
	for _, b := range s.Buffers().All() {
		state := s.buffers.Of(b)
		if _, saving := b.Doc.File().Saver().Progress(); saving || !state.waiting {
			continue
		}
		state.waiting = false
		if err := b.Doc.StartSharing(document.Reach{}); err != nil {
			s.Fail(fmt.Errorf("not shared: %w", err))
		} else {
			state.showLink = true
		}
	}
}

func (s share) stop(v *view.View) {
	if v.Doc.Share() == nil {
		s.Fail(errNotShared)
		return
	}
	dialog.Confirm(s, "End the link for everyone? They keep their copies.", func() { s.Fail(v.Doc.StopSharing()) })
}

// State says, for each buffer, whether its link is on show.
type State []bool

func (s share) saveState() (state State) {
	for _, b := range s.Buffers().All() {
		state = append(state, s.buffers.Of(b).showLink)
	}
	return state
}

func (s share) restoreState(state State) {
	for i, b := range s.Buffers().All() {
		s.buffers.Of(b).showLink = i < len(state) && state[i]
	}
}
