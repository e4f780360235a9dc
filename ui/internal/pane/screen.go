package pane

import (
	"path/filepath"
	"slices"

	"quire/internal/app/prefs"
	"quire/layout"
	"quire/ui/internal/phrase"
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
	area, side := l.area(s), l.SidebarArea(s).W
	area.W -= side
	for _, tab := range l.Tabs() {
		columns := l.groups(tab, NewColumn)
		for c, column := range columns {
			x, end := (area.W+1)*c/len(columns), (area.W+1)*(c+1)/len(columns)-1
			for r, v := range column {
				y, bottom := area.H*r/len(column), area.H*(r+1)/len(column)
				if len(tab) > 1 && bottom-y > 1 {
					y++
				}
				part := screen.Rect{X: side + x, Y: area.Y + y, W: max(0, end-x), H: bottom - y}
				v.PlaceIn(part, l.Room(v, part), settings)
			}
		}
	}
}

// Title returns a buffer's name, with its folder's if another has the same.
func (l *Layout) Title(b *view.Buffer) string {
	name, path := b.Doc.Name(), b.Doc.Path()
	if path != "" && slices.ContainsFunc(l.views, func(other *view.View) bool { return other.Buffer != b && other.Doc.Name() == name }) {
		return filepath.Join(filepath.Base(filepath.Dir(path)), name)
	}
	return name
}

// A Label is a tab's place in the tab bar.
type Label struct {
	Views  []*view.View
	Text   string
	X, End int
	Open   bool
}

// Labels returns the tab bar. It is moved left, if need be, to show the open tab.
func (l *Layout) Labels(s Screen) []Label {
	tabs := l.Tabs()
	labels, open, x := make([]Label, len(tabs)), l.openTab(tabs), 0
	for i, tab := range tabs {
		text := " " + phrase.Shorten(l.Title(tab[0].Buffer), 24) + " "
		if slices.ContainsFunc(tab, func(v *view.View) bool { return v.Doc.File().Dirty() }) {
			text += "• "
		}
		labels[i] = Label{Views: tab, Text: text, X: x, End: x + layout.Width(text), Open: i == open}
		x = labels[i].End
	}
	if over := labels[open].End - s.Width; over > 0 {
		for i := range labels {
			labels[i].X, labels[i].End = labels[i].X-over, labels[i].End-over
		}
	}
	return labels
}

// TabAt returns the views of the tab whose label is at a cell, or nil.
func (l *Layout) TabAt(s Screen, x, y int) []*view.View {
	if y != 0 || !l.HasTabBar(s) {
		return nil
	}
	for _, label := range l.Labels(s) {
		if label.X <= x && x < label.End {
			return label.Views
		}
	}
	return nil
}
