package editing

import (
	"errors"
	"slices"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
)

// Why lines cannot be moved.
var (
	errNoRow  = errors.New("there is no row to change places with")
	errHeader = errors.New("the header row stays first")
	errPlaces = errors.New("a line cannot be moved into or out of a cell or a footnote")
)

// Move is [State.MoveLines] for any text. At the edge of a cell it moves whole rows, and paragraphs pass a table in one step.
func Move(s State, down bool) (Result, error) {
	if !s.Rich || !crossesPlaces(s, down) {
		return s.MoveLines(down), nil
	}
	blocks := s.blocks()
	b := blocks[0]
	first, last := s.PlaceAt(b.from), s.PlaceAt(b.end)
	if len(blocks) > 1 || first.Table != last.Table || first.Note != "" || last.Note != "" {
		return Result{}, errPlaces
	}
	if t, inside := InTable(s, b.from); inside && b.end <= t.To() {
		return t.moveRows(t.Paragraphs[t.Index(b.end)].Row, down)
	}
	t := table.At(s.Text, b.beyond(down))
	if t == nil || first.Table != "" {
		return Result{}, errPlaces
	}
	return passTable(s, b, t, down), nil
}

// beyond returns a position in the line above a block, or below.
func (b block) beyond(down bool) int {
	if down {
		return b.next
	}
	return max(0, b.from-1)
}

func crossesPlaces(s State, down bool) bool {
	return slices.ContainsFunc(s.blocks(), func(b block) bool {
		place := s.PlaceAt(b.beyond(down))
		return place != s.PlaceAt(b.from) || place != s.PlaceAt(b.end)
	})
}

// passTable moves the block and not the table, which may be large and have peers in it.
func passTable(s State, b block, t *table.Table, down bool) Result {
	var paragraphs []schema.Paragraph
	var parts []piece.Text
	for at := b.from; at <= b.end; at = s.paragraphEnd(at) {
		p := schema.ParagraphAt(s.Text, at)
		paragraphs, parts = append(paragraphs, p), append(parts, withNewline(s.Text, p))
	}
	w, moved, by := s.writer(), Join(parts, ""), t.From()-b.from
	if down {
		w.insertParagraphs(t.To()+1, moved)
		by = t.To() - b.end
	}
	for _, p := range slices.Backward(paragraphs) {
		w.deleteParagraph(p)
	}
	if !down {
		w.insertParagraphs(t.From(), moved)
	}
	return Result{w.edits, s.shifted([]block{b}, []int{by}, w.Text.Len())}
}

// withNewline returns a paragraph with a newline of its own, which the last of a text lacks.
func withNewline(text piece.Text, p schema.Paragraph) piece.Text {
	return Join([]piece.Text{text.Slice(p.From, p.To), paragraphsOf(p.Props)}, "")
}

// moveRows swaps the rows from the cursor's to another with their neighbour. As with lines, it is that one which is
// really moved. It gets a new id, or while the move is a suggestion, the old row would own its cells.
func (t TableState) moveRows(last int, down bool) (Result, error) {
	top, bottom := min(t.Row, last), max(t.Row, last)
	other := top - 1
	if down {
		other = bottom + 1
	}
	if other < 0 || other == len(t.Rows) {
		return Result{}, errNoRow
	} else if min(top, other) == 0 && t.HasHeader() {
		return Result{}, errHeader
	}
	var parts []piece.Text
	var old []schema.Paragraph
	for _, p := range t.Paragraphs {
		if p.Row == other {
			old = append(old, p.Paragraph)
			parts = append(parts, inCell(withNewline(t.Text, p.Paragraph), schema.Cell{Table: t.ID, Row: newID(t.State, 0), Column: p.Place().Column}, false))
		}
	}
	at, _ := rowSpan(t.Table, top)
	if !down {
		_, end := rowSpan(t.Table, bottom)
		at = end + 1
	}
	w, moved := t.writer(), Join(parts, "")
	w.insertParagraphs(at, moved)
	for _, p := range slices.Backward(old) {
		if p.From >= at {
			p.From, p.To = p.From+moved.Len(), p.To+moved.Len()
		}
		w.deleteParagraph(p)
	}
	selections := slices.Clone(t.Selections)
	for _, e := range w.edits {
		for i, sel := range selections {
			selections[i] = Selection{Anchor: e.Map(sel.Anchor, down), Head: e.Map(sel.Head, down)}
		}
	}
	return Result{w.edits, selections}, nil
}

// inCell returns whole paragraphs as those of a cell.
func inCell(text piece.Text, cell schema.Cell, header bool) piece.Text {
	place := piece.Props{}.With(schema.InCell, cell.String())
	if header {
		place = place.With(schema.Header, schema.On)
	}
	return restyled(text, 0, text.Len(), place, schema.IsPlaceKey)
}

// pastedCells is a text that is all one table.
type pastedCells struct {
	*table.Table
	text  piece.Text // every paragraph has its newline
	ended bool       // the last had that when it was copied
}

// areRowsFor reports whether the cells were taken as whole rows, and so are not to be written over a table's.
func (c pastedCells) areRowsFor(t TableState) bool {
	first, last := c.Paragraphs[0], c.Paragraphs[len(c.Paragraphs)-1]
	start, _ := rowSpan(t.Table, t.Row)
	atStart := t.Selections[0].From() == start
	switch {
	case c.ID == outsideTable:
		return false
	case c.ID != t.ID:
		return c.ended && len(c.Paragraphs) > 1 && first.Column == 0 && last.Column == len(c.Columns)-1
	case c.ended && !slices.Contains(t.Rows, c.Rows[0]): // they were cut, and perhaps lack cells that nobody made
		return true
	case first.Place().Column != t.Columns[0]:
		return false
	}
	lacking := len(t.Columns) - 1 - slices.Index(t.Columns, last.Place().Column)
	if c.ended && lacking == 0 {
		return atStart || len(t.Columns) > 1
	}
	// A selection that stops at the end of a row, as it must if that ends the text, lacks the newline, and with it an
	// empty last cell. Cutting it leaves the row empty, and that is to be filled again.
	return (lacking == 0 || lacking == 1 && c.ended) && len(c.Columns) > 1 && atStart && t.overwritten(c) > 0
}

// overwritten counts the cells with words that filling from the cursor's would replace.
func (t TableState) overwritten(c pastedCells) int {
	cells := map[[2]int]bool{}
	for _, p := range t.Paragraphs {
		row, column := p.Row-t.Row, p.Column-t.Column
		if p.From < p.To && row >= 0 && row < len(c.Rows) && column >= 0 && column < len(c.Columns) && len(c.Cells[row][column]) > 0 {
			cells[[2]int{row, column}] = true
		}
	}
	return len(cells)
}

// insertRows puts copied rows above the cursor's, or below it. They replace whole rows that are selected.
func (t TableState) insertRows(c pastedCells, below bool) Result {
	w, row, start := t.writer(), t.Row, t.From()
	own := c.ID == t.ID && !slices.ContainsFunc(c.Columns, func(id string) bool { return !slices.Contains(t.Columns, id) })
	selected := t.Selections[0]
	replaces := takesRow(t.State, t.Table, selected.From(), selected.From(), selected.To()) && selected.To() < t.Text.Len()
	for !own && len(t.Columns) < len(c.Columns) {
		t.Column, replaces = len(t.Columns)-1, false
		w.do(t.AddColumn(true))
		w.Seed++
		t, _ = InTable(w.State, start)
	}
	at, end := rowSpan(t.Table, row)
	if below {
		at = end + 1
	}
	header := at == start && (t.HasHeader() || c.HasHeader())
	if header {
		w.do(t.SetHeader(false))
	}
	parts := make([]piece.Text, len(c.Paragraphs))
	for i, p := range c.Paragraphs {
		cell := schema.Cell{Table: t.ID, Row: newID(w.State, p.Row), Column: t.Columns[p.Column]}
		if own {
			cell.Column = c.Columns[p.Column]
		}
		parts[i] = inCell(c.text.Slice(p.From, p.To+1), cell, header && p.Row == 0)
	}
	rows := Join(parts, "")
	w.insertParagraphs(at, rows)
	if replaces && !below {
		w.Selections = []Selection{{Anchor: selected.From() + rows.Len(), Head: selected.To() + rows.Len()}}
		w.do(w.Type(""))
	}
	return w.result(at + rows.Len())
}

// tableAbove returns the last row of the table that the cells were taken from, if the cursor is just after that, and they are
// only some of its rows. There is no row below the last at whose start they could be pasted.
func (c pastedCells) tableAbove(s State) (t TableState, found bool) {
	sel := s.Selections[0]
	if !sel.Empty() || sel.Head == 0 || c.ID == outsideTable || !c.ended || s.PlaceAt(sel.Head) != (schema.Place{}) || s.PlaceAt(sel.Head-1).Table != c.ID {
		return t, false
	}
	t, _ = InTable(s, sel.Head-1)
	t.Row = len(t.Rows) - 1
	return t, !slices.Equal(t.Rows, c.Rows) && c.areRowsFor(t)
}
