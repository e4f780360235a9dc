package render

import (
	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/piece"
	"quire/ui/internal/theme"
	"quire/ui/internal/view"
)

// drawProse draws a row of a paragraph with its formats.
func (r *row) drawProse(t *theme.Theme, paragraph piece.Props) {
	var props piece.Props
	look := t.Look(paragraph)
	for i := range r.Cells {
		c := &r.Cells[i]
		if c.Props != props {
			props, look = c.Props, t.Look(schema.Over(schema.Only(c.Props, schema.IsCharacter), paragraph))
		}
		if c.Kind == layout.Mark {
			r.put(c, c.Text, t.Mark)
		} else {
			r.put(c, c.Text, look)
		}
	}
	if r.Hyphenated {
		r.put(&layout.Cell{Col: r.Col(r.End), Width: 1}, "-", look)
	}
}

// drawMargin draws the bar of a quotation or of code, and the marker of a list's item.
func (r *row) drawMargin(v *view.View, t *theme.Theme, paragraph piece.Props) {
	edge := r.x + view.IndentStep*schema.IndentOf(paragraph)
	switch paragraph.Get(schema.Style) {
	case schema.Quotation:
		r.grid.Put(edge, r.y, "▎", 1, t.Marker)
	case schema.CodeBlock:
		r.grid.Put(edge, r.y, "│", 1, t.Gutter)
	}
	if list := paragraph.Get(schema.List); list != "" && r.First {
		marker := []string{"•", "◦", "▪"}[schema.IndentOf(paragraph)%3]
		if list == schema.Number {
			marker = v.ItemNumber(r.Start) + "."
		}
		end := r.x + r.Col(r.Start) - 1
		r.grid.Print(max(0, end-layout.Width(marker)), r.y, end, marker, t.Marker)
	}
}
