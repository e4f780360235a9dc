package fromdocx

import (
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

func (r *reader) inlines(parent *node, c context) {
	for _, n := range parent.elements() {
		r.inline(n, c)
	}
}

// inline reads an element that is inside a paragraph or a run.
func (r *reader) inline(n *node, c context) {
	switch n.name {
	case "r":
		r.run(n, c)
	case "t", "delText":
		// LibreOffice puts a joiner in an empty row, to have something to track.
		if text := textOf(n); text != "\u200d" || len(r.line.spans) > 0 || c.inserted == nil && c.deleted == nil {
			r.write(asDrawn(text, c.font), c)
		}
	case "br":
		if n.attr("type") == "page" {
			r.emit(blocks.Object(schema.Field, schema.PageBreak, piece.Props{}), c)
		} else if n.attr("type") != "column" || len(r.line.spans) > 0 {
			r.emit(blocks.Span{Text: blocks.LineBreak}, c)
		}
	case "tab", "ptab", "cr", "noBreakHyphen", "softHyphen", "sym":
		r.emit(blocks.Span{Text: characterOf(n)}, c)
	case "hyperlink":
		c.link = address(r.story.part.byID[n.attr("id")].target, n.attr("anchor"))
		if n.attr("tooltip") != "" {
			r.lost.Add(blocks.LostTitles)
		}
		r.inlines(n, c)
	case "fldChar", "instrText", "delInstrText", "fldSimple":
		r.fieldPart(n, c)
	case "footnoteReference", "endnoteReference":
		r.noteMark(n, c)
	case "footnoteRef", "endnoteRef":
		r.line.startsNote = true
	case "drawing", "pict", "object":
		r.drawing(n, c)
	case "oMath":
		r.lost.Add(foreign.LostMaths)
		r.maths(n, c)
	case "oMathPara":
		r.mathsJoined(n, "oMath", " ", c)
	case "ruby":
		r.lost.Add("ruby (it follows its words, in brackets)")
		r.inlines(n.child("rubyBase"), c)
		r.write("(", c)
		r.inlines(n.child("rt"), c)
		r.write(")", c)
	case "sdt":
		r.control(n, c)
	default:
		if !r.marker(n) && !n.isProperties() {
			r.inlines(n, c.under(n))
		}
	}
}

// marker reads an element that marks a place, and reports false for any other.
func (r *reader) marker(n *node) bool {
	switch n.name {
	case "bookmarkStart":
		r.bookmarks[n.attr("name")] = r.out.Len()
		r.line.bookmarks = append(r.line.bookmarks, n.attr("name"))
	case "commentRangeStart":
		r.review.start(n.attr("id"))
	case "commentRangeEnd", "commentReference":
		r.line.spans = r.review.end(n.attr("id"), r.line.spans)
	default:
		return false
	}
	return true
}

func (r *reader) run(n *node, c context) {
	rPr := n.child("rPr")
	c = c.marked(rPr)
	c.font = rPr.child("rFonts").attr("ascii")
	c.formats, c.reformat = r.runFormats(rPr), rPr.child("rPrChange")
	if c.reformat != nil {
		c.formats, c.changes = r.runFormats(c.reformat.child("rPr")), c.formats
	}
	if n.child("t") != nil && !r.isInContents() {
		r.nameRunLosses(rPr)
	}
	r.inlines(n, c)
}

// control reads what a content control shows.
func (r *reader) control(n *node, c context) {
	box := n.child("sdtPr").child("checkbox")
	if box == nil {
		r.inlines(n.child("sdtContent"), c)
		return
	}
	r.line.hasControl = true
	if shown := []rune(n.words()); len(shown) > 1 || len(shown) == 1 && foreign.TaskOf(shown[0]) != "" {
		r.inlines(n.child("sdtContent"), c)
	} else {
		r.write(boxOf(box.child("checked").isOn()), c)
	}
}

func boxOf(checked bool) string {
	if checked {
		return "☒"
	}
	return "☐"
}

func address(target, anchor string) string {
	if anchor == "" {
		return target
	}
	return target + "#" + anchor
}

// textOf returns the characters of a w:t, in which Word shows a newline as a space.
func textOf(n *node) string {
	return strings.Map(func(c rune) rune {
		if c == '\n' || c == '\r' {
			return ' '
		}
		return c
	}, n.content())
}

func (r *reader) write(text string, c context) { r.emit(blocks.Span{Text: text}, c) }

// emit adds a span to the paragraph, with all that its context gives it.
func (r *reader) emit(s blocks.Span, c context) {
	shown, link := r.fieldState()
	if s.Text == "" || !shown || r.failed() {
		return
	}
	if link == "" {
		link = c.link
	}
	if s.Props.Get(schema.NoteMark) != "" { // a mark is raised by itself
		c.formats, c.changes = c.formats.With(schema.Script, ""), c.changes.With(schema.Script, "")
	}
	if link != "" {
		c.formats, c.changes = foreign.WithoutLinkLooks(c.formats).With(schema.Link, link), foreign.WithoutLinkLooks(c.changes).With(schema.Link, link)
	}
	s.Props = schema.Over(s.Props, schema.Over(r.review.marks(c), c.formats))
	if c.reformat != nil {
		s.Props = s.Props.With(blocks.Formatted, r.reformatted(c.reformat, c.formats, c.changes))
	} else {
		r.review.reformatting = tracked{}
	}
	r.made += len(s.Text) + len(link) + len(r.review.commented)
	r.line.spans, r.line.bookmarks = r.review.appendWords(r.line.spans, s), nil
}
