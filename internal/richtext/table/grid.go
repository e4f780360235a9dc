// Package table makes rectangles of paragraphs that carry the ids of cells. It keeps no state.
//
// A table is neighbouring paragraphs with one table's id. A row stands at its first paragraph, and
// owns every one with its id, since edits that are made at once may interleave them. Columns go by
// their ids. A cell that nobody made is empty. So any paragraphs at all give a rectangle.
package table

import (
	"slices"
	"strings"

	"quire/internal/richtext/schema"
)

// MaxColumns is Word's limit. The cells of any further columns share the last.
const MaxColumns = 63

// A Grid says which paragraphs are in each cell.
type Grid struct {
	Rows, Columns []string  // their ids
	Cells         [][][]int // by row and column, the numbers of the paragraphs
}

// Arrange returns the grid of a table's paragraphs, given the cell of each.
func Arrange(paragraphs []schema.Cell) Grid {
	var g Grid
	for _, c := range paragraphs {
		if at, known := slices.BinarySearch(g.Columns, c.Column); !known && at < MaxColumns {
			g.Columns = slices.Insert(g.Columns, at, c.Column)
			g.Columns = g.Columns[:min(len(g.Columns), MaxColumns)]
		}
	}
	rows := map[string]int{}
	for i, c := range paragraphs {
		row, known := rows[c.Row]
		if !known {
			row, rows[c.Row] = len(g.Rows), len(g.Rows)
			g.Rows, g.Cells = append(g.Rows, c.Row), append(g.Cells, make([][]int, len(g.Columns)))
		}
		column, _ := slices.BinarySearch(g.Columns, c.Column)
		cell := &g.Cells[row][min(column, len(g.Columns)-1)]
		*cell = append(*cell, i)
	}
	return g
}

const digits = "0123456789abcdefghijklmnopqrstuvwxyz"

// ColumnID returns the id of a new table's column, counted from 0.
func ColumnID(n int) string { return string([]byte{digits[1+n/35], digits[1+n%35]}) }

// ColumnBetween returns an id that sorts between two, either of which may be "" for an end of the table.
// It ends in a tag, so that two people who add a column at one place add two.
func ColumnBetween(left, right, tag string) string {
	var id []byte
	for i, bounded := 0, right != ""; ; i++ {
		low, high := 0, len(digits)
		if i < len(left) {
			low = max(0, strings.IndexByte(digits, left[i]))
		}
		if bounded && i < len(right) {
			high = strings.IndexByte(digits, right[i])
		}
		if high-low > 1 {
			return string(append(id, digits[(low+high)/2])) + tag + "1" // after a final 0 there would be no room
		}
		id, bounded = append(id, digits[low]), bounded && high == low
	}
}
