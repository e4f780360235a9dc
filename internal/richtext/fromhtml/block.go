package fromhtml

import (
	"cmp"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A context is what an element inherits from those around it.
type context struct {
	in          blocks.Container
	paragraph   piece.Props
	formats     piece.Props
	keepsSpaces bool
	inPlace     bool // a cell or a note
	inList      bool
	inNotes     bool // the section that holds them
}

func (c context) isCode() bool { return c.paragraph.Get(schema.Style) == schema.CodeBlock }

// contents reads what is in a block, and ends its last paragraph.
func (r *reader) contents(n *html.Node, c context) {
	r.children(n, c)
	r.endParagraph()
}

func (r *reader) children(parent *html.Node, c context) {
	for n := range parent.ChildNodes() {
		r.node(n, c)
	}
}

func (r *reader) node(n *html.Node, c context) {
	if n.Type == html.TextNode {
		r.text(n.Data, c)
	}
	if n.Type != html.ElementNode || r.pastLimit() != nil || r.notes.byNode[n] != nil {
		return
	}
	switch n.Data {
	case "head", "title", "script", "style", "template", "noframes", "noembed", "annotation", "annotation-xml", "datalist":
		return
	}
	css := r.declarationsOf(n)
	if isBlockTag(n.Data) {
		r.endParagraph()
	}
	r.pageBreak(css["break-before"], c)
	r.noteTargets(n)
	if isBlockTag(n.Data) {
		r.block(n, css, r.inside(n, css, c))
	} else {
		r.inline(n, css, r.inside(n, css, c))
	}
	r.pageBreak(css["break-after"], c)
}

func (r *reader) noteTargets(n *html.Node) {
	if id := attr(n, "id"); id != "" {
		r.targets[id] = r.out.Len()
	}
	if name := attr(n, "name"); name != "" && n.Data == "a" {
		r.targets[name] = r.out.Len()
	}
}

func (r *reader) pageBreak(value string, c context) {
	if value == "always" || value == "page" {
		r.field(schema.PageBreak, c)
	}
}

// field adds a paragraph that is a field, unless it falls inside another.
func (r *reader) field(name string, c context) {
	alone := len(r.line.spans) == 0
	r.emit(blocks.Object(schema.Field, name, piece.Props{}), context{in: c.in, inList: c.inList})
	if alone {
		r.endParagraph()
	}
}

// inside returns the context for what is in an element.
func (r *reader) inside(n *html.Node, css declarations, c context) context {
	if spaces := css["white-space"]; spaces != "" {
		c.keepsSpaces = spaces == "pre" || spaces == "pre-wrap" || spaces == "break-spaces"
	}
	if isBlockTag(n.Data) {
		delete(css, "background") // it is no highlight
		c = r.insideBlock(n, css, c)
	}
	if !r.own {
		r.nameLosses(n, css)
	}
	if c.isCode() && !r.own { // the looks of code only colour its syntax
		return c
	}
	if n.Data != "code" || !c.isCode() || !isTag(n.Parent, "pre") {
		c.formats = withCSS(withTag(c.formats, n), css)
	}
	return c
}

// nameLosses names the looks of an element that no property holds.
func (r *reader) nameLosses(n *html.Node, css declarations) {
	family, size := css["font-family"], css["font-size"]
	if n.Data == "font" {
		family, size = cmp.Or(family, attr(n, "face")), cmp.Or(size, attr(n, "size"))
	}
	if size != "" || family != "" && !foreign.IsMonospace(family) {
		r.lost.Add(foreign.LostFonts)
	}
	if n.FirstChild != nil && (css["display"] == "none" || hasAttr(n, "hidden")) {
		r.lost.Add(foreign.LostHiding)
	}
}

func (r *reader) insideBlock(n *html.Node, css declarations, c context) context {
	if style := r.styleOf(n); style != "" && (style != schema.Quotation || !c.in.InQuotation()) {
		c.paragraph = c.paragraph.With(schema.Style, style)
	}
	c.keepsSpaces = c.keepsSpaces || c.isCode() || r.own && n.Data == "p"
	switch align := alignmentOf(cmp.Or(css["text-align"], attr(n, "align"))); {
	case n.Data == "center":
		c.paragraph = c.paragraph.With(schema.Align, schema.Centre)
	case align == schema.Left && !r.own && n.Data != "td" && n.Data != "th":
		c.paragraph = c.paragraph.With(schema.Align, "")
	case align != "" && n.Data != "table":
		c.paragraph = c.paragraph.With(schema.Align, align)
	}
	steps := int(points(css["margin-left"])/36 + 0.4)
	if n.Data == "dd" {
		steps = 1
	}
	if steps > 0 && (n.Data == "p" || n.Data == "dd" || n.Data == "pre" || blocks.HeadingLevel(c.paragraph.Get(schema.Style)) > 0) {
		c.paragraph = c.paragraph.With(schema.Indent, strconv.Itoa(min(schema.IndentOf(c.paragraph)+steps, schema.MaxIndent)))
	}
	c.inNotes = c.inNotes || isNotesSection(n)
	return c
}

func (r *reader) block(n *html.Node, css declarations, c context) {
	switch {
	case c.inNotes && (n.Data == "hr" || hasClass(n, "sr-only")): // they only set the notes apart
	case n.Data == "hr":
		if css["display"] != "none" && !r.notes.precedesNote(n) {
			r.out.AddSource(c.in, foreign.Rule)
		}
	case n.Data == "nav" && (attr(n, "role") == "doc-toc" || attr(n, "id") == "TOC"):
		r.field(schema.Contents, c)
	case n.Data == "ul" || n.Data == "ol" || n.Data == "menu" || n.Data == "dir":
		r.list(n, c)
	case n.Data == "table":
		r.table(n, c)
	case n.Data == "blockquote":
		if in, ok := r.out.Quotation(c.in); ok {
			c.in = in
		} else {
			c.paragraph = c.paragraph.With(schema.Style, schema.Quotation)
		}
		r.contents(n, c)
	case n.Data == "pre":
		r.code(n, c)
	case strings.Contains(css["mso-list"], "level"):
		r.wordItem(n, css["mso-list"], c)
	default:
		r.contents(n, c)
	}
}

func (r *reader) code(n *html.Node, c context) {
	language := cmp.Or(classAfter(n, "language-"), attr(n, "data-lang"), classAfter(n.Parent, "highlight-source-"))
	if inner := n.FirstChild; isTag(inner, "code") {
		language = cmp.Or(classAfter(inner, "language-"), classAfter(inner, "lang-"), language)
	}
	if classes := strings.Fields(attr(n, "class")); len(classes) > 1 && classes[0] == "sourceCode" {
		language = classes[1]
	}
	c.paragraph = c.paragraph.With(schema.Language, oneLine(language))
	// Two blocks that touch must stay two. A marker parts them already, and there a group would start another list.
	if r.line.afterCode == r.out.Len() && r.out.Len() > 0 && r.line.codeGroup == "" && !r.line.isItem {
		c.paragraph = c.paragraph.With(schema.Group, "2")
	}
	r.contents(n, c)
	r.line.afterCode, r.line.codeGroup = r.out.Len(), c.paragraph.Get(schema.Group)
}
