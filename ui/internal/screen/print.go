package screen

import "quire/layout"

// Print draws a one-line label from column x up to, but not including, maxX, and
// returns the column after it. The label may hold any bytes: those that are not
// safe become marks. One that does not fit ends in an ellipsis.
func (g *Grid) Print(x, y, maxX int, label string, style Style) (nextX int) {
	maxX = min(maxX, g.w)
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
