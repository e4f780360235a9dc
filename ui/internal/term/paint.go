package term

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/uniseg"

	"quire/ui/internal/screen"
)

// A painter finds the cells that differ from the last frame, and hands them to tcell, or if they are few, to the patcher.
//
// tcell visits every cell for each frame, but looks no further at a locked one. So
// between frames all are locked, but for the bottom row: on old terminals, tcell
// draws the corner by drawing its neighbour again.
type painter struct {
	out     tcell.Screen
	patcher patcher
	last    screen.Grid
	changed []int // the rows of the frame being drawn
}

// clear blanks the terminal, whose size has to be w by h.
func (p *painter) clear(w, h int) {
	p.last.Reset(w, h)
	p.out.LockRegion(0, 0, w, h, false)
	p.out.Clear()
	p.out.Sync()
	p.out.LockRegion(0, 0, w, h-1, true)
}

// begin is clear for a terminal that is still blank, and sends nothing for its cells.
func (p *painter) begin(w, h int) {
	p.last.Reset(w, h)
	p.out.Show()
	p.out.LockRegion(0, 0, w, h-1, true)
}

// paint draws g, which has the size of the last frame.
func (p *painter) paint(g *screen.Grid) {
	_, h := g.Size()
	p.changed = p.changed[:0]
	for y := range h {
		if !g.RowIsCopy(y, &p.last) {
			p.changed = append(p.changed, y)
		}
	}
	x, y, ok := g.Cursor()
	if !ok {
		x, y = -1, -1
	}
	p.out.ShowCursor(x, y)
	if len(p.changed) > mostPatchedRows || !p.patcher.patch(p.changes(g), g) {
		p.draw(g)
	}
	p.last.SetCursor(x, y)
	for _, y := range p.changed {
		p.last.CopyRow(y, g)
	}
}

// draw has tcell send the changes.
func (p *painter) draw(g *screen.Grid) {
	for c := range p.changes(g) {
		p.put(c.x, c.y, c.cell)
	}
	p.out.Show()
	w, h := g.Size()
	for _, y := range p.changed {
		if y < h-1 {
			p.out.LockRegion(0, y, w, 1, true)
		}
	}
}

// A change is a cell that has to be sent, and what was there.
type change struct {
	x, y      int
	cell, old screen.Cell
}

// changes yields, in order, those that make the last frame into g.
func (p *painter) changes(g *screen.Grid) iter.Seq[change] {
	return func(yield func(change) bool) {
		for _, y := range p.changed {
			old, doubted := p.last.Row(y), 0
			for x, cell := range g.Row(y) {
				if cell == old[x] && x >= doubted {
					continue
				}
				if !yield(change{x, y, cell, old[x]}) {
					return
				}
				doubted = max(doubted, x+widestAnywhere(cell), x+widestAnywhere(old[x]))
			}
		}
	}
}

// widestAnywhere returns how many columns some terminal may give a cell. tmux 3.3 draws an emoji and its skin
// tone side by side, and the second would stay on screen unless the cells under it were sent again.
func widestAnywhere(cell screen.Cell) int {
	if cell.Width != 2 {
		return 0
	}
	return 2 * utf8.RuneCountInString(cell.Text)
}

// put fills exactly the cell's columns, though tcell measures text for itself
// and a mark is several graphemes.
func (p *painter) put(x, y int, cell screen.Cell) {
	style, text := convert(cell.Style), cell.Text
	if len(text) != 1 && uniseg.StringWidth(text) > cell.Width || strings.ContainsFunc(text, dangerous) {
		text = "?"
	}
	p.out.LockRegion(x, y, cell.Width, 1, false)
	if strings.ContainsAny(text, "\uff9e\uff9f") { // tcell counts no column for these voicing marks, and must not draw over them
		counted := uniseg.StringWidth(text)
		p.out.LockRegion(x+counted, y, cell.Width-counted, 1, true)
	}
	for end := x + cell.Width; x < end; {
		if text == "" {
			text = " "
		}
		var width int
		text, width = p.out.Put(x, y, text, style)
		x += max(width, 1)
	}
}

// dangerous reports whether a terminal would obey r. Layout turns such runes
// into marks; this is the last guard, because tcell passes them on.
func dangerous(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.Is(unicode.Bidi_Control, r)
}

func convert(s screen.Style) tcell.Style {
	if s == (screen.Style{}) {
		return tcell.StyleDefault
	}
	return tcell.StyleDefault.Foreground(convertColor(s.Fg)).Background(convertColor(s.Bg)).
		Bold(s.Attr&screen.Bold != 0).
		Dim(s.Attr&screen.Dim != 0).
		Italic(s.Attr&screen.Italic != 0).
		Underline(s.Attr&screen.Underline != 0).
		StrikeThrough(s.Attr&screen.Strike != 0).
		Reverse(s.Attr&screen.Reverse != 0)
}

func convertColor(c screen.Color) tcell.Color {
	if n, ok := c.Palette(); ok {
		return tcell.PaletteColor(int(n))
	}
	if r, g, b, ok := c.RGB(); ok {
		return tcell.NewRGBColor(int32(r), int32(g), int32(b))
	}
	return tcell.ColorDefault
}
