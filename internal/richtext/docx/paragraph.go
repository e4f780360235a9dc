package docx

import (
	"cmp"
	"strconv"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A frame is what blocks stand in: the body, a cell or a footnote.
type frame struct {
	width  int // in twips
	inCell bool
	note   *blocks.Note
	keep   bool // its paragraphs stay on the page of what follows
}

// A layout is all that decides a w:pPr.
type layout struct {
	style       string // Word's id
	list        numberingID
	level       int
	indent      int // in twips; -1 means the style's
	alignment   blocks.Alignment
	rightToLeft bool
	keep        bool
	newPage     bool
	spaceBefore bool // it follows a table or the contents, which leave no space
	tight       bool // more of its list follows
}

// flow writes blocks that follow one another. The last thing in it is a paragraph, as Word requires.
func (w *writer) flow(all []blocks.Block, in frame) {
	if len(all) == 0 || all[0].Kind == blocks.Table && (w.notes.opening != nil || !in.inCell && len(w.comments.adrift) > 0) {
		w.paragraph(&blocks.Block{Style: schema.Body}, in, layout{}) // for a footnote's number, or comments with no place
	}
	crowded, newPage := false, false
	for i := range all {
		b, last := &all[i], i == len(all)-1
		switch {
		case !in.inCell && in.note == nil && isBareBreak(all, i):
			newPage = carriesBreak(&all[i+1])
			if !newPage {
				w.paragraph(&blocks.Block{Style: schema.Body}, in, layout{newPage: true})
			}
		case b.Kind == blocks.Table:
			w.table(b, in)
			if last || all[i+1].Kind == blocks.Table { // Word joins two tables that touch
				w.put(`<w:p><w:pPr><w:pStyle w:val="TableEnd"/></w:pPr></w:p>`)
			}
		case b.Kind == blocks.Rule:
			w.put(`<w:p><w:pPr><w:pBdr><w:bottom w:val="single" w:sz="6" w:space="1" w:color="CCCCCC"/></w:pBdr></w:pPr>`)
			w.opening()
			w.put(`</w:p>`)
		default:
			tight := !in.inCell && !last && len(b.Lists) > 0 && !b.List().Loose && all[i+1].Item && all[i+1].Lists[0] == b.Lists[0]
			w.paragraph(b, in, layout{tight: tight, newPage: newPage, spaceBefore: crowded && schema.HeadingLevel(b.Style) == 0})
			newPage = false
		}
		crowded = b.Kind == blocks.Table || paper.ContentsIn(b.Spans) >= 0
	}
}

// paragraph writes one, given the part of its layout that its neighbours decide.
func (w *writer) paragraph(b *blocks.Block, in frame, l layout) {
	contents := paper.ContentsIn(b.Spans)
	if contents >= 0 && len(b.Spans) == 1 && !b.Item && w.contents(b.Spans[0], b.End) {
		return
	}
	l.rightToLeft, l.keep = w.scripts.IsRightToLeft(b), in.keep
	w.put(`<w:p>`)
	w.paragraphProps(b, in, l)
	w.opening()
	if task := b.Effective.Task(); task != "" && b.Item && b.List().Numbered { // the number has the place of the box
		w.put(`<w:r><w:t xml:space="preserve">`, boxOf(task), ` </w:t></w:r>`)
	}
	if b.Anchor == "" {
		w.spans(b.Spans, l.rightToLeft, w.within(b, in))
	} else {
		w.bookmark(bookmarkOf(b.Anchor), func() { w.spans(b.Spans, l.rightToLeft, in) })
	}
	w.commented(b.End, func() {})
	w.put(`</w:p>`)
	if contents >= 0 && (len(b.Spans) > 1 || b.Item) {
		w.contents(blocks.Object(schema.Field, schema.Contents, piece.Props{}), piece.Props{})
	}
}

// opening writes what waits for the next paragraph: a footnote's number, and the comments that have no place.
func (w *writer) opening() {
	w.noteNumber()
	for _, remark := range w.comments.adrift {
		w.startComment(remark)
		w.endComment(remark)
	}
	w.comments.adrift = nil
}

// within returns the frame that is left inside a paragraph's indent.
func (w *writer) within(b *blocks.Block, in frame) frame {
	steps := w.styles[b.Style].indent + b.Effective.Indent()
	if b.Item {
		steps = len(b.Lists)
	}
	in.width = max(in.width-steps*indentStep, min(in.width, indentStep))
	return in
}

func (w *writer) paragraphProps(b *blocks.Block, in frame, l layout) {
	old := w.layoutOf(b, in, l)
	changed, remark := w.reformatted(b)
	if changed != nil {
		l = w.layoutOf(changed, in, l)
	} else {
		l = old
	}
	w.put(`<w:pPr>`)
	w.layout(l)
	w.paragraphMark(b.End)
	if l != old {
		w.put(`<w:pPrChange`, w.changeAttributes(remark), `><w:pPr>`)
		w.layout(old)
		w.put(`</w:pPr></w:pPrChange>`)
	}
	w.put(`</w:pPr>`)
}

func (w *writer) layoutOf(b *blocks.Block, in frame, l layout) layout {
	style := w.styles[cmp.Or(b.Style, schema.Body)]
	l.style, l.indent, l.alignment = style.id, -1, b.Direct.Alignment()
	if in.note != nil && b.Style == schema.Body {
		l.style = "FootnoteText"
	}
	if b.Item {
		l.level = len(b.Lists) - 1
		l.list = w.numbering.idOf(b.List(), l.level, b.Effective.Task())
	} else if steps := b.Effective.Indent(); steps != style.format.Indent() {
		l.indent = (style.indent + steps) * indentStep
	}
	if l.rightToLeft { // the style's left and right would be the wrong way round
		l.alignment = b.Effective.Alignment()
	}
	return l
}

func (w *writer) layout(l layout) {
	w.put(`<w:pStyle w:val="`, l.style, `"/>`)
	if l.keep {
		w.put(`<w:keepNext/>`)
	}
	if l.newPage {
		w.put(`<w:pageBreakBefore/>`)
	}
	if l.list != 0 {
		w.put(`<w:numPr><w:ilvl w:val="`, strconv.Itoa(l.level), `"/><w:numId w:val="`, strconv.Itoa(int(l.list)), `"/></w:numPr>`)
	}
	if l.rightToLeft && l.style == w.styles[schema.Quotation].id { // a border does not change sides as an indent does
		w.put(`<w:pBdr><w:left w:val="nil"/><w:right`, quotationBar, `</w:pBdr>`)
	}
	if l.rightToLeft {
		w.put(`<w:bidi/>`)
	} else if w.scripts.RightToLeft {
		w.put(`<w:bidi w:val="0"/>`)
	}
	switch {
	case l.spaceBefore && l.tight:
		w.put(`<w:spacing w:before="220" w:after="50"/>`)
	case l.spaceBefore:
		w.put(`<w:spacing w:before="220"/>`)
	case l.tight:
		w.put(`<w:spacing w:after="50"/>`)
	}
	if l.indent >= 0 {
		w.put(`<w:ind w:left="`, strconv.Itoa(l.indent), `"/>`)
	}
	w.put(alignmentXML(l.alignment, l.rightToLeft))
}
