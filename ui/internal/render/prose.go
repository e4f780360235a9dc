package render

import (
	"strings"

	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/piece"
	"quire/ui/internal/screen"
	"quire/ui/internal/theme"
	"quire/ui/internal/view"
)

// drawProse draws a row of a paragraph with its formats.
func (r *row) drawProse(t *theme.Theme, paragraph piece.Props) {
	var props piece.Props
	if r.header {
		paragraph = paragraph.With(schema.Bold, schema.On)
	}
	look, script := t.Look(paragraph), ""
	for i := range r.Cells {
		c := &r.Cells[i]
		if c.Props != props {
			props, look = c.Props, t.Look(schema.Over(schema.Only(c.Props, schema.IsCharacter), paragraph))
			script = props.Get(schema.Script)
		}
		switch {
		case c.Kind == layout.Mark:
			r.put(c, c.Text, t.Mark)
		case c.Kind == layout.Label && props.Get(schema.Field) == schema.PageBreak:
			r.grid.Print(r.x+c.Col, r.y, r.right, c.Text, t.Gutter)
		case c.Kind == layout.Label:
			r.grid.Print(r.x+c.Col, r.y, r.right, c.Text, t.Marker)
		case script == schema.Super || script == schema.Sub: // a terminal cannot raise a letter
			r.put(c, scripted(c.Text, script == schema.Super), screen.Style{Attr: screen.Dim}.Over(look))
		default:
			r.put(c, c.Text, look)
		}
	}
	if r.Hyphenated {
		r.put(&layout.Cell{Col: r.Col(r.End), Width: 1}, "-", look)
	}
}

// drawMargin draws the bar of a quotation or of code, the marker of a list's item, and a footnote's number.
func (r *row) drawMargin(v *view.View, t *theme.Theme, paragraph piece.Props) {
	edge := r.x + r.cell[0] + view.IndentStep*schema.IndentOf(paragraph)
	if note := schema.PlaceOf(paragraph).Note; note != "" {
		r.drawNoteMargin(v, t, note)
		edge += view.IndentStep
	}
	if r.cell[1] > 0 && edge >= r.x+r.Col(r.Start) { // its cell has no room for one
		return
	}
	switch paragraph.Get(schema.Style) {
	case schema.Quotation:
		r.grid.Put(edge, r.y, "▎", 1, t.Marker)
	case schema.CodeBlock:
		r.grid.Put(edge, r.y, "│", 1, t.Gutter)
	}
	if list := paragraph.Get(schema.List); list != "" && r.First {
		marker := []string{"•", "◦", "▪"}[schema.IndentOf(paragraph)%3]
		if list == schema.Number {
			marker = v.Prose().ItemNumber(r.Start) + "."
		}
		if box := map[string]string{schema.ToDo: "☐", schema.Done: "☑"}[paragraph.Get(schema.Task)]; box != "" {
			marker = box
		}
		end := r.x + r.Col(r.Start) - 1
		r.grid.Print(max(0, end-layout.Width(marker)), r.y, end, marker, t.Marker)
	}
}

func (r *row) drawNoteMargin(v *view.View, t *theme.Theme, note string) {
	if !r.First || v.Prose().NoteAt(r.Start-1) == note {
		return
	}
	number, end := v.Prose().NoteNumber(note), r.x+view.IndentStep-1
	r.grid.Print(max(0, end-layout.Width(number)), r.y, min(end, r.right), number, t.Marker)
	if v.Prose().StartsNotes(r.Start) && r.y > v.Area.Y {
		r.grid.Print(r.x, r.y-1, r.right, strings.Repeat("─", 16), t.Gutter)
	}
}
