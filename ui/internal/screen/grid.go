// Package screen is a picture of a terminal: a grid of styled cells, and a
// cursor or none. It knows no terminal, so a frame can be drawn, compared and
// printed anywhere.
//
// Invariant: a cell of width w is followed in its row by exactly w-1 cells of
// width 0, and no other cell has width 0. So no wide character is ever cut.
package screen

import (
	"bytes"
	"slices"
	"unsafe"
)

// A Rect is the W by H cells whose top left is (X, Y).
type Rect struct{ X, Y, W, H int }

// Contains reports whether the cell (x, y) is in r.
func (r Rect) Contains(x, y int) bool {
	return x >= r.X && x < r.X+r.W && y >= r.Y && y < r.Y+r.H
}

// A Cell is one column of one row. The columns that a wide grapheme covers
// after its first have its Style, no Text and Width 0.
type Cell struct {
	Text  string
	Style Style
	Width int
}

func blank(style Style) Cell { return Cell{Text: " ", Width: 1, Style: style} }

// A Grid is one frame. Whatever is drawn outside it is dropped.
type Grid struct {
	w, h             int
	cells            []Cell
	cursorX, cursorY int
	hasCursor        bool
}

// NewGrid returns a blank grid with no cursor.
func NewGrid(w, h int) *Grid {
	g := new(Grid)
	g.Reset(w, h)
	return g
}

// Reset makes g what NewGrid(w, h) returns, reusing its memory.
func (g *Grid) Reset(w, h int) {
	w, h = max(w, 0), max(h, 0)
	cells := g.cells
	if cap(cells) < w*h {
		cells = make([]Cell, w*h)
	}
	*g = Grid{w: w, h: h, cells: cells[:w*h]}
	if len(g.cells) == 0 {
		return
	}
	g.cells[0] = blank(Style{})
	for n := 1; n < len(g.cells); n *= 2 {
		copy(g.cells[n:], g.cells[:n])
	}
}

// Clone returns a copy of g.
func (g *Grid) Clone() *Grid {
	c := *g
	c.cells = slices.Clone(g.cells)
	return &c
}

// CopyRow makes row y the same as in from, which must have the same size.
func (g *Grid) CopyRow(y int, from *Grid) { copy(g.Row(y), from.Row(y)) }

// RowIsCopy reports whether row y is bit for bit the same as in other, which must have the
// same size. That is many times quicker than comparing texts, but equal rows may fail it.
func (g *Grid) RowIsCopy(y int, other *Grid) bool {
	return bytes.Equal(memoryOf(g.Row(y)), memoryOf(other.Row(y)))
}

func memoryOf(cells []Cell) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(cells))), len(cells)*int(unsafe.Sizeof(Cell{})))
}

// Size returns the number of columns and rows.
func (g *Grid) Size() (w, h int) { return g.w, g.h }

// Bounds returns the whole grid as a Rect.
func (g *Grid) Bounds() Rect { return Rect{W: g.w, H: g.h} }

// Row returns the cells of row y, which must be in the grid. They are for reading only.
func (g *Grid) Row(y int) []Cell { return g.cells[y*g.w : (y+1)*g.w] }

// At returns the cell at (x, y), or the zero Cell outside the grid.
func (g *Grid) At(x, y int) Cell {
	if !g.Bounds().Contains(x, y) {
		return Cell{}
	}
	return g.cells[y*g.w+x]
}

// Put draws a grapheme that is width columns wide, and already safe to show, as
// layout's cells are. A wide grapheme that is cut by the edge, or partly
// overwritten, turns into blanks; so does an empty one.
func (g *Grid) Put(x, y int, grapheme string, width int, style Style) {
	from, to := max(x, 0), min(x+width, g.w)
	if y < 0 || y >= g.h || from >= to {
		return
	}
	row := g.Row(y)
	if row[from].Width != 1 || row[to-1].Width != 1 {
		breakUp(row, from)
		breakUp(row, to-1)
	}
	if to-from < width || grapheme == "" || grapheme == " " {
		for i := from; i < to; i++ {
			row[i] = blank(style)
		}
		return
	}
	row[from] = Cell{Text: grapheme, Width: width, Style: style}
	for i := from + 1; i < to; i++ {
		row[i] = Cell{Style: style}
	}
}

// Blit puts a row of another grid at a cell, if all of it fits.
func (g *Grid) Blit(x, y int, cells []Cell) {
	if len(cells) > 0 && g.Bounds().Contains(x, y) && x+len(cells) <= g.w {
		breakUp(g.Row(y), x)
		breakUp(g.Row(y), x+len(cells)-1)
		copy(g.Row(y)[x:], cells)
	}
}

// span returns the cells of the grapheme that covers row[x].
func span(row []Cell, x int) []Cell {
	for row[x].Width == 0 {
		x--
	}
	return row[x : x+row[x].Width]
}

// breakUp turns the grapheme that covers row[x] into blanks.
func breakUp(row []Cell, x int) {
	cells := span(row, x)
	for i := range cells {
		cells[i] = blank(cells[i].Style)
	}
}

// Fill blanks r in this style.
func (g *Grid) Fill(r Rect, style Style) {
	for y := max(r.Y, 0); y < min(r.Y+r.H, g.h); y++ {
		g.Put(r.X, y, " ", r.W, style)
	}
}

// Restyle changes the style of the whole grapheme that covers (x, y).
func (g *Grid) Restyle(x, y int, change func(Style) Style) {
	if !g.Bounds().Contains(x, y) {
		return
	}
	cells := span(g.Row(y), x)
	style := change(cells[0].Style)
	for i := range cells {
		cells[i].Style = style
	}
}

// SetCursor shows the cursor at (x, y), or hides it if that is outside the grid.
func (g *Grid) SetCursor(x, y int) {
	g.cursorX, g.cursorY, g.hasCursor = x, y, g.Bounds().Contains(x, y)
}

// HideCursor leaves the grid with no cursor.
func (g *Grid) HideCursor() { g.hasCursor = false }

// Cursor returns where the cursor is, if there is one.
func (g *Grid) Cursor() (x, y int, ok bool) {
	if !g.hasCursor {
		return 0, 0, false
	}
	return g.cursorX, g.cursorY, true
}

// RestyleAll changes the style of every cell.
func (g *Grid) RestyleAll(change func(Style) Style) {
	var from, to Style
	for i := range g.cells {
		if c := &g.cells[i]; i == 0 || c.Style != from {
			from, to = c.Style, change(c.Style)
		}
		g.cells[i].Style = to
	}
}
