package blocks

import (
	"slices"
	"strings"

	"quire/internal/richtext/picture"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A Page is a document as it is shown to a reader. No block or span of it is left
// for the writer to parse as Markdown, and every address in it is safe to follow.
type Page struct {
	Styles  schema.Sheet
	About   schema.About
	Blocks  []Block
	Notes   []*Note
	Lists   []*List // all lists, those in cells and notes too
	Remarks []Remark
	Lost    Losses // what the document has and the page does not

	expander Expander
	pictures map[string]*picture.Picture
	unplaced map[string][]Block // the paragraphs of each footnote
	numbered map[string]*Note
	used     []string // the styles that are not built in, in order of first use
	isUsed   map[string]bool
}

// An Expander turns Markdown source into the blocks or spans that it means. Its
// methods report false if the model cannot express the source; the page then shows
// the source as code. It passes the spans that it reads through p.Resolve, and the
// addresses through p.CheckAddress.
type Expander interface {
	// ExpandBlock returns the tables and rules in some lines of source.
	ExpandBlock(p *Page, source string) ([]Block, bool)
	// ExpandSpan returns the text, links and images in a span of source.
	ExpandSpan(p *Page, source Span) ([]Span, bool)
}

// Page returns the view of a document for formats other than Markdown. Lines that
// a line break separates become one block, with a LineBreak span between them.
// Each line of code stays a block. An empty last paragraph is left out.
func (d Document) Page(expander Expander) *Page {
	p := &Page{Styles: d.Styles, About: d.About, Remarks: d.Remarks, expander: expander, pictures: d.Pictures, numbered: map[string]*Note{}, isUsed: map[string]bool{}}
	var body []Block
	body, p.unplaced = d.Notes()
	if last := len(body) - 1; last >= 0 && len(body[last].Spans) == 0 && body[last].End == (piece.Props{}) && body[last].Direct.Place().Table == "" {
		body = body[:last]
	}
	p.Blocks = inTables(body, p.flow)
	for i := 0; i < len(p.Notes); i++ { // a note may have the mark of another
		p.Notes[i].Blocks = p.flow(p.Notes[i].Blocks)
	}
	for id, note := range p.unplaced {
		if p.numbered[id] == nil && slices.ContainsFunc(note, func(b Block) bool { return len(b.Spans) > 0 }) {
			p.Lost.Add(LostNotes)
		}
	}
	p.anchorHeadings()
	return p
}

// flow returns the blocks to show for paragraphs that follow one another.
func (p *Page) flow(rest []Block) []Block {
	out := make([]Block, 0, len(rest))
	for len(rest) > 0 {
		b, n := rest[0], 1
		if b.Direct.QuoteDepth() > 1 {
			p.Lost.Add("nested quotations")
		}
		if b.Style == schema.SourceStyle {
			lines := []string{b.Text()}
			for ; n < len(rest) && continuesVerbatim(b.Direct, rest[n].Direct); n++ {
				lines = append(lines, rest[n].Text())
			}
			out = p.appendSource(out, b, lines)
		} else {
			out = p.appendParagraph(out, b)
		}
		rest = rest[n:]
	}
	for _, list := range nestByIndent(out) {
		p.Lists = append(p.Lists, list)
		list.ID = len(p.Lists)
	}
	markCodeBlocks(out)
	return out
}

// appendParagraph appends a paragraph. After a line break, it extends the block before instead.
func (p *Page) appendParagraph(out []Block, b Block) []Block {
	b.Spans = p.Resolve(trimCarriageReturn(b.Spans))
	if n := len(out); n > 0 && b.Direct.followsLineBreak() && b.Direct.ListKind() == "" {
		if last := &out[n-1]; last.Style == b.Style && len(last.Spans) > 0 {
			last.Spans, last.End = append(append(last.Spans, Span{Text: LineBreak, Props: last.End}), b.Spans...), b.End
			return out
		}
	}
	if !schema.IsBuiltIn(b.Style) && !p.isUsed[b.Style] {
		p.used, p.isUsed[b.Style] = append(p.used, b.Style), true
	}
	return append(out, b)
}

// trimCarriageReturn removes the first half of a CRLF line ending. It does not change its argument.
func trimCarriageReturn(spans []Span) []Span {
	last := len(spans) - 1
	if last < 0 || !strings.HasSuffix(spans[last].Text, "\r") {
		return spans
	}
	if spans[last].Text == "\r" {
		return spans[:last]
	}
	spans = slices.Clone(spans)
	spans[last].Text = strings.TrimSuffix(spans[last].Text, "\r")
	return spans
}

// appendSource appends what some lines of source mean, in the format of their first line.
func (p *Page) appendSource(out []Block, first Block, lines []string) []Block {
	expanded, ok := p.expander.ExpandBlock(p, strings.Join(lines, "\n"))
	if ok {
		for _, b := range expanded {
			b.Style, b.Direct, b.Effective = schema.Body, first.Direct, first.Effective
			out = append(out, b)
		}
		return out
	}
	p.Lost.Add(LostSource)
	b := first
	b.Style = schema.CodeBlock
	for _, line := range lines {
		b.Spans = []Span{{Text: strings.TrimSuffix(line, "\r")}}
		out = append(out, b)
		if b.Direct.ListKind() != "" { // only the first line starts the item
			b.Direct = Format{withCount(b.Direct.props.With(schema.List, ""), schema.Indent, b.Direct.Indent()+1)}
			b.Effective = b.Direct
		}
	}
	return out
}

// Resolve returns a document's spans for use on the page, which must not change them. It removes
// unsafe links, expands source and objects, and records what is lost.
func (p *Page) Resolve(spans []Span) (resolved []Span) {
	if !slices.ContainsFunc(spans, needsResolving) {
		return slices.Clip(spans)
	}
	for _, s := range spans {
		if p.CheckAddress(s.Link()) != s.Link() {
			s.Props = s.Props.With(schema.Link, "")
		}
		for key := range s.Props.All() {
			if key == schema.LinkTitle {
				p.Lost.Add(LostTitles)
			} else if key != schema.Link && key != schema.Source && !schema.IsObjectKey(key) && !IsReviewKey(key) && !slices.Contains(AppearanceKeys(), key) {
				p.Lost.Add(LostUnknown)
			}
		}
		if s.IsObject() {
			if object, shown := p.resolveObject(s); shown {
				resolved = append(resolved, object)
			}
		} else if !s.IsSource() {
			resolved = append(resolved, s)
		} else if expanded, ok := p.expander.ExpandSpan(p, s); ok {
			resolved = append(resolved, expanded...)
		} else {
			p.Lost.Add(LostSource)
			resolved = append(resolved, Span{Text: s.Text, Props: s.Props.With(schema.Code, schema.On)})
		}
	}
	return resolved
}

func needsResolving(s Span) bool {
	for key := range s.Props.All() {
		if !slices.Contains(AppearanceKeys(), key) {
			return true
		}
	}
	return false
}

// CheckAddress returns address if it is safe. Otherwise it records the loss and returns "".
func (p *Page) CheckAddress(address string) string {
	if IsSafeAddress(address) {
		return address
	}
	p.Lost.Add("unsafe addresses (their words are kept)")
	return ""
}

// StyleNames lists the styles that are defined, and then those that are only used.
func (p *Page) StyleNames() []string {
	names := p.Styles.Names()
	for _, style := range p.used {
		if p.Styles.Definitions().Get(schema.StylePrefix+style) == "" {
			names = append(names, style)
		}
	}
	return names
}

// markCodeBlocks sets ContinuesCode on every line of a code block except the first.
func markCodeBlocks(blocks []Block) {
	first := 0
	for i := 1; i < len(blocks); i++ {
		a, b := &blocks[first], &blocks[i]
		b.ContinuesCode = a.Style == schema.CodeBlock && b.Style == schema.CodeBlock && continuesVerbatim(a.Direct, b.Direct)
		if !b.ContinuesCode {
			first = i
		}
	}
}

// continuesVerbatim reports whether next is a further line of the code or source
// that starts with first. The formats must be equal, except that first may start
// a list item; next is then indented one step more.
func continuesVerbatim(first, next Format) bool {
	notOfList := func(key string) bool {
		return key != schema.List && key != schema.Indent && key != schema.Start && key != schema.Loose
	}
	indent := first.Indent()
	if first.ListKind() != "" {
		indent++
	}
	return next.ListKind() == "" && next.Indent() == indent && schema.Only(next.props, notOfList) == schema.Only(first.props, notOfList)
}
