package blocks

import (
	"slices"
	"strconv"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
)

// Notes parts the paragraphs of the footnotes, by their ids, from the others.
func (d Document) Notes() (body []Block, notes map[string][]Block) {
	for i, b := range d.Blocks {
		switch id := b.Direct.Place().Note; {
		case id == "" && notes == nil:
			body = d.Blocks[: i+1 : i+1]
		case id == "":
			body = append(body, b)
		case notes == nil:
			notes = map[string][]Block{id: {b}}
		default:
			notes[id] = append(notes[id], b)
		}
	}
	return body, notes
}

// inTables makes one block of the paragraphs of each table. It gives those of each cell, and
// each stretch between tables, to a view.
func inTables(rest []Block, view func([]Block) []Block) (all []Block) {
	outside := 0
	for i := range rest {
		if rest[i].Direct.Place().Table == "" || i == 0 || rest[i-1].Direct.Place().Table == "" {
			outside++
		}
	}
	if slices.ContainsFunc(rest, func(b Block) bool { return b.Direct.Place().Table != "" }) {
		all = make([]Block, 0, outside)
	}
	for len(rest) > 0 {
		id, n := rest[0].Direct.Place().Table, 1
		for n < len(rest) && rest[n].Direct.Place().Table == id {
			n++
		}
		switch {
		case id != "":
			all = append(all, tableOf(rest[:n], view))
		case all == nil:
			all = view(rest[:n])
		default:
			all = append(all, view(rest[:n])...)
		}
		rest = rest[n:]
	}
	return all
}

func tableOf(paragraphs []Block, view func([]Block) []Block) Block {
	cells := make([]schema.Cell, len(paragraphs))
	for i, b := range paragraphs {
		cells[i] = b.Direct.Place().Cell
	}
	t := Block{Kind: Table, Style: schema.Body, Header: paragraphs[0].Direct.props.Get(schema.Header) == schema.On}
	for _, row := range table.Arrange(cells).Cells {
		made := make([]Cell, len(row))
		for i, numbers := range row {
			var own []Block
			for _, n := range numbers {
				own = append(own, paragraphs[n])
			}
			made[i] = view(own)
			if len(made[i]) == 0 && len(own) > 0 {
				made[i] = NewCell(own[0].Direct.Alignment(), nil)
			} else if len(made[i]) == 0 {
				made[i] = NewCell("", nil)
			}
		}
		t.Rows = append(t.Rows, made)
	}
	return t
}

// A TableBuilder adds the cells of a table, row by row.
type TableBuilder struct {
	b      *Builder
	cell   schema.Cell
	header bool
	rows   int
	next   int // the column
}

// Table starts a table, at the top level. It reports false inside anything else, where the model has none.
// With header, its first row names the columns.
func (b *Builder) Table(parent Container, header bool) (*TableBuilder, bool) {
	if parent != (Container{}) {
		return nil, false
	}
	b.tables++
	return &TableBuilder{b: b, cell: schema.Cell{Table: "t" + strconv.Itoa(b.tables)}, header: header}, true
}

// Row starts the next row.
func (t *TableBuilder) Row() {
	t.rows, t.next = t.rows+1, 0
	t.cell.Row = strconv.Itoa(t.rows)
}

// Cell adds the next cell, with the blocks that fill adds. Those past [table.MaxColumns] join the last.
func (t *TableBuilder) Cell(alignment Alignment, fill func(in Container)) {
	t.cell.Column = table.ColumnID(min(t.next, table.MaxColumns-1))
	t.next++
	in := Container{place: piece.Props{}.With(schema.InCell, t.cell.String()).With(schema.Align, string(alignment))}
	if t.header && t.rows == 1 {
		in.place = in.place.With(schema.Header, schema.On)
	}
	t.b.fill(in, fill)
}

// AddNote adds the paragraphs of a footnote. Call it after the last block of the body.
func (b *Builder) AddNote(id string, fill func(in Container)) {
	b.fill(Container{place: piece.Props{}.With(schema.InNote, id)}, fill)
}

func (b *Builder) fill(in Container, fill func(Container)) {
	before := b.Len()
	fill(in)
	if b.Len() == before {
		b.add(in, piece.Props{}, nil)
	}
}
