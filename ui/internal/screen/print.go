package screen

import "quire/layout"

// Print draws a one-line label from column x up to, but not including, maxX, and
// returns the column after it. The label may hold any bytes: those that are not
// safe become marks. One that does not fit ends in an ellipsis.
func (g *Grid) Print(x, y, maxX int, label string, style Style) (nextX int) {
	maxX = min(maxX, g.w)
	if x+len(label) <= maxX && printableASCII(label) {
		for i := range len(label) {
			g.Put(x+i, y, label[i:i+1], 1, style)
		}
		return x + len(label)
	}
	cells := layout.Cells(label)
	if x >= maxX || len(cells) == 0 {
		return x
	}
	last := cells[len(cells)-1]
	cut := x+last.Col+last.Width > maxX
	for _, c := range cells {
		if cut && x+c.Width >= maxX {
			g.Put(x, y, "…", 1, style)
			return x + 1
		}
		g.Put(x, y, c.Text, c.Width, style)
		x += c.Width
	}
	return x
}

func printableASCII(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

// PutPlain draws the first cells of a line in the default style, with its column 0 at x. It stops
// at maxX, and wherever a cell is not one column of plain text. It returns how many it drew.
func (g *Grid) PutPlain(x, y, maxX int, cells []layout.Cell) (n int) {
	if y < 0 || y >= g.h {
		return 0
	}
	row := g.Row(y)[:max(0, min(maxX, g.w))]
	for ; n < len(cells); n++ {
		c := &cells[n]
		at := x + c.Col
		if c.Width != 1 || c.Kind > layout.Space || at < 0 || at >= len(row) || row[at].Width != 1 {
			break
		}
		row[at].Text, row[at].Style = c.Text, Style{}
	}
	return n
}
