package html

import (
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/schema"
)

func (w *writer) table(b *blocks.Block) {
	w.WriteString("<table" + w.direction(b) + ">\n")
	for i, row := range b.Rows {
		start, tag, end := "<tr>", "td", "</tr>\n"
		if i == 0 && b.Header {
			start, tag, end = "<thead><tr>", "th", "</tr></thead>\n"
		}
		w.WriteString(start)
		for column, cell := range row {
			w.cell(tag, w.scripts.LinedUp(b, column, cell))
		}
		w.WriteString(end)
	}
	w.WriteString("</table>\n")
}

// cell writes one. A single plain paragraph needs no element of its own.
func (w *writer) cell(tag string, cell blocks.Cell) {
	b := &cell[0]
	plain := b.Kind == blocks.Paragraph && b.Style == schema.Body && !w.redefined[b.Style] && !b.Item && b.Effective.Indent() == 0
	if len(cell) == 1 && plain && paper.ContentsIn(b.Spans) < 0 {
		w.WriteString("<" + tag + w.direction(b) + styleAttribute(formatCSS(b.Direct)) + ">")
		w.spans(b)
	} else {
		w.WriteString("<" + tag + ">")
		w.flow(cell)
	}
	w.WriteString("</" + tag + ">")
}
