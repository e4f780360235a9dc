package markdown

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/util"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/picture"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/stored"
)

// Page returns a document's page, on which the tables, rules and images that the
// document keeps as source are real ones. Front matter and comments are hidden. All
// other source is shown as code, so raw HTML never takes effect.
func Page(d blocks.Document) *blocks.Page {
	s := newSyntax()
	d = mendSource(d, s)
	front, rest := cutFrontBlocks(d.Blocks)
	d.Blocks, d.About = rest, aboutOf(d.About, front)
	return d.Page(newExpander(d, s))
}

// An expander is the blocks.Expander for one document.
type expander struct {
	syntax      *syntax
	definitions map[string]parser.Reference // of links, by their labels
	budget      budget                      // for the addresses that are copied to cells
}

func newExpander(d blocks.Document, s *syntax) *expander {
	e := &expander{syntax: s, definitions: map[string]parser.Reference{}, budget: budgetFor(d.Len())}
	for _, b := range d.Blocks {
		if b.Style == schema.SourceStyle {
			e.define(b.Text())
		}
	}
	return e
}

// parse returns the tree of some source, whose links may use the whole document's definitions.
func (e *expander) parse(source []byte) ast.Node {
	return e.syntax.parse(source, parser.WithContext(definedContext{parser.NewContext(), e.definitions}))
}

type definedContext struct {
	parser.Context
	definitions map[string]parser.Reference
}

func (c definedContext) Reference(label string) (parser.Reference, bool) {
	reference, ok := c.definitions[label]
	return reference, ok
}

// define records a line of source if it is a link definition.
func (e *expander) define(line string) {
	if !strings.HasPrefix(line, "[") {
		return
	}
	if node, ok := e.syntax.parse([]byte(line)).FirstChild().(*ast.LinkReferenceDefinition); ok {
		if label := util.ToLinkReference(node.Label); e.definitions[label] == nil { // the first definition counts
			e.definitions[label] = parser.NewReference(node.Label, node.Destination, node.Title)
		}
	}
}

func (e *expander) ExpandBlock(p *blocks.Page, lines string) (expanded []blocks.Block, ok bool) {
	if rest, found := cutComments(lines); found {
		return e.afterComments(p, rest)
	}
	source := []byte(lines)
	for node := e.parse(source).FirstChild(); node != nil; node = node.NextSibling() {
		switch node := node.(type) {
		case *gfm.Table:
			expanded = append(expanded, e.table(p, node, source))
		case *ast.ThematicBreak:
			expanded = append(expanded, blocks.Block{Kind: blocks.Rule})
		case *ast.LinkReferenceDefinition: // the links that use it have its address
		default:
			return nil, false
		}
	}
	return expanded, true
}

// cutComments returns what follows the HTML comments that some source starts with.
func cutComments(source string) (rest string, found bool) {
	for rest = strings.TrimSpace(source); strings.HasPrefix(rest, "<!--"); found = true {
		_, after, closed := strings.Cut(rest[len("<!"):], "-->")
		if !closed {
			break
		}
		rest = strings.TrimSpace(after)
	}
	return rest, found
}

// afterComments returns a paragraph for each line of the words that share a block with a comment.
func (e *expander) afterComments(p *blocks.Page, rest string) (expanded []blocks.Block, ok bool) {
	for line := range strings.Lines(rest) {
		source := []byte(strings.TrimSpace(line))
		node := e.parse(source).FirstChild()
		if node == nil {
			continue
		}
		r := newInlineReader(source, &e.budget)
		spans, read := r.read(node)
		if !read || node.Kind() != ast.KindParagraph {
			spans = sourceAsCode(p, string(source))
		}
		expanded = append(expanded, blocks.Block{Spans: p.Resolve(blocks.Merge(spans))})
	}
	return expanded, true
}

func sourceAsCode(p *blocks.Page, source string) []blocks.Span {
	p.Lost.Add(blocks.LostSource)
	s := blocks.Span{Text: source}
	s.Props = s.Props.With(schema.Code, schema.On)
	return []blocks.Span{s}
}

func (e *expander) table(p *blocks.Page, node *gfm.Table, source []byte) blocks.Block {
	first, header := firstRowOf(node)
	table, r := blocks.Block{Kind: blocks.Table, Header: header}, newInlineReader(source, &e.budget)
	for row := first; row != nil; row = row.NextSibling() {
		cells, cell := make([]blocks.Cell, len(node.Alignments)), row.FirstChild()
		for i, alignment := range node.Alignments {
			spans, ok := r.cell(cell)
			if !ok {
				spans = sourceAsCode(p, linesOf(cell, source))
			}
			cells[i], cell = blocks.NewCell(alignmentOf(alignment), p.Resolve(mergeLines(spans))), cell.NextSibling()
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}

// mergeLines is blocks.Merge for each line, so that a line break stays a span of its own.
func mergeLines(spans []blocks.Span) (merged []blocks.Span) {
	from := 0
	for i, s := range spans {
		if s.Text == blocks.LineBreak {
			merged, from = append(append(merged, blocks.Merge(spans[from:i])...), s), i+1
		}
	}
	return append(merged, blocks.Merge(spans[from:])...)
}

func (e *expander) ExpandSpan(p *blocks.Page, s blocks.Span) (expanded []blocks.Span, ok bool) {
	if replacement := replacementFor(s.Text); replacement != "" {
		return []blocks.Span{{Text: replacement, Props: s.Props}}, true
	}
	if kind := alertKind(s.Text); kind != "" && len(s.Text) == len(kind)+len("[!]") {
		return []blocks.Span{{Text: kind, Props: s.Props.With(schema.Bold, schema.On)}}, true
	}
	const start = "x " // so that a tag starts no block
	source := []byte(start + s.Text)
	root := e.syntax.parse(source)
	if root.ChildCount() != 1 || root.FirstChild().Kind() != ast.KindParagraph {
		return nil, false
	}
	for node := root.FirstChild().FirstChild(); node != nil; node = node.NextSibling() {
		next, ok := expandNode(p, node, source, blocks.Span{Text: plainText(node, source), Props: s.Props})
		if !ok {
			return nil, false
		}
		if node.PreviousSibling() == nil {
			next.Text = strings.TrimPrefix(next.Text, start)
		}
		if next.Text != "" || node.Kind() == ast.KindImage {
			expanded = append(expanded, next)
		}
	}
	return expanded, true
}

// expandNode completes the span of one node of source, or reports false if a page cannot show it.
func expandNode(p *blocks.Page, node ast.Node, source []byte, s blocks.Span) (blocks.Span, bool) {
	switch node := node.(type) {
	case *ast.Image:
		if embedded, err := picture.Read(dataIn(node.Destination)); err == nil {
			s.Picture, s.Props = embedded, s.Props.With(schema.Picture, stored.Hash(embedded.Data)).With(schema.Description, s.Text)
		} else {
			s.Image = p.CheckAddress(unescape(node.Destination))
		}
		if len(node.Title) > 0 {
			p.Lost.Add(blocks.LostTitles)
		}
	case *ast.Link:
		s.Props = s.Props.With(schema.Link, p.CheckAddress(unescape(node.Destination)))
	case *ast.RawHTML:
		tag := string(node.Segments.Value(source))
		s.Text = replacementFor(tag)
		return s, s.Text != "" || strings.HasPrefix(tag, "<!--")
	case *dialect:
		return s, !strings.HasPrefix(s.Text, "$")
	case *ast.Text:
	default:
		return s, false
	}
	return s, true
}

// replacementFor returns the text to show for a task's checkbox or a <br> tag, or "" for other source.
func replacementFor(source string) string {
	switch {
	case source == boxOf(schema.ToDo):
		return "☐ "
	case source == boxOf(schema.Done):
		return "☑ "
	case isBreakTag(source):
		return blocks.LineBreak
	}
	return ""
}
