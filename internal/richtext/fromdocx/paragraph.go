package fromdocx

import (
	"cmp"
	"slices"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A context is what an element inherits from those around it.
type context struct {
	in       blocks.Container
	formats  piece.Props
	link     string
	font     string
	inserted *node // the element that tracks the change
	deleted  *node
	reformat *node
	changes  piece.Props // the formats after reformat
}

// under returns the context inside an element, which differs if that tracks a change.
func (c context) under(n *node) context {
	switch n.name {
	case "ins", "moveTo", "cellIns":
		c.inserted = n
	case "del", "moveFrom", "cellDel":
		c.deleted = n
	}
	return c
}

// marked returns the context of a paragraph's mark, a row or a cell, given its properties.
func (c context) marked(properties *node) context {
	for _, n := range properties.elements() {
		c = c.under(n)
	}
	return c
}

// A line is the paragraph that is being read.
type line struct {
	style      *style
	spans      []blocks.Span
	boxes      []textBox // to be read after it
	bookmarks  []string  // those that have started since its last span
	hasControl bool      // a check box
	isRule     bool
	inContents bool
	startsNote bool
}

func (r *reader) paragraph(p *node, c context) {
	pPr := p.child("pPr")
	change := pPr.child("pPrChange")
	props, s, it := r.paragraphFormats(pPr)
	newProps := props
	if change != nil {
		props, s, it = r.paragraphFormats(change.child("pPr"))
	}
	oldProps := props
	if blocks.HeadingLevel(s.name) > 0 {
		r.endContents() // a table of contents that is never closed must not take the text with it
	}
	r.line = line{style: s, inContents: r.isInContents()}
	breaks := pPr.child("pageBreakBefore").isOn() && !r.onNewPage // LibreOffice says both before a table
	if breaks {
		r.emit(blocks.Object(schema.Field, schema.PageBreak, piece.Props{}), c)
	}
	if isNumberedHeading(s, it) {
		it.next()
		r.lost.Add("the automatic numbers of headings (they became text)")
		r.write(it.label()+" ", c)
	}
	r.inlines(p, c)
	if section := pPr.child("sectPr"); section != nil {
		r.lost.Add("sections with page layouts of their own")
	}
	l := r.line
	switch borders := pPr.child("pBdr"); {
	case len(l.spans) == 0 && (l.inContents || s.wordName == "table end"):
	case len(l.spans) == 0 && (l.isRule || s.wordName == "horizontal line" || hasBorder(borders, "bottom") && !hasBorder(borders, "left")):
		r.story.lists = openLists{}
		r.out.AddSource(c.in, foreign.Rule)
	default:
		end := r.review.marks(c.marked(pPr.child("rPr")))
		end = end.With(blocks.Formatted, r.reformatted(change, oldProps, newProps))
		if breaks && len(l.spans) > 1 && l.spans[0].Field() == schema.PageBreak && props.Get(schema.List) == "" && c.in == (blocks.Container{}) {
			// It is a paragraph of its own, as the editor makes it, unless that would part a list or add to a cell.
			r.addLines(c.in, r.enter(piece.Props{}, item{}), l.spans[:1], schema.Only(l.spans[0].Props, blocks.IsReviewKey))
			l.spans = l.spans[1:]
		}
		r.addLines(c.in, r.enter(l.takeBox(props), it), l.spans, end)
	}
	r.onNewPage = len(l.spans) > 0 && l.spans[len(l.spans)-1].Field() == schema.PageBreak
	r.line.spans = nil
	for _, box := range l.boxes {
		r.aside(r.story.part, box.content, box.context)
	}
}

func hasBorder(borders *node, side string) bool {
	return borders.child(side).isOn() && borders.val(side) != "nil"
}

// takeBox makes a task of an item that starts with a box, and of any paragraph that starts with a check box.
func (l line) takeBox(props piece.Props) piece.Props {
	if l.startsNote {
		foreign.TrimStart(l.spans)
	}
	isItem := props.Get(schema.List) != ""
	if !isItem && !l.hasControl || props.Get(schema.Task) != "" {
		return props
	}
	task := foreign.CutBox(l.spans)
	if task != "" && !isItem {
		props = props.With(schema.List, schema.Bullet)
	}
	return props.With(schema.Task, task)
}

func isNumberedHeading(s *style, it item) bool {
	return it.list != nil && it.fromStyle && blocks.HeadingLevel(s.name) > 0 && it.kind() == schema.Number
}

// paragraphFormats returns the properties that a w:pPr gives, with its style and its place in a list.
func (r *reader) paragraphFormats(pPr *node) (piece.Props, *style, item) {
	s := r.styles.paragraphStyle(pPr.val("pStyle"))
	props := withAlignment(piece.Props{}.With(schema.Style, s.name), pPr)
	isLeftAlready := cmp.Or(s.looks.Get(schema.Align), schema.Left) == schema.Left && s.name != schema.Title && !pPr.child("bidi").isOn()
	if !r.styles.meansLeft && isLeftAlready && props.Get(schema.Align) == schema.Left {
		props = props.With(schema.Align, "")
	}
	if level := number(pPr.val("outlineLvl"), -1); s.name == "" && 0 <= level && level < 9 {
		props = props.With(schema.Style, schema.Heading(min(level+1, 6)))
	}
	it := r.numbering.itemOf(pPr, s)
	switch {
	case isNumberedHeading(s, it):
	case it.list != nil && it.kind() != "":
		props = props.With(schema.List, it.kind()).With(schema.Indent, count(it.depth)).With(schema.Task, it.task())
	case it.list != nil && !it.fromStyle && blocks.HeadingLevel(s.name) == 0:
		props = props.With(schema.Indent, count(it.depth+1))
	default:
		steps := r.styles.steps(indentOf(pPr, s.indent))
		if steps != r.styles.steps(s.indent) || s.name == "" && s.id != r.styles.defaultID {
			props = props.With(schema.Indent, count(steps-ownIndent(s.name)))
		}
	}
	return props, s, it
}

// addLines adds a paragraph, as one block for each of its lines.
func (r *reader) addLines(in blocks.Container, props piece.Props, spans []blocks.Span, end piece.Props) {
	for !r.failed() {
		r.made += len(props.Get(schema.Style)) + len(end.Get(blocks.Commented))
		at := slices.IndexFunc(spans, func(s blocks.Span) bool { return s.Text == blocks.LineBreak })
		if at < 0 {
			r.out.AddFormatted(in, props, spans, end)
			return
		}
		marks := schema.Only(spans[at].Props, blocks.IsReviewKey).With(blocks.Formatted, end.Get(blocks.Formatted))
		r.out.AddFormatted(in, props, spans[:at], marks)
		spans = spans[at+1:]
		if props.Get(schema.List) != "" {
			props = props.With(schema.Indent, count(schema.IndentOf(props)+1))
			props = props.With(schema.List, "").With(schema.Task, "").With(schema.Start, "").With(schema.Group, "")
		}
		if props.Get(schema.Style) != schema.CodeBlock {
			props = props.With(schema.LineBreak, schema.On)
		}
	}
}
