package fromdocx

import (
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/table"
)

// A member is a row or a cell, with the changes that it is under and the markers that come before it.
type member struct {
	*node
	context context
	markers []*node
}

// members returns the rows of a table or the cells of a row, which content controls may wrap, and the markers after the last.
func members(parent *node, name string, c context) (found []member, markers []*node) {
	var walk func(*node, context)
	walk = func(parent *node, c context) {
		for _, n := range parent.children {
			switch {
			case n.name == name:
				found, markers = append(found, member{n, c.marked(n.child(name + "Pr")), markers}), nil
			case n.isProperties():
			case len(n.children) == 0:
				markers = append(markers, n)
			default:
				walk(n, c.under(n))
			}
		}
	}
	walk(parent, c)
	return found, markers
}

func (r *reader) markers(markers []*node) {
	r.line.spans = nil
	for _, n := range markers {
		r.marker(n)
	}
}

func spanOf(properties *node, name string, least int) int {
	return min(max(number(properties.val(name), least), least), table.MaxColumns)
}

func (r *reader) table(n *node, c context) {
	rows, after := members(n, "tr", c)
	width := 0
	for _, row := range rows {
		cells, _ := members(row.node, "tc", c)
		columns := spanOf(row.child("trPr"), "gridBefore", 0)
		for _, cell := range cells {
			columns += spanOf(cell.child("tcPr"), "gridSpan", 1)
		}
		width = max(width, columns)
	}
	if width == 0 {
		return
	} else if width > table.MaxColumns {
		r.lost.Add(blocks.LostColumns)
	}
	if caption := n.child("tblPr").val("tblCaption"); caption != "" {
		r.lost.Add("the descriptions of tables")
	}
	grid, ok := r.out.Table(c.in, r.hasHeader(n.child("tblPr"), rows[0].node))
	if !ok {
		r.lost.Add(foreign.LostNested)
	}
	for i, row := range rows {
		r.markers(row.markers)
		r.row(grid, row, min(width, table.MaxColumns), i == 0)
	}
	r.markers(after)
	r.story.lists = openLists{}
}

// hasHeader reports whether the first row repeats on each page, or the table's style marks it out.
func (r *reader) hasHeader(tblPr, first *node) bool {
	look := tblPr.child("tblLook")
	return first.child("trPr").child("tblHeader").isOn() || isTrue(look.attr("firstRow")) && r.styles.tableHeaders[tblPr.val("tblStyle")]
}

// row adds a row to a grid, padded to a width. With no grid, it adds the cells' paragraphs alone.
func (r *reader) row(grid *blocks.TableBuilder, row member, width int, isFirst bool) {
	cells, after := members(row.node, "tc", row.context)
	column := 0
	pad := func(to int) {
		for ; grid != nil && column < min(to, width) && !r.failed(); column++ {
			grid.Cell("", func(in blocks.Container) { r.emptyCell(in, row.context) })
		}
	}
	if grid != nil {
		grid.Row()
	}
	pad(spanOf(row.child("trPr"), "gridBefore", 0))
	for _, cell := range cells {
		r.markers(cell.markers)
		r.story.lists = openLists{}
		tcPr := cell.child("tcPr")
		if grid == nil {
			r.blocks(cell.node, cell.context)
			continue
		}
		span := spanOf(tcPr, "gridSpan", 1)
		if span > 1 || tcPr.child("vMerge") != nil || tcPr.child("hMerge") != nil {
			r.lost.Add(foreign.LostMerged)
		}
		if !isFirst && colourOf(tcPr.child("shd").attr("fill"), true) != "" {
			r.lost.Add("the shading of cells")
		}
		grid.Cell("", func(in blocks.Container) {
			before := r.out.Len()
			cell.context.in = in
			r.blocks(cell.node, cell.context)
			if r.out.Len() == before {
				r.emptyCell(in, cell.context)
			}
		})
		column++
		pad(column + span - 1)
	}
	pad(width)
	r.markers(after)
}

func (r *reader) emptyCell(in blocks.Container, c context) {
	c.in = in
	r.paragraph(&node{}, c)
}
