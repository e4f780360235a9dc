// Package render draws views, panes, the status line and messages on a grid.
//
// It has no state, and changes nothing in a view but its caches. It knows no feature:
// whatever they show in the text comes as a Layer of marks, and whatever they show
// in the status line as a Field.
package render

import (
	"quire/internal/app/prefs"
	"quire/internal/document/record"
	"quire/ui/internal/pane"
	"quire/ui/internal/screen"
	"quire/ui/internal/theme"
	"quire/ui/internal/view"
)

// A Frame is one paint of the screen.
type Frame struct {
	*screen.Grid
	pane.Screen
	Theme    *theme.Theme
	Settings *prefs.Editor
	Message  record.Notice

	// Marks returns the layers for the bytes [from, to) of a view.
	Marks func(v *view.View, from, to int) []Layer
	// Status returns what the status line says: a name, and the rest.
	Status func() (string, []Field)
}

// Panes draws the tab bar and the views that are on screen.
func (f *Frame) Panes(l *pane.Layout) {
	tab, focus := l.OnScreen(), l.Focused()
	for _, v := range tab {
		if v != focus {
			f.View(v)
		}
		if len(tab) > 1 && v.Pane.H > 0 {
			f.border(v.Pane, l.Title(v.Buffer), v == focus)
		}
	}
	f.HideCursor()
	f.View(focus)
	if !l.HasTabBar(f.Screen) {
		return
	}
	for _, label := range l.Labels(f.Screen) {
		look := f.Theme.Hint
		if label.Open {
			look = f.Theme.HintKey.Over(f.Theme.Status)
		} else if label.Count {
			look = f.Theme.HintKey
		}
		f.Print(label.X, 0, f.Width, label.Text, look)
	}
}

func (f *Frame) border(r screen.Rect, title string, focused bool) {
	look := f.Theme.Gutter
	for x := r.X; x < r.X+r.W; x++ {
		f.Put(x, r.Y-1, "─", 1, look)
	}
	for y := r.Y - 1; y < r.Y+r.H && r.X > 0; y++ {
		f.Put(r.X-1, y, "│", 1, look)
	}
	if focused {
		look = f.Theme.MenuKey
	}
	f.Print(r.X+1, r.Y-1, r.X+r.W, " "+title+" ", look)
}
