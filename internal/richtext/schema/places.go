package schema

import (
	"strings"

	"quire/collab"
	"quire/piece"
)

// These put a paragraph in a table or a footnote. Unlike other paragraph properties, they are
// read at its newline. Words that were typed in a row while a peer deleted it come to stand at the
// start of the next paragraph, and must not take that one out of its place.
const (
	InCell = collab.ParagraphPrefix + "cell"   // see Cell
	Header = collab.ParagraphPrefix + "header" // On in the paragraphs of a table's first row, if that names the columns
	InNote = collab.ParagraphPrefix + "note"   // the id of a footnote; it counts only outside a cell
)

// IsPlaceKey reports whether a key is one of those.
func IsPlaceKey(key string) bool { return key == InCell || key == Header || key == InNote }

// Placed returns the properties of a paragraph's first byte, with the place of its newline.
func Placed(first, newline piece.Props) piece.Props {
	for _, key := range [...]string{InCell, Header, InNote} {
		if value := newline.Get(key); value != first.Get(key) {
			first = first.With(key, value)
		}
	}
	return first
}

// Placing returns the properties that give the place of the paragraph [from, to): its newline's, unless its
// words start and end in one footnote. For when two people add one at the text's end, they share the last newline.
func Placing(t piece.Text, from, to int) piece.Props {
	if from < to {
		if first := t.PropsAt(from); PlaceOf(first).Note != "" && PlaceOf(t.PropsAt(to-1)) == PlaceOf(first) {
			return first
		}
	}
	return t.PropsAt(to)
}

// A Cell is the ids of a table, a row and a column. None is empty or has a dot, and columns go in the order of theirs.
type Cell struct{ Table, Row, Column string }

// CellOf returns the cell that a paragraph is in, or the zero Cell.
func CellOf(props piece.Props) Cell {
	table, rest, _ := strings.Cut(props.Get(InCell), ".")
	row, column, _ := strings.Cut(rest, ".")
	if table == "" || row == "" || column == "" {
		return Cell{}
	}
	return Cell{table, row, column}
}

// String returns the value of InCell.
func (c Cell) String() string { return c.Table + "." + c.Row + "." + c.Column }

// A Place is the cell or the footnote that a paragraph is in. The zero value is the body of the document.
type Place struct {
	Cell
	Note string
}

// PlaceOf returns a paragraph's.
func PlaceOf(props piece.Props) Place {
	if cell := CellOf(props); cell.Table != "" {
		return Place{Cell: cell}
	}
	return Place{Note: props.Get(InNote)}
}
