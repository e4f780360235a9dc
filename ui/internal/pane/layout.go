// Package pane arranges views in tabs and splits.
//
// A Layout's state is a list of views, in order of tab, and within a tab, of column
// and then of row. Of each view it knows only whether that starts a tab, a column or
// a row, and its share of the room. One view has the focus, unless there is none.
package pane

import (
	"cmp"
	"slices"

	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// A Start says what a view is the first of.
type Start int

// The starts. Recordings hold their numbers.
const (
	NewTab Start = iota
	NewColumn
	NewRow
)

// A Layout is the tabs and panes of one window.
type Layout struct {
	Sidebar int // the columns at the left that no pane has
	// Drawer is how many rows are wanted below the panes. At most half are given.
	Drawer int
	// Room returns the part of a pane that is left for its text.
	Room func(*view.View, screen.Rect) screen.Rect

	views   []*view.View
	starts  map[*view.View]Start
	shares  map[*view.View]Share
	focus   *view.View
	parked  []*view.View // had the focus when their tabs were left
	removed func(*view.View)
}

// New returns an empty layout, which tells removed of each view that it loses.
func New(removed func(*view.View)) *Layout {
	return &Layout{starts: map[*view.View]Start{}, shares: map[*view.View]Share{}, removed: removed, Room: func(_ *view.View, all screen.Rect) screen.Rect { return all }}
}

// Views returns every view, in order. The list is only to be read.
func (l *Layout) Views() []*view.View { return l.views }

// Focused returns the view that has the keyboard, or nil.
func (l *Layout) Focused() *view.View { return l.focus }

// Focus gives the keyboard to a view.
func (l *Layout) Focus(v *view.View) { l.focus = v }

// ViewOf returns a view of a buffer, the focused one if it can. It returns nil if
// there is none.
func (l *Layout) ViewOf(b *view.Buffer) *view.View {
	if l.focus != nil && l.focus.Buffer == b {
		return l.focus
	}
	if i := slices.IndexFunc(l.views, func(v *view.View) bool { return v.Buffer == b }); i >= 0 {
		return l.views[i]
	}
	return nil
}

// Doubled reports whether another view shows the same buffer.
func (l *Layout) Doubled(v *view.View) bool {
	return slices.ContainsFunc(l.views, func(other *view.View) bool { return other != v && other.Buffer == v.Buffer })
}

// groups cuts views wherever one starts a tab, or with NewColumn, a column too.
func (l *Layout) groups(views []*view.View, at Start) (all [][]*view.View) {
	for first, i := 0, 1; i <= len(views); i++ {
		if i == len(views) || l.starts[views[i]] <= at {
			all, first = append(all, views[first:i]), i
		}
	}
	return all
}

// Tabs returns the views of each tab.
func (l *Layout) Tabs() [][]*view.View { return l.groups(l.views, NewTab) }

func (l *Layout) openTab(tabs [][]*view.View) int {
	return slices.IndexFunc(tabs, func(tab []*view.View) bool { return slices.Contains(tab, l.focus) })
}

// OnScreen returns the views of the tab that has the focus.
func (l *Layout) OnScreen() []*view.View {
	first := slices.Index(l.views, l.focus)
	if first < 0 {
		return nil
	}
	end := first + 1
	for first > 0 && l.starts[l.views[first]] != NewTab {
		first--
	}
	for end < len(l.views) && l.starts[l.views[end]] != NewTab {
		end++
	}
	return l.views[first:end]
}

// Cycle goes to the next tab, or with -1 to the one before.
func (l *Layout) Cycle(by int) {
	tabs := l.Tabs()
	l.Enter(tabs[(l.openTab(tabs)+by+len(tabs))%len(tabs)])
}

// Enter gives the focus to the pane that last had it in a tab.
func (l *Layout) Enter(tab []*view.View) {
	here := l.OnScreen()
	l.parked = append(slices.DeleteFunc(l.parked, func(v *view.View) bool { return slices.Contains(here, v) }), l.focus)
	l.focus = tab[max(0, slices.IndexFunc(tab, func(v *view.View) bool { return slices.Contains(l.parked, v) }))]
}

// AddTab puts a view in a new tab, the last. It gets the focus if no view has it.
func (l *Layout) AddTab(v *view.View) {
	l.views, l.starts[v], l.focus = append(l.views, v), NewTab, cmp.Or(l.focus, v)
}

// Split puts a view beside the focused one or below it, and gives it the focus. It is of
// the average size there, and the others keep their proportions.
func (l *Layout) Split(v *view.View, at Start) {
	if s, i := l.stripAt(l.focus, at); i >= 0 {
		s.setWeight(v, s.total()/len(s.heads))
	}
	i := slices.Index(l.views, l.focus) + 1
	for at == NewColumn && i < len(l.views) && l.starts[l.views[i]] == NewRow {
		i++
	}
	l.views, l.starts[v], l.focus = slices.Insert(l.views, i, v), at, v
}

// PushDown puts a view in the focused one's place, and gives it the focus. The other
// goes below it, until it is removed.
func (l *Layout) PushDown(v *view.View) {
	old := l.focus
	l.starts[v], l.starts[old], l.shares[v] = l.starts[old], NewRow, l.shares[old]
	l.views, l.focus = slices.Insert(l.views, slices.Index(l.views, old), v), v
}

// Remove takes a view away. The one after it gets its place.
func (l *Layout) Remove(v *view.View) {
	i, start := slices.Index(l.views, v), l.starts[v]
	l.views = slices.Delete(l.views, i, i+1)
	l.parked = slices.DeleteFunc(l.parked, func(other *view.View) bool { return other == v })
	if i < len(l.views) && start != NewRow && l.starts[l.views[i]] == NewRow { // the column goes on, as wide as it was
		l.shares[l.views[i]] = Share{l.shares[v].Width, l.shares[l.views[i]].Height}
	}
	delete(l.starts, v)
	delete(l.shares, v)
	heir := i - 1
	if i < len(l.views) {
		if next := l.views[i]; l.starts[next] > start || start == NewTab {
			l.starts[next], heir = min(l.starts[next], start), i
		}
	}
	if len(l.views) == 0 {
		l.focus = nil
	} else if l.focus == v {
		l.focus = l.views[max(heir, 0)]
	}
	l.removed(v)
}
