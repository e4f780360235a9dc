package fromhtml

import (
	"slices"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A line is the paragraph that is being read. It starts with its first word, so that
// the spaces between tags make none.
type line struct {
	spans   []blocks.Span
	context context     // of its first span
	space   blocks.Span // one that counts only if a word follows
	item    piece.Props // makes it an item of a list that is not nested in the page
	isItem  bool        // it is the first paragraph of an item

	startsNote bool

	afterCode int // the number of blocks when a block of code last ended
	codeGroup string
}

func isSpace(c rune) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f' }

func (r *reader) text(text string, c context) {
	if c.keepsSpaces {
		for part := range strings.Lines(strings.ReplaceAll(text, "\r", "")) {
			r.emit(blocks.Span{Text: strings.TrimSuffix(part, "\n")}, c)
			if strings.HasSuffix(part, "\n") {
				r.lineBreak(c)
			}
		}
		return
	}
	words := strings.Join(strings.FieldsFunc(text, isSpace), " ")
	if strings.TrimLeftFunc(text, isSpace) != text {
		r.space(c)
	}
	r.emit(blocks.Span{Text: words}, c)
	if strings.TrimRightFunc(text, isSpace) != text {
		r.space(c)
	}
}

func (r *reader) space(c context) {
	if last := len(r.line.spans) - 1; last >= 0 && r.line.spans[last].Text != blocks.LineBreak && r.line.space.Text == "" {
		r.line.space = blocks.Span{Text: " ", Props: r.formatsIn(c)}
	}
}

func (r *reader) lineBreak(c context) {
	r.line.space = blocks.Span{}
	c.formats = piece.Props{}
	r.emit(blocks.Span{Text: blocks.LineBreak}, c)
}

func (r *reader) formatsIn(c context) piece.Props {
	var style piece.Props
	if r.own { // other pages turn bold off in headings, which they mark out by size
		style = r.styles[c.paragraph.Get(schema.Style)]
	}
	props := foreign.WithoutNeedlessOff(c.formats, style)
	if !r.own {
		props = foreign.Legible(props, style, &r.lost)
	}
	if props.Get(schema.Link) != "" {
		return foreign.WithoutLinkLooks(props)
	}
	return props
}

func (r *reader) emit(s blocks.Span, c context) {
	if s.Text == "" || r.pastLimit() != nil {
		return
	}
	if len(r.line.spans) == 0 {
		r.line.context = c
	} else if r.line.space.Text != "" {
		r.line.spans = append(r.line.spans, r.line.space)
	}
	s.Props = schema.Over(s.Props, r.formatsIn(c))
	r.made += len(s.Text) + len(s.Link()) + len(c.paragraph.Get(schema.Language))
	r.line.spans, r.line.space = append(r.line.spans, s), blocks.Span{}
}

// endParagraph adds the paragraph that is being read, if it has anything.
func (r *reader) endParagraph() {
	l := &r.line
	if len(l.spans) == 0 {
		return
	}
	spans, props := l.spans, l.context.paragraph
	if spans[len(spans)-1].Text == blocks.LineBreak { // a browser shows no line after it
		spans = spans[:len(spans)-1]
	}
	if l.startsNote {
		foreign.TrimStart(spans)
	}
	if l.item != (piece.Props{}) {
		props = schema.Over(l.item, props.With(schema.Indent, ""))
	}
	if l.isItem && props.Get(schema.Task) == "" {
		props = props.With(schema.Task, foreign.CutBox(spans))
	}
	if strings.Trim(blocks.TextOf(spans), "\u00a0") == "" { // how Word writes an empty paragraph
		spans = nil
	}
	for r.pastLimit() == nil {
		at := slices.IndexFunc(spans, func(s blocks.Span) bool { return s.Text == blocks.LineBreak })
		if at < 0 {
			r.out.AddFormatted(l.context.in, props, spans, piece.Props{})
			break
		}
		r.out.AddFormatted(l.context.in, props, spans[:at], piece.Props{})
		spans, props = spans[at+1:], nextLine(props)
	}
	l.spans, l.space, l.item, l.isItem, l.startsNote = nil, blocks.Span{}, piece.Props{}, false, false
}

// nextLine returns the properties of a further line of a paragraph.
func nextLine(props piece.Props) piece.Props {
	if props.Get(schema.List) != "" {
		props = withDepth(props, schema.IndentOf(props)+1).With(schema.List, "").With(schema.Start, "")
	}
	if props.Get(schema.Style) != schema.CodeBlock {
		props = props.With(schema.LineBreak, schema.On)
	}
	return props.With(schema.Task, "")
}
