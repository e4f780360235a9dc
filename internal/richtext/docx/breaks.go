package docx

import (
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// isBareBreak reports whether a block is a page break and nothing else, between two others. As a run in a paragraph of its
// own, that would need a line after a full page, and so leave a blank one. So it is written as a property of a paragraph.
func isBareBreak(all []blocks.Block, i int) bool {
	b := &all[i]
	if i == 0 || i == len(all)-1 || len(b.Spans) != 1 || b.Direct != (blocks.Format{}) || b.End != (piece.Props{}) {
		return false
	}
	above := all[i-1].Spans // after another break, the property would start no further page
	return b.Spans[0].Props == piece.Props{}.With(schema.Field, schema.PageBreak) && (len(above) == 0 || above[len(above)-1].Field() != schema.PageBreak)
}

// carriesBreak reports whether a block can have that property, and be read back as a break and itself.
func carriesBreak(b *blocks.Block) bool {
	return b.Kind == blocks.Paragraph && len(b.Spans) > 0 && len(b.Lists) == 0 && b.End == piece.Props{} &&
		paper.ContentsIn(b.Spans) < 0 && b.Spans[0].Field() != schema.PageBreak
}
