package widget

import (
	"slices"
	"sort"

	"quire/layout"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// KeysTo returns the keys that take the cursor to a column of the screen, in a prompt drawn in r.
func (p *Prompt) KeysTo(r screen.Rect, x int) []input.Key {
	start, scroll := p.place(r)
	return p.keysTo(p.cellAt(max(x, start)-start+scroll, 0, len(p.cells)))
}

// WrappedKeysTo is KeysTo for a prompt that is drawn wrapped. It reports false for a cell above the prompt.
func (p *Prompt) WrappedKeysTo(r screen.Rect, x, y int) (keys []input.Key, inside bool) {
	indent, starts, first, rows := p.placeWrapped(r)
	row := first + y - (r.Y + r.H - rows)
	if row < first || row >= first+rows {
		return nil, false
	}
	last := len(p.cells)
	if row+1 < len(starts) {
		last = starts[row+1] - 1
	}
	return p.keysTo(p.cellAt(x-r.X-indent+p.column(starts[row]), starts[row], last)), true
}

// cellAt returns the cell at a column of the text, or the nearest from first to last.
func (p *Prompt) cellAt(column, first, last int) int {
	return first + sort.Search(last-first, func(i int) bool { return p.column(first+i+1) > column })
}

func (p *Prompt) keysTo(cell int) []input.Key {
	switch {
	case cell == len(p.cells):
		return []input.Key{"End"}
	case cell < p.cursor:
		return slices.Repeat([]input.Key{"Left"}, p.cursor-cell)
	}
	return slices.Repeat([]input.Key{"Right"}, cell-p.cursor)
}

// place returns where the text starts in r, and how many of its columns are scrolled away.
func (p *Prompt) place(r screen.Rect) (x, scroll int) {
	width := p.column(len(p.cells)) + 1
	x = r.X + min(layout.Width(p.Label), r.W-min(width, (r.W+1)/2))
	return x, firstShown(p.column(p.cursor), width, r.X+r.W-x)
}

// placeWrapped returns the label's width, the first cell of each row, and which rows show in r.
func (p *Prompt) placeWrapped(r screen.Rect) (indent int, starts []int, first, rows int) {
	indent = min(layout.Width(p.Label), r.W/2)
	starts = p.rowStarts(r.W - indent - 1)
	first = max(0, sort.SearchInts(starts, p.cursor+1)-r.H)
	return indent, starts, first, min(len(starts)-first, r.H)
}
