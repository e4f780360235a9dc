package view

import (
	"cmp"
	"slices"
	"sort"

	"quire/layout"
)

// In a table, one row of the screen has a line of each of several cells. Any of those
// lines stands for that row wherever a view takes or returns one.

// A Band is such a row.
type Band struct {
	*Grid
	Row, Line int // of the table, and within that
	cells     *cells
}

// cells is the lines of each cell of a table's row.
type cells struct {
	lines  [][]*layout.Line
	height int
}

type rowOf struct {
	grid *Grid
	row  int
}

// Band returns the one that a line is in. Its Grid is nil outside a table.
func (v Prose) Band(line *layout.Line) Band {
	g := v.gridAt(line.Start)
	if g == nil {
		return Band{}
	}
	p := &g.Paragraphs[g.Index(line.Start)]
	b := v.bandOf(g, p.Row)
	b.Line, _ = slices.BinarySearchFunc(b.cells.lines[p.Column], line.Start, func(l *layout.Line, pos int) int { return l.Start - pos })
	return b
}

// bandOf returns the first of a table's row.
func (v Prose) bandOf(g *Grid, row int) Band {
	c := v.prose.rows[rowOf{g, row}]
	if c != nil {
		return Band{Grid: g, Row: row, cells: c}
	}
	c = &cells{lines: make([][]*layout.Line, len(g.Columns))}
	for column, paragraphs := range g.Cells[row] {
		for _, i := range paragraphs {
			line := v.Line(g.Paragraphs[i].From)
			for ; !line.Last; line = v.Line(line.End) {
				c.lines[column] = append(c.lines[column], line)
			}
			c.lines[column] = append(c.lines[column], line)
		}
		c.height = max(c.height, len(c.lines[column]))
	}
	remember(&v.prose.rows, rowOf{g, row}, c)
	return Band{Grid: g, Row: row, cells: c}
}

// In returns a column's line, or nil if its cell has ended.
func (b Band) In(column int) *layout.Line {
	if lines := b.cells.lines[column]; b.Line < len(lines) {
		return lines[b.Line]
	}
	return nil
}

// EndsRow reports whether a rule comes next.
func (b Band) EndsRow() bool { return b.Line >= b.cells.height-1 }

// EndsTable reports whether that is the last.
func (b Band) EndsTable() bool { return b.EndsRow() && b.Row == len(b.Rows)-1 }

func (b Band) first() *layout.Line {
	column := 0
	for b.In(column) == nil {
		column++
	}
	return b.In(column)
}

func (v Prose) lastOf(g *Grid, row int) *layout.Line {
	b := v.bandOf(g, row)
	b.Line = b.cells.height - 1
	return b.first()
}

// Below returns a line of the row of the screen after a line's, or nil.
func (v *View) Below(line *layout.Line) *layout.Line {
	switch b := v.Prose().Band(line); {
	case b.Grid == nil:
		return v.Lines.Next(v.Shown(), line)
	case !b.EndsRow():
		b.Line++
		return b.first()
	case !b.EndsTable():
		return v.Prose().bandOf(b.Grid, b.Row+1).first()
	case b.To() < v.Shown().Len():
		return v.Line(b.To() + 1)
	}
	return nil
}

func (v *View) above(line *layout.Line) *layout.Line {
	start := line.Start
	switch b := v.Prose().Band(line); {
	case b.Grid == nil:
	case b.Line > 0:
		b.Line--
		return b.first()
	case b.Row > 0:
		return v.Prose().lastOf(b.Grid, b.Row-1)
	default:
		start = b.From()
	}
	if start == 0 {
		return nil
	} else if g := v.Prose().gridAt(start - 1); g != nil {
		return v.Prose().lastOf(g, len(g.Rows)-1)
	}
	return v.Line(start - 1)
}

// compare orders two lines by their rows of the screen.
func (v *View) compare(a, b *layout.Line) int {
	if x, y := v.Prose().Band(a), v.Prose().Band(b); x.Grid != nil && y.Grid != nil && x.From() == y.From() {
		return cmp.Or(x.Row-y.Row, x.Line-y.Line)
	}
	return a.Start - b.Start
}

// Across returns the line that is nearest to a column, in another's row of the screen or above it in a cell.
func (v *View) Across(line *layout.Line, col int) *layout.Line {
	b := v.Prose().Band(line)
	if b.Grid == nil {
		return line
	}
	n := len(b.Columns)
	column := sort.Search(n-1, func(i int) bool { return b.Rules[i+1] >= col })
	for away := range 2 * n {
		near := column + away/2*(away%2*2-1)
		if near >= 0 && near < n && len(b.cells.lines[near]) > 0 {
			lines := b.cells.lines[near]
			return lines[min(b.Line, len(lines)-1)]
		}
	}
	return line
}

// extent returns a range that has all the text of a line's row of the screen.
func (v *View) extent(line *layout.Line) (from, to int) {
	from, to = line.Start, line.End
	if b := v.Prose().Band(line); b.Grid != nil {
		for _, lines := range b.cells.lines {
			if len(lines) > 0 {
				from, to = min(from, lines[0].Start), max(to, lines[len(lines)-1].End)
			}
		}
	}
	return from, to
}
