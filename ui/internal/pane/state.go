package pane

import (
	"slices"

	"quire/ui/internal/view"
)

// A State is a layout as plain data.
type State struct {
	Views   []ViewState
	Current int   // the index of the focused view
	Parked  []int `json:",omitempty"`
	Sidebar int   `json:",omitempty"`
}

// A ViewState is one view of a State.
type ViewState struct {
	view.State
	Start Start `json:"Seat"`
	Share Share `json:",omitzero"`
}

// Save returns the layout as plain data, which shares memory with it.
func (l *Layout) Save() State {
	s := State{Current: slices.Index(l.views, l.focus), Sidebar: l.Sidebar}
	for _, v := range l.views {
		s.Views = append(s.Views, ViewState{v.Save(), l.starts[v], l.shares[v]})
	}
	for _, v := range l.parked {
		s.Parked = append(s.Parked, slices.Index(l.views, v))
	}
	return s
}

// Restore fills an empty layout from a state. It reports false if that makes no sense.
func (l *Layout) Restore(s State, buffer func(id int) *view.Buffer) bool {
	for _, saved := range s.Views {
		b := buffer(saved.Buffer)
		if b == nil || saved.Primary < 0 || saved.Primary >= len(saved.Selections) {
			return false
		}
		v := view.Restore(b, saved.State)
		l.views, l.starts[v], l.shares[v] = append(l.views, v), saved.Start, saved.Share
	}
	absent := func(i int) bool { return i < 0 || i >= len(l.views) }
	if absent(s.Current) || slices.ContainsFunc(s.Parked, absent) {
		return false
	}
	l.focus, l.Sidebar = l.views[s.Current], s.Sidebar
	for _, i := range s.Parked {
		l.parked = append(l.parked, l.views[i])
	}
	return true
}
