package blocks

import (
	"slices"

	"quire/internal/richtext/schema"
)

// Structure returns blocks as CommonMark divides and nests them. The
// lines of a paragraph, of a code block or of a block of source become one block,
// with a LineBreak span between them. Empty lines of a paragraph are left out. So
// are empty blocks, except list items, headings and code. The blocks must be those of the body, or of one footnote.
func Structure(all []Block) []Block { return inTables(all, structure) }

func structure(rest []Block) (blocks []Block) {
	for len(rest) > 0 {
		b := rest[0]
		b.Item, b.Spans = isKnownItem(b.Effective), slices.Clone(b.Spans)
		for rest = rest[1:]; len(rest) > 0 && continuesBlock(b, rest[0]); rest = rest[1:] {
			if b.IsVerbatim() || len(b.Spans) > 0 && len(rest[0].Spans) > 0 {
				b.Spans = append(b.Spans, Span{Text: LineBreak})
			}
			b.Spans = append(b.Spans, rest[0].Spans...)
		}
		if !b.IsEmpty() || b.IsDelimited() {
			blocks = append(blocks, b)
		}
	}
	nestStrictly(blocks)
	return blocks
}

func isKnownItem(f Format) bool {
	return f.ListKind() == schema.Bullet || f.ListKind() == schema.Number
}

// continuesBlock reports whether next is a further line of the block that starts with first.
func continuesBlock(first, next Block) bool {
	a, b := first.Effective, next.Effective
	indent := a.Indent()
	if first.Item {
		indent++
	}
	if isKnownItem(b) || b.Indent() != indent || !a.same(b, schema.Style) || !a.same(b, schema.Quote) || !a.same(b, schema.QuoteGroup) {
		return false
	}
	if first.IsVerbatim() {
		return a.same(b, schema.Group) && a.same(b, schema.Language)
	}
	return b.followsLineBreak() && HeadingLevel(first.Style) == 0
}
