package editing

import (
	"slices"
	"strconv"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
)

// A TableState is a State whose cursor is in a table.
type TableState struct {
	State
	*table.Table
	Row, Column int
}

// InTable returns the table at a position, and reports whether there is one.
func InTable(s State, pos int) (TableState, bool) {
	if s.PlaceAt(pos).Table == "" {
		return TableState{}, false
	}
	t := table.At(s.Text, pos)
	p := t.Paragraphs[t.Index(pos)]
	return TableState{s, t, p.Row, p.Column}, true
}

// outsideTable is the id of a table that was not copied from a document. [newID] never gives it.
const outsideTable = "-"

// NewTable returns the paragraphs of one with a header row, given the words of its cells. Its ids are for [PasteBlocks] to replace.
func NewTable(rows [][]string) piece.Text {
	all := piece.NewTable(piece.Text{})
	for r, row := range rows {
		for c, words := range row {
			cell := schema.Cell{Table: outsideTable, Row: strconv.Itoa(r), Column: table.ColumnID(c)}
			props := piece.Props{}.With(schema.InCell, cell.String())
			if r == 0 {
				props = props.With(schema.Header, schema.On)
			}
			_ = all.Apply(piece.Edit{From: all.Len(), To: all.Len(), Text: words + "\n", Props: props}) // the end always fits
		}
	}
	return all.Snapshot()
}

// InsertTable puts what NewTable returned at the cursor, and goes to its first cell.
func InsertTable(s State, cells piece.Text) Result {
	w := s.writer()
	if at := s.Selections[0].Head; at > s.LineStart(at) {
		w.do(w.NewParagraph())
	}
	at := w.LineStart(w.Selections[0].Head)
	w.insertParagraphs(at, renewed(w.State, cells))
	return w.result(at)
}

// emptyCell returns the properties of a new cell, which is aligned as its column is in a row.
func (t TableState) emptyCell(row, column string, like []int, header bool) piece.Props {
	props := piece.Props{}.With(schema.InCell, schema.Cell{Table: t.ID, Row: row, Column: column}.String())
	if len(like) > 0 {
		props = props.With(schema.Align, t.Paragraphs[like[0]].Props.Get(schema.Align))
	}
	if header {
		props = props.With(schema.Header, schema.On)
	}
	return props
}

// AddRows adds some above the cursor's or below it, and goes to the first of them.
func (t TableState) AddRows(n int, below bool) Result {
	at, end := rowSpan(t.Table, t.Row)
	if below {
		at = end + 1
	}
	w, header := t.writer(), t.Row == 0 && !below && t.HasHeader()
	var cells []piece.Props
	for row := range n {
		for c, column := range t.Columns {
			cells = append(cells, t.emptyCell(newID(t.State, row), column, t.Cells[t.Row][c], header && row == 0))
		}
	}
	if header {
		w.do(t.SetHeader(false))
	}
	w.insertParagraphs(at, paragraphsOf(cells...))
	return w.result(at + t.Column)
}

// slot returns where a row's cell belongs in the text, if it is to stand before a column.
func (t TableState) slot(row, column int) int {
	for _, cell := range slices.Backward(t.Cells[row][:column]) {
		if len(cell) > 0 {
			return t.Paragraphs[cell[len(cell)-1]].To + 1
		}
	}
	from, _ := rowSpan(t.Table, row)
	return from
}

// AddColumn adds one to the left of the cursor's or to its right, and goes there. The table must have room for it.
func (t TableState) AddColumn(right bool) Result {
	before := t.Column
	if right {
		before++
	}
	ids := slices.Concat([]string{""}, t.Columns, []string{""})
	id := table.ColumnBetween(ids[before], ids[before+1], (newID(t.State, 0) + "0000")[:4])
	rows := make([]int, len(t.Rows))
	for i := range rows {
		rows[i] = i
	}
	slices.SortStableFunc(rows, func(a, b int) int { return t.slot(a, before) - t.slot(b, before) })
	w, cursor := t.writer(), 0
	for added, row := range rows {
		at := t.slot(row, before) + added
		w.insertParagraphs(at, paragraphsOf(t.emptyCell(t.Rows[row], id, nil, row == 0 && t.HasHeader())))
		if row == t.Row {
			cursor = at
		}
	}
	return w.result(cursor)
}

// GoTo selects the words of a cell. One that nobody has made is made first.
func (t TableState) GoTo(row, column int) Result {
	if cell := t.Cells[row][column]; len(cell) > 0 {
		first, last := t.Paragraphs[cell[0]], t.Paragraphs[cell[len(cell)-1]]
		if cell[len(cell)-1]-cell[0] >= len(cell) { // other cells lie between its paragraphs
			last = first
		}
		return Result{Selections: []Selection{{Anchor: first.From, Head: last.To}}}
	}
	w, at := t.writer(), t.slot(row, column)
	w.insertParagraphs(at, paragraphsOf(t.emptyCell(t.Rows[row], t.Columns[column], t.Cells[max(0, row-1)][column], row == 0 && t.HasHeader())))
	return w.result(at)
}

// Step goes to the next cell, or with -1 to the one before. After the last it adds a row.
func (t TableState) Step(by int) Result {
	width := len(t.Columns)
	n := max(0, t.Row*width+t.Column+by)
	if n == len(t.Rows)*width {
		t.Column = 0
		return t.AddRows(1, true)
	}
	return t.GoTo(n/width, n%width)
}

// DeleteRow deletes the cursor's, and goes to a neighbour.
func (t TableState) DeleteRow() Result {
	return t.deleteCells(func(p table.Paragraph) bool { return p.Row == t.Row }, t.Row)
}

// DeleteColumn does the same for its column.
func (t TableState) DeleteColumn() Result {
	return t.deleteCells(func(p table.Paragraph) bool { return p.Column == t.Column }, t.Row)
}

// DeleteTable deletes every cell.
func (t TableState) DeleteTable() Result {
	return t.deleteCells(func(table.Paragraph) bool { return true }, 0)
}

func (t TableState) deleteCells(goes func(table.Paragraph) bool, row int) Result {
	w, left := t.writer(), false
	for _, p := range slices.Backward(t.Paragraphs) {
		if goes(p) {
			w.deleteParagraph(p.Paragraph)
		} else {
			left = true
		}
	}
	cursor := t.From()
	if rest, _ := InTable(w.State, cursor); left && rest.Table != nil {
		cursor = min(rest.slot(min(row, len(rest.Rows)-1), min(t.Column, len(rest.Columns)-1)), rest.To())
	} else if w.PlaceAt(min(cursor, w.Text.Len())).Note != "" {
		cursor = max(0, cursor-1)
	}
	return WithoutNotes(t.State, w.result(cursor))
}

func (t TableState) formatCells(chosen func(table.Paragraph) bool, key, value string) Result {
	var edits []piece.Edit
	for _, p := range t.Paragraphs {
		if chosen(p) && p.Props.Get(key) != value {
			edits = append(edits, piece.Edit{From: p.From, To: p.To + 1, Key: key, Value: value})
		}
	}
	return t.formats(edits)
}

// SetHeader says whether the first row names the columns.
func (t TableState) SetHeader(on bool) Result {
	return t.formatCells(func(p table.Paragraph) bool { return p.Row == 0 }, schema.Header, map[bool]string{true: schema.On}[on])
}

// AlignColumn aligns every cell of the cursor's.
func (t TableState) AlignColumn(value string) Result {
	return t.formatCells(func(p table.Paragraph) bool { return p.Column == t.Column }, schema.Align, value)
}

// leaveTable is Enter where it makes a paragraph outside a table: at the very start of a text,
// and on an empty last line of the last cell.
func leaveTable(s State, pos int) (r Result, left bool) {
	place, w := s.PlaceAt(pos), s.writer()
	switch {
	case place.Table == "":
		return r, false
	case pos == 0 && !s.endsParagraph(0):
		w.insertParagraphs(0, paragraphsOf(piece.Props{}))
		return w.result(0), true
	case pos == 0 || s.LineStart(pos) != pos || !s.endsParagraph(pos) || s.PlaceAt(pos-1) != place || pos < s.Text.Len() && s.PlaceAt(pos+1).Table == place.Table:
		return r, false
	case pos < s.Text.Len() && s.endsParagraph(pos+1) && s.PlaceAt(pos+1) == (schema.Place{}): // there is an empty one already
		w.make(piece.Edit{From: pos, To: pos + 1})
	default:
		w.setNewline(pos, piece.Props{})
	}
	return w.result(pos), true
}
