package render

import (
	"quire/ui/internal/view"
)

// band draws a row of a table's rules, and appends the lines of its cells. It is given the row of one of them.
func (f *Frame) band(rows []row, v *view.View, r row, b view.Band) []row {
	height := v.Prose().BandHeight(b)
	for y := r.y; y < min(r.y+height, r.bottom); y++ {
		for _, x := range b.Rules {
			f.Put(r.x+x, y, "│", 1, f.Theme.Gutter)
		}
	}
	r.header = b.Row == 0 && b.HasHeader()
	if b.Row == 0 && b.Line == 0 && r.y > v.Area.Y {
		f.rule(r.x, r.y-1, b.Rules, [...]string{"┌", "─", "┬", "┐"})
	}
	switch y := r.y + height; {
	case !b.EndsRow() || y >= r.bottom:
	case b.EndsTable():
		f.rule(r.x, y, b.Rules, [...]string{"└", "─", "┴", "┘"})
	case r.header:
		f.rule(r.x, y, b.Rules, [...]string{"╞", "═", "╪", "╡"})
	default:
		f.rule(r.x, y, b.Rules, [...]string{"├", "─", "┼", "┤"})
	}
	for column := range b.Columns {
		if line := b.In(column); line != nil {
			r.Line, r.end = line, line.End
			r.cell[0], r.cell[1] = b.Span(column)
			if line.Last && b.Paragraphs[b.Index(line.Start)].To == line.End {
				r.end++ // it ends the text
			}
			rows = append(rows, r)
		}
	}
	return rows
}

// rule draws one across a table, from its signs for the left end, the line, a crossing and the right end.
func (f *Frame) rule(left, y int, rules []int, signs [4]string) {
	last := len(rules) - 1
	for x := range rules[last] {
		f.Put(left+x, y, signs[1], 1, f.Theme.Gutter)
	}
	for _, x := range rules[1:last] {
		f.Put(left+x, y, signs[2], 1, f.Theme.Gutter)
	}
	f.Put(left, y, signs[0], 1, f.Theme.Gutter)
	f.Put(left+rules[last], y, signs[3], 1, f.Theme.Gutter)
}
