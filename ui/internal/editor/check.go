package editor

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/internal/text/ranges"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// A Listing is a row of the table of commands: the ways to reach one.
type Listing struct {
	Name, Title string
	Keys        []input.Key
	Menu        input.Key // its letter in the format menu, if it has one
}

// Commands lists all that a user can do.
func (e *Editor) Commands() []Listing {
	list := make([]Listing, len(e.commands))
	for i, c := range e.commands {
		list[i] = Listing{c.name, c.title, slices.Clone(c.keys), input.Key(c.menu)}
	}
	return list
}

// Asking reports whether a prompt, list or question has the keyboard.
func (e *Editor) Asking() bool { return e.overlay != nil }

// ShowsLink reports whether the screen may hold a link's secret.
func (e *Editor) ShowsLink() bool {
	_, copied := e.overlay.(linkNote)
	return copied || e.view != nil && e.view.showLink && e.view.doc.Share().Link() != "" && len(e.view.doc.Share().People().Peers()) == 0
}

// Check returns the first invariant that does not hold between two events. An
// error's words up to its first colon name the invariant. It is slow, and like
// Draw changes nothing but caches.
func (e *Editor) Check() error {
	if e.view == nil {
		return nil
	}
	for _, v := range e.views {
		if err := v.checkSelections(); err != nil {
			return err
		}
	}
	shown := e.picture()
	if err := checkCells(shown); err != nil {
		return err
	}
	if err := e.checkCursor(shown); err != nil {
		return err
	}
	if err := sameScreen("the layout is stale", shown, e.freshPicture()); err != nil || !e.Quiet() {
		return err
	}
	return e.checkCheckpoint()
}

func (e *Editor) checkCheckpoint() error {
	shown := e.picture()
	c, err := e.Checkpoint()
	if err != nil {
		return fmt.Errorf("a checkpoint cannot be taken: %w", err)
	}
	restored, err := Restore(c)
	if err != nil {
		return fmt.Errorf("a checkpoint cannot be restored: %w", err)
	}
	return sameScreen("a checkpoint changes the screen", shown, restored.picture())
}

func (v *view) checkSelections() error {
	if v.primary < 0 || v.primary >= len(v.selections) {
		return errors.New("no selection is the primary one")
	}
	text := v.doc.Text()
	for i, s := range v.selections {
		switch {
		case s.From() < 0 || s.To() > text.Len():
			return fmt.Errorf("a selection is out of range: %v in %d bytes", s, text.Len())
		case i > 0 && (s.From() < v.selections[i-1].To() || s == v.selections[i-1]):
			return fmt.Errorf("the selections do not ascend: %v", v.selections)
		case snap(text, s.Anchor) != s.Anchor || snap(text, s.Head) != s.Head:
			return fmt.Errorf("a selection splits a grapheme: %v", s)
		}
	}
	if v.blame != nil && v.blame.Len() != text.Len() {
		return fmt.Errorf("the authors are out of step: they cover %d of %d bytes", v.blame.Len(), text.Len())
	}
	for _, peer := range v.doc.Share().People().Peers() {
		for part := range peer.Selections.All() {
			s := ranges.SelectionOf(part)
			if s.From() < 0 || s.To() > text.Len() {
				return fmt.Errorf("a peer's selection is out of range: %v in %d bytes", s, text.Len())
			}
		}
	}
	return nil
}

func (e *Editor) picture() *screen.Grid {
	g := screen.NewGrid(0, 0)
	e.Draw(g)
	return g
}

// freshPicture draws with no cache, and puts the caches back.
func (e *Editor) freshPicture() *screen.Grid {
	for _, v := range e.views {
		defer func(was view) { *v = was }(*v)
		v.cache, v.prose = nil, prose{}
	}
	e.arrange()
	return e.picture()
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

// checkCursor looks at the text alone, since a note or an overlay may cover it.
func (e *Editor) checkCursor(shown *screen.Grid) error {
	w, h := shown.Size()
	if !e.view.tracing || e.view.following != 0 || e.view.area.W < 2 || e.view.area.H == 0 || h == 0 {
		return nil // one column has no room for a cursor after a character
	}
	g := screen.NewGrid(w, h)
	e.view.draw(g, e)
	if _, _, ok := g.Cursor(); !ok {
		return fmt.Errorf("the cursor is off the screen: at byte %d, on %d by %d\n%s", e.view.head(), w, h, g)
	}
	return nil
}

func sameScreen(fault string, got, want *screen.Grid) error {
	for y := range got.Bounds().H {
		if !slices.Equal(got.Row(y), want.Row(y)) {
			return fmt.Errorf("%s: row %d differs between\n%sand\n%s", fault, y, got, want)
		}
	}
	x, y, on := got.Cursor()
	if wantX, wantY, wantOn := want.Cursor(); on != wantOn || on && (x != wantX || y != wantY) {
		return fmt.Errorf("%s: the cursor is at %d,%d, and not %d,%d\n%s", fault, x, y, wantX, wantY, got)
	}
	return nil
}
