package term

import (
	"strings"
	"unicode"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/uniseg"

	"quire/ui/internal/screen"
)

// A painter hands tcell the cells that differ from the last frame.
type painter struct {
	out  tcell.Screen
	last screen.Grid
}

// paint draws g. Unless afresh, g has the size of the last frame, which the terminal still shows.
func (p *painter) paint(g *screen.Grid, afresh bool) {
	w, h := g.Size()
	if afresh {
		p.last.Reset(w, h)
		p.out.Clear()
		p.out.Sync()
	}
	for y := range h {
		old, changed := p.last.Row(y), false
		for x, cell := range g.Row(y) {
			if cell != old[x] {
				p.put(x, y, cell)
				changed = true
			}
		}
		if changed {
			p.last.CopyRow(y, g)
		}
	}
	x, y, ok := g.Cursor()
	if !ok {
		x, y = -1, -1
	}
	p.last.SetCursor(x, y)
	p.out.ShowCursor(x, y)
	p.out.Show()
}

// put fills exactly the cell's columns, though tcell measures text for itself
// and a mark is several graphemes.
func (p *painter) put(x, y int, cell screen.Cell) {
	style, text := convert(cell.Style), cell.Text
	if len(text) != 1 && uniseg.StringWidth(text) > cell.Width || strings.ContainsFunc(text, dangerous) {
		text = "?"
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
