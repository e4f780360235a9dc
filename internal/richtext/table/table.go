package table

import (
	"slices"
	"sort"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// A Table is one in a text.
type Table struct {
	ID string
	Grid
	Paragraphs []Paragraph // in the order of the text
}

// A Paragraph is one of a table's.
type Paragraph struct {
	schema.Paragraph
	Row, Column int
}

// At returns the table that holds a position, or nil. It takes time in proportion to the table's size.
func At(text piece.Text, pos int) *Table {
	here := schema.ParagraphAt(text, pos)
	t := &Table{ID: here.Place().Table}
	if t.ID == "" {
		return nil
	}
	for p := here; p.From > 0; {
		p = schema.ParagraphAt(text, p.From-1)
		if p.Place().Table != t.ID {
			break
		}
		t.Paragraphs = append(t.Paragraphs, Paragraph{Paragraph: p})
	}
	slices.Reverse(t.Paragraphs)
	for p := here; p.Place().Table == t.ID; p = schema.ParagraphAt(text, p.To+1) {
		t.Paragraphs = append(t.Paragraphs, Paragraph{Paragraph: p})
		if p.To == text.Len() {
			break
		}
	}
	cells := make([]schema.Cell, len(t.Paragraphs))
	for i, p := range t.Paragraphs {
		cells[i] = schema.CellOf(p.Props)
	}
	t.Grid = Arrange(cells)
	for row := range t.Cells {
		for column, cell := range t.Cells[row] {
			for _, i := range cell {
				t.Paragraphs[i].Row, t.Paragraphs[i].Column = row, column
			}
		}
	}
	return t
}

// From returns where the table starts.
func (t *Table) From() int { return t.Paragraphs[0].From }

// To returns where its last newline is.
func (t *Table) To() int { return t.Paragraphs[len(t.Paragraphs)-1].To }

// Index returns the number of the paragraph that holds a position of the table.
func (t *Table) Index(pos int) int {
	return sort.Search(len(t.Paragraphs)-1, func(i int) bool { return t.Paragraphs[i].To >= pos })
}

// HasHeader reports whether the first row names the columns.
func (t *Table) HasHeader() bool { return t.Paragraphs[0].Props.Get(schema.Header) == schema.On }
