package render

import (
	"sort"

	"quire/layout"
	"quire/ui/internal/screen"
	"quire/ui/internal/theme"
)

// A row is a line of the layout, at its place on the grid.
type row struct {
	grid *screen.Grid
	*layout.Line
	x, y        int // of its column 0
	left, right int // of what may be drawn
	bottom      int
	end         int // of the positions that it holds

	cell   [2]int // the columns of its cell, in a table
	header bool

	numberMarked bool // a mark styles the line's number
	numberLook   screen.Style
	barred       bool
	barLook      screen.Style
}

func (r *row) holds(pos int) bool { return r.Start <= pos && pos < r.end }

func (r *row) put(c *layout.Cell, text string, style screen.Style) {
	if x := r.x + c.Col; x >= r.left && x+c.Width <= r.right {
		r.grid.Put(x, r.y, text, c.Width, style)
	}
}

func (r *row) restyle(col int, change func(screen.Style) screen.Style) {
	if x := r.x + col; x >= r.left && x < r.right {
		r.grid.Restyle(x, r.y, change)
	}
}

func (r *row) draw(t *theme.Theme, whitespace bool) {
	for i := 0; i < len(r.Cells); i++ {
		switch c := &r.Cells[i]; {
		case c.Kind == layout.Glyph && c.Width == 1 && !whitespace && r.x+c.Col >= r.left:
			i += max(0, r.grid.PutPlain(r.x, r.y, r.right, r.Cells[i:])-1)
		case c.Kind == layout.Glyph:
			r.put(c, c.Text, screen.Style{})
		case c.Kind == layout.Mark:
			r.put(c, c.Text, t.Mark)
		case whitespace && c.Kind == layout.Tab:
			r.put(&layout.Cell{Col: c.Col, Width: 1}, "→", t.Gutter)
		case whitespace:
			r.put(&layout.Cell{Col: c.Col, Width: 1}, "·", t.Gutter)
		}
	}
}

// drawCuts marks each side on which the line goes on out of sight. The screen's
// column last is the last for text.
func (r *row) drawCuts(last int, t *theme.Theme) {
	if len(r.Cells) == 0 || last >= r.right {
		return
	}
	if r.x < r.left {
		r.grid.Put(r.left, r.y, "‹", 1, t.Gutter)
	}
	if c := r.Cells[len(r.Cells)-1]; r.x+c.Col+c.Width > last+1 {
		r.grid.Put(last, r.y, "›", 1, t.Gutter)
	}
}

// paintColumns changes the style of the columns of [from, to). A line's end has one too.
func (r *row) paintColumns(from, to int, change func(screen.Style) screen.Style) {
	if from >= r.end || to <= r.Start {
		return
	}
	first, last := r.Col(from), r.Col(to)
	if to >= r.end && len(r.Cells) > 0 && !r.Last {
		last = r.Cells[len(r.Cells)-1].Col + r.Cells[len(r.Cells)-1].Width
	} else if to >= r.end {
		last++
	}
	for col := first; col < max(last, first+1); col++ {
		r.restyle(col, change)
	}
}

// paintLetters changes the style of the cells that start in [from, to).
func (r *row) paintLetters(from, to int, change func(screen.Style) screen.Style) {
	first := sort.Search(len(r.Cells), func(i int) bool { return r.Start+r.Cells[i].Off >= from })
	for i := first; i < len(r.Cells) && r.Start+r.Cells[i].Off < to; i++ {
		r.restyle(r.Cells[i].Col, change)
	}
}
