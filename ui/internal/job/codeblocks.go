package job

import (
	"quire/internal/richtext/schema"
	"quire/internal/text/syntax"
	"quire/piece"
)

// blockReach is how far beyond a window a code block is followed.
const blockReach = 32 << 10

// codeBlocks returns those of a formatted text that reach into the bytes [from, to).
func codeBlocks(text piece.Text, from, to int) (blocks []syntax.Block) {
	isCode := func(p schema.Paragraph) bool { return p.Props.Get(schema.Style) == schema.CodeBlock }
	joins := func(above, below schema.Paragraph) bool {
		return isCode(above) && isCode(below) && above.Place() == below.Place() &&
			above.Props.Get(schema.Language) == below.Props.Get(schema.Language) && above.Props.Get(schema.Group) == below.Props.Get(schema.Group)
	}
	p := schema.ParagraphAt(text, from)
	for p.From > max(0, from-blockReach) && joins(schema.ParagraphAt(text, p.From-1), p) {
		p = schema.ParagraphAt(text, p.From-1)
	}
	for above := (schema.Paragraph{}); p.From < to+blockReach; above, p = p, schema.ParagraphAt(text, p.To+1) {
		switch end := min(p.To+1, text.Len(), to+blockReach); {
		case joins(above, p):
			blocks[len(blocks)-1].To = end
		case p.From >= to:
			return blocks
		case isCode(p):
			blocks = append(blocks, syntax.Block{Language: p.Props.Get(schema.Language), From: max(p.From, from-2*blockReach), To: end})
		}
		if p.To == text.Len() {
			break
		}
	}
	return blocks
}
