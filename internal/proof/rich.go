package proof

import (
	"quire/internal/richtext/schema"
	"quire/piece"
)

// richProse returns the bytes from start on, with code hidden, and paragraphs too unless they are wanted.
func (p Passage) richProse(start int, wanted func(paragraph piece.Props) bool) []byte {
	data, sheet := p.read(start, p.To+padding), schema.SheetOf(p.Text)
	for at, end := start, start+len(data); at < end; {
		paragraph := schema.ParagraphAt(p.Text, at)
		props, to := sheet.Paragraph(paragraph.Props), min(paragraph.To, end)
		style := props.Get(schema.Style)
		hidden := style == schema.CodeBlock || style == schema.SourceStyle || !wanted(props)
		for run := range p.Text.Runs(at, to) {
			if hidden || schema.Over(run.Props, props).Get(schema.Code) == schema.On || run.Props.Get(schema.Source) == schema.On {
				blank(data[run.From-start : run.To-start])
			}
		}
		at = to + 1
	}
	return data
}

// JustifiedWords is Words for the justified paragraphs of a formatted text.
func (p Passage) JustifiedWords() []Word {
	start := max(0, p.From-padding)
	return p.wordsOf(p.richProse(start, func(props piece.Props) bool { return props.Get(schema.Align) == schema.Justify }), start)
}

// HasJustified reports whether the passage may reach into a justified paragraph. It reads no byte.
func (p Passage) HasJustified() bool {
	sheet, byStyle := schema.SheetOf(p.Text), map[string]bool{}
	for run := range p.Text.Runs(schema.ParagraphAt(p.Text, p.From).From, p.To) {
		style, align := run.Props.Get(schema.Style), run.Props.Get(schema.Align)
		if _, known := byStyle[style]; !known {
			byStyle[style] = sheet.Paragraph(piece.Props{}.With(schema.Style, style)).Get(schema.Align) == schema.Justify
		}
		if align == schema.Justify || align == "" && byStyle[style] {
			return true
		}
	}
	return false
}
