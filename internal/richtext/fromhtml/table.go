package fromhtml

import (
	"strconv"

	"golang.org/x/net/html"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
)

// A row has a cell for each column, or nil where one is merged or missing.
type row struct {
	node  *html.Node
	cells []*html.Node
}

func (r *reader) table(n *html.Node, c context) {
	if c.inPlace {
		r.lost.Add(foreign.LostNested)
		r.contents(n, c)
		return
	}
	for child := range n.ChildNodes() {
		if isTag(child, "caption") {
			r.node(child, c)
		}
	}
	rows, width := r.arrange(n)
	if width == 0 {
		return
	}
	if c.in != (blocks.Container{}) {
		r.lost.Add("the places of tables in lists and quotations")
		r.out.EndItem(c.in)
	}
	r.line.item, r.line.isItem = piece.Props{}, false
	grid, _ := r.out.Table(blocks.Container{}, isHeader(rows[0]))
	c = context{formats: c.formats, inPlace: true}
	for _, row := range rows {
		if r.pastLimit() != nil {
			return
		}
		grid.Row()
		inRow := r.inside(row.node, r.declarationsOf(row.node), c)
		for column := range max(width, len(row.cells)) {
			grid.Cell("", func(in blocks.Container) {
				if column < len(row.cells) && row.cells[column] != nil {
					inRow.in = in
					r.cell(row.cells[column], inRow)
				}
			})
		}
	}
}

// cell adds a paragraph even to an empty cell, so that it has its column's alignment.
func (r *reader) cell(n *html.Node, c context) {
	before := r.out.Len()
	r.node(n, c)
	if r.out.Len() == before {
		align := r.inside(n, r.declarationsOf(n), c).paragraph.Get(schema.Align)
		r.out.AddFormatted(c.in, piece.Props{}.With(schema.Align, align), nil, piece.Props{})
	}
}

func isHeader(first row) bool {
	named := false
	for i, cell := range first.cells {
		if isTag(cell, "td") && (i > 0 || cell.FirstChild != nil) { // the corner may be an empty plain cell
			return isTag(first.node.Parent, "thead")
		}
		named = named || cell != nil
	}
	return named
}

func spanOf(cell *html.Node, name string) int {
	n, _ := strconv.Atoi(attr(cell, name))
	return max(n, 1)
}

// arrange puts a table's cells in their columns, and returns the most that a row has, up to the model's limit.
func (r *reader) arrange(n *html.Node) (rows []row, width int) {
	for section := range n.ChildNodes() {
		var covered [table.MaxColumns]int // how many rows the cell above still takes
		for tr := range section.ChildNodes() {
			if !isTag(tr, "tr") || isTag(section, "caption") || len(rows)*width > MaxParagraphs {
				continue
			}
			cells := r.arrangeRow(tr, &covered)
			if len(cells) > table.MaxColumns {
				r.lost.Add(blocks.LostColumns)
			}
			rows, width = append(rows, row{tr, cells}), max(width, min(len(cells), table.MaxColumns))
		}
	}
	return rows, width
}

func (r *reader) arrangeRow(tr *html.Node, covered *[table.MaxColumns]int) (cells []*html.Node) {
	for cell := range tr.ChildNodes() {
		if !isTag(cell, "td") && !isTag(cell, "th") {
			continue
		}
		for len(cells) < len(covered) && covered[len(cells)] > 0 {
			cells = append(cells, nil)
		}
		across, down, from := spanOf(cell, "colspan"), spanOf(cell, "rowspan"), len(cells)
		if across > 1 || down > 1 {
			r.lost.Add(foreign.LostMerged)
		}
		cells = append(cells, cell)
		for column := from; column-from < across && column < len(covered); column++ {
			covered[column] = down
			if column > from {
				cells = append(cells, nil)
			}
		}
	}
	for column := range covered {
		covered[column] = max(covered[column]-1, 0)
	}
	return cells
}
