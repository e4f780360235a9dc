package pane

import (
	"slices"

	"quire/internal/app/prefs"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// A Screen is the size of the terminal. From the top it holds the tabs if there are
// several, the text, the status line, and a bottom row of hints, a message or a prompt.
type Screen struct{ Width, Height int }

// TextArea returns all that is above the status line.
func (s Screen) TextArea() screen.Rect { return screen.Rect{W: s.Width, H: max(1, s.Height-2)} }

// WholeRow returns one row.
func (s Screen) WholeRow(y int) screen.Rect { return screen.Rect{Y: y, W: s.Width, H: 1} }

// StatusRow returns the status line.
func (s Screen) StatusRow() screen.Rect { return s.WholeRow(s.Height - 2) }

// BottomRow returns the last row.
func (s Screen) BottomRow() screen.Rect { return s.WholeRow(s.Height - 1) }

// HasTabBar reports whether the top row lists the tabs.
func (l *Layout) HasTabBar(s Screen) bool {
	return s.Height > 4 && len(l.views) > 1 && slices.ContainsFunc(l.views[1:], func(v *view.View) bool { return l.starts[v] == NewTab })
}

func (l *Layout) area(s Screen) screen.Rect {
	area := s.TextArea()
	if l.HasTabBar(s) {
		area.Y, area.H = 1, area.H-1
	}
	area.H -= min(l.Drawer, area.H/2)
	return area
}

// DrawerArea returns the part of the screen that is kept free below the panes.
func (l *Layout) DrawerArea(s Screen) screen.Rect {
	above := l.area(s)
	return screen.Rect{Y: above.Y + above.H, W: s.Width, H: s.TextArea().H - above.Y - above.H}
}

// SidebarArea returns the part of the screen that is kept free at the left.
func (l *Layout) SidebarArea(s Screen) screen.Rect {
	area := l.area(s)
	area.W = min(max(l.Sidebar, 0), area.W)
	return area
}

// Arrange gives each view its part of the screen. In a split, each has a title
// above it, and columns have a rule between them.
func (l *Layout) Arrange(s Screen, settings *prefs.Editor) {
	for _, tab := range l.Tabs() {
		xs := l.columnsOf(tab).edges(s)
		for c, column := range l.groups(tab, NewColumn) {
			ys := strip{l, NewRow, column}.edges(s)
			for r, v := range column {
				y, bottom := ys[r], ys[r+1]
				if len(tab) > 1 && bottom-y > 1 {
					y++
				}
				part := screen.Rect{X: xs[c], Y: y, W: max(0, xs[c+1]-1-xs[c]), H: bottom - y}
				v.PlaceIn(part, l.Room(v, part), settings)
			}
		}
	}
}
