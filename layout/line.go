package layout

import "sort"

// A Line is one row of the screen. It never changes once returned, so it
// describes the text as it was then. Callers must not change it either.
type Line struct {
	Start, End int    // its bytes, with the line end if it has one
	First      bool   // it starts a paragraph
	Last       bool   // it ends a paragraph
	Hyphenated bool   // it ends inside a word, and a hyphen belongs in the column of End
	Cells      []Cell // in order; the line end has none

	endCol int     // the column after the cells
	seen   int     // how many bytes from Start the breaker may have looked at
	under  setting // all else that the line depends on
}

// Col returns the column of a cursor at pos. A position outside the line counts as its nearer end.
func (l *Line) Col(pos int) int {
	i := sort.Search(len(l.Cells), func(i int) bool { return l.Start+l.Cells[i].Off+l.Cells[i].Len > pos })
	if i == len(l.Cells) {
		return l.endCol
	}
	return l.Cells[i].Col
}

// Pos returns the cursor stop on this line that is nearest to col, the earlier
// one in a tie. At a soft break the last stop is before the last cell, because
// the position after it belongs to the next line.
func (l *Line) Pos(col int) int {
	n := len(l.Cells)
	if n == 0 {
		return l.Start
	}
	i := sort.Search(n, func(i int) bool { return l.Cells[i].Col+l.Cells[i].Width/2 >= col })
	c := &l.Cells[min(i, n-1)]
	if i == n && l.Last {
		return l.Start + c.Off + c.Len
	}
	return l.Start + c.Off
}

// final reports whether the line is the text's last, which also holds the position End.
func (l *Line) final() bool { return l.Last && l.under.eol == 0 }

func (l *Line) holds(pos int) bool { return l.Start <= pos && (pos < l.End || l.final()) }
