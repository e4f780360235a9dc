package filetree

import (
	"path/filepath"
	"slices"
	"strings"

	"quire/layout"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
	"quire/undo"
)

// listArea is where the rows are: below the folder's name, and left of a rule.
func (t *tree) listArea() screen.Rect {
	area := t.Panes().SidebarArea(t.Env().Screen)
	return screen.Rect{Y: area.Y + 1, W: max(0, area.W-1), H: max(0, area.H-1)}
}

// top returns the first row on screen. Top may be past that, once rows have gone or the screen has grown.
func (t *tree) top() int { return max(0, min(t.Top, len(t.allRows())-t.listArea().H)) }

func (t *tree) draw(f *render.Frame) {
	list := t.listArea()
	if !t.Shown || list.W == 0 {
		return
	}
	for y := list.Y - 1; y < list.Y+list.H; y++ {
		f.Put(list.W, y, "│", 1, f.Theme.Gutter)
	}
	title := screen.Style{Attr: screen.Bold}
	if t.Focused {
		title = f.Theme.MenuKey
		f.HideCursor()
	}
	f.Print(1, list.Y-1, list.W, phrase.Shorten(filepath.Base(t.Root), max(1, list.W-2)), title)
	rows, top := t.allRows(), t.top()
	for i := top; i < min(len(rows), top+list.H); i++ {
		t.drawRow(f, rows[i], screen.Rect{Y: list.Y + i - top, W: list.W, H: 1}, i == t.Index && t.Focused)
	}
}

func (t *tree) drawRow(f *render.Frame, r row, area screen.Rect, chosen bool) {
	look, sign := screen.Style{}, "  "
	switch {
	case r.isDir && t.isOpen(r.path):
		sign = "▾ "
	case r.isDir:
		sign = "▸ "
	case r.path == t.View().Doc.Path() && r.path != "":
		look = screen.Style{Attr: screen.Bold}
	}
	if chosen {
		look = f.Theme.Selected(look)
	}
	f.Fill(area, look)
	end := area.W
	for _, person := range t.peopleIn(r) {
		name := phrase.Shorten(person.Name, 6)
		if start := end - layout.Width(name); start > area.W/2 {
			f.Print(start, area.Y, end, name, f.Theme.Of(person))
			end = start - 1
		}
	}
	x := f.Print(1+min(2*r.depth, area.W/2), area.Y, end, sign, f.Theme.Gutter.Over(look))
	name := r.name
	if slices.ContainsFunc(t.Buffers().All(), func(b *view.Buffer) bool {
		return b.Doc.Path() == r.path && b.Doc.Share() == nil && b.Doc.File().Dirty()
	}) {
		name += " •"
	}
	if layout.Width(name) > end-x {
		name = phrase.Shorten(name, max(0, end-x-1))
	}
	f.Print(x, area.Y, end, name, look)
}

// peopleIn returns who is in a file, or in a folder that is closed.
func (t *tree) peopleIn(r row) (people []undo.Author) {
	folder := t.Env().FolderAt(r.path)
	if folder == nil {
		return nil
	}
	name, _ := folder.Holds(r.path)
	for _, p := range folder.People {
		if (p.Path == name || r.isDir && !t.isOpen(r.path) && strings.HasPrefix(p.Path, name+"/")) && !slices.Contains(people, p.Author) {
			people = append(people, p.Author)
		}
	}
	return people
}
