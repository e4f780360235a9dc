package pane

import (
	"slices"

	"quire/ui/internal/view"
)

// The least that a pane is resized to, with its rule or its title.
const (
	leastColumns = 12
	leastRows    = 3
)

// A Share is a view's claim on the room, against its neighbours'. Only proportions count,
// so they outlast a change of the screen's size. Panes that were never resized have zeros.
type Share struct {
	Width  int `json:",omitempty"` // of the column, in the view that starts it
	Height int `json:",omitempty"`
}

func (s *Share) along(axis Start) *int {
	if axis == NewColumn {
		return &s.Width
	}
	return &s.Height
}

// A strip is the columns of a tab, or the rows of a column, each by its first view.
type strip struct {
	layout *Layout
	axis   Start
	heads  []*view.View
}

func (l *Layout) columnsOf(tab []*view.View) strip {
	s := strip{layout: l, axis: NewColumn}
	for _, column := range l.groups(tab, NewColumn) {
		s.heads = append(s.heads, column[0])
	}
	return s
}

// stripAt returns the strip that a view on screen is in, and its place there, or else -1.
func (l *Layout) stripAt(v *view.View, axis Start) (strip, int) {
	for c, column := range l.groups(l.OnScreen(), NewColumn) {
		if r := slices.Index(column, v); r >= 0 && axis == NewColumn {
			return l.columnsOf(l.OnScreen()), c
		} else if r >= 0 {
			return strip{l, NewRow, column}, r
		}
	}
	return strip{}, -1
}

func (s strip) weight(v *view.View) int {
	share := s.layout.shares[v]
	return max(1, *share.along(s.axis))
}

func (s strip) setWeight(v *view.View, weight int) {
	share := s.layout.shares[v]
	*share.along(s.axis) = weight
	s.layout.shares[v] = share
}

func (s strip) total() (sum int) {
	for _, v := range s.heads {
		sum += s.weight(v)
	}
	return sum
}

// extent returns where the strip starts on a screen, its length, and the least for one part of it.
func (s strip) extent(size Screen) (start, length, least int) {
	area, side := s.layout.area(size), s.layout.SidebarArea(size).W
	if s.axis == NewColumn {
		start, length, least = side, area.W-side+1, leastColumns // the last column has no rule
	} else {
		start, length, least = area.Y, area.H, leastRows
	}
	return start, length, min(least, length/len(s.heads))
}

// edges returns where each part starts on a screen, and where the last ends.
func (s strip) edges(size Screen) []int {
	start, length, least := s.extent(size)
	edges, total, sum := append(make([]int, 0, len(s.heads)+1), start), s.total(), 0
	for i, v := range s.heads {
		sum += s.weight(v)
		edges = append(edges, min(max(start+length*sum/total, edges[i]+least), start+length-least*(len(s.heads)-1-i)))
	}
	return edges
}

// moveEdge puts the start of part i as near to a place as the two parts there allow.
func (s strip) moveEdge(size Screen, i, to int) {
	_, _, least := s.extent(size)
	edges := s.edges(size)
	to = min(max(to, edges[i-1]+least), edges[i+1]-least)
	if to == edges[i] {
		return
	}
	edges[i] = to
	for i, v := range s.heads {
		s.setWeight(v, edges[i+1]-edges[i])
	}
}

// Grow gives the focused pane more columns, with NewColumn, or rows. It takes them from the next
// pane, or else from the one before, and reports false if there is neither.
func (l *Layout) Grow(size Screen, axis Start, by int) bool {
	s, i := l.stripAt(l.focus, axis)
	if len(s.heads) < 2 {
		return false
	}
	edges := s.edges(size)
	if i+1 < len(s.heads) {
		s.moveEdge(size, i+1, edges[i+1]+by)
	}
	if i > 0 {
		s.moveEdge(size, i, edges[i]-(by-(s.edges(size)[i+1]-edges[i+1])))
	}
	return true
}

// Equalize has the panes on screen share their room equally.
func (l *Layout) Equalize() {
	for _, v := range l.OnScreen() {
		delete(l.shares, v)
	}
}

// A Divider is the rule at the left of a view's column, or the title above its row.
type Divider struct {
	View *view.View
	Axis Start
}

// DividerAt returns the divider between two panes at a cell, or nil.
func (l *Layout) DividerAt(x, y int) *Divider {
	for c, column := range l.groups(l.OnScreen(), NewColumn) {
		for r, v := range column {
			switch p := v.Pane; {
			case c > 0 && x == p.X-1 && p.Y-1 <= y && y < p.Y+p.H:
				return &Divider{v, NewColumn}
			case r > 0 && y == p.Y-1 && p.X <= x && x < p.X+p.W:
				return &Divider{v, NewRow}
			}
		}
	}
	return nil
}

// Drag brings a divider as near to a cell as it goes. It does nothing if that is no longer on screen.
func (l *Layout) Drag(size Screen, d Divider, x, y int) {
	switch s, i := l.stripAt(d.View, d.Axis); {
	case i < 1:
	case d.Axis == NewColumn:
		s.moveEdge(size, i, x+1)
	default:
		s.moveEdge(size, i, y)
	}
}
