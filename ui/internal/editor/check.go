package editor

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// Check returns the first invariant that does not hold between two events. An
// error's words up to its first colon name the invariant. It is slow, and like
// Draw changes nothing but caches.
func (e *Editor) Check() error {
	if e.panes.Focused() == nil {
		return nil
	}
	for _, v := range e.panes.Views() {
		err := v.Check()
		for f := range e.active() {
			if err == nil && f.Check != nil {
				err = f.Check(v)
			}
		}
		if err != nil {
			return err
		}
	}
	shown := picture(e)
	if err := cmp.Or(checkCells(shown), checkCursor(e), sameScreen("the layout is stale", shown, freshPicture(e))); err != nil || !e.Quiet() {
		return err
	}
	c, err := e.Checkpoint()
	if err != nil {
		return fmt.Errorf("a checkpoint cannot be taken: %w", err)
	}
	restored, err := Restore(c, e.constructors)
	if err != nil {
		return fmt.Errorf("a checkpoint cannot be restored: %w", err)
	}
	return sameScreen("a checkpoint changes the screen", shown, picture(restored))
}

func picture(e *Editor) *screen.Grid {
	g := screen.NewGrid(0, 0)
	e.Draw(g)
	return g
}

// freshPicture draws with no cache, and puts the caches back.
func freshPicture(e *Editor) *screen.Grid {
	for _, v := range e.panes.Views() {
		defer func(was view.View) { *v = was }(*v)
	}
	e.DropLayouts()
	return picture(e)
}

// checkCursor looks at the text alone, since a note or an overlay may cover it.
func checkCursor(e *Editor) error {
	v, size := e.panes.Focused(), e.env.Screen
	if !v.ShowCursor || v.Following != 0 || v.Area.W < 2 || v.Area.H == 0 || size.Height == 0 {
		return nil // one column has no room for a cursor after a character
	}
	g := screen.NewGrid(size.Width, size.Height)
	e.frame(g).View(v)
	if _, _, ok := g.Cursor(); !ok {
		return fmt.Errorf("the cursor is off the screen: at byte %d, on %d by %d\n%s", v.Head(), size.Width, size.Height, g)
	}
	return nil
}

func checkCells(g *screen.Grid) error {
	for y := range g.Bounds().H {
		for x, c := range g.Row(y) {
			if !utf8.ValidString(c.Text) || strings.ContainsFunc(c.Text, unicode.IsControl) {
				return fmt.Errorf("a cell is not safe to show: %q at %d,%d", c.Text, x, y)
			}
		}
	}
	return nil
}

func sameScreen(fault string, got, want *screen.Grid) error {
	for y := range got.Bounds().H {
		for x, cell := range got.Row(y) {
			if other := want.At(x, y); cell != other {
				return fmt.Errorf("%s: at %d,%d, %+v is not %+v in\n%sand\n%s", fault, x, y, cell, other, got, want)
			}
		}
	}
	x, y, on := got.Cursor()
	if wantX, wantY, wantOn := want.Cursor(); on != wantOn || on && (x != wantX || y != wantY) {
		return fmt.Errorf("%s: the cursor is at %d,%d, and not %d,%d\n%s", fault, x, y, wantX, wantY, got)
	}
	return nil
}
