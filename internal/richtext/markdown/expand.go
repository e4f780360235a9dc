package markdown

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
)

// Page returns a document's page, on which the tables, rules and images that the
// document keeps as source are real ones. All other source is shown as code, so
// raw HTML never takes effect.
func Page(d blocks.Document) *blocks.Page {
	e := &expander{parser: newParser(), definitions: map[string]string{}, budget: budgetFor(d.Len())}
	for _, b := range d.Blocks {
		if b.Style == schema.SourceStyle {
			e.define(b.Text())
		}
	}
	return d.Page(e)
}

// An expander is the blocks.Expander for one document.
type expander struct {
	parser      parser.Parser
	definitions map[string]string // for each label of a link, the line of source that defines it
	budget      budget            // for the definitions that are copied to cells
}

func (e *expander) parse(source []byte) ast.Node { return e.parser.Parse(text.NewReader(source)) }

// define records a line of source if it is a link definition.
func (e *expander) define(line string) {
	if !strings.HasPrefix(line, "[") {
		return
	}
	if node, ok := e.parse([]byte(line)).FirstChild().(*ast.LinkReferenceDefinition); ok {
		if label := util.ToLinkReference(node.Label); e.definitions[label] == "" { // the first definition counts
			e.definitions[label] = line
		}
	}
}

func (e *expander) ExpandBlock(p *blocks.Page, lines string) (expanded []blocks.Block, ok bool) {
	source := []byte(lines)
	for node := e.parse(source).FirstChild(); node != nil; node = node.NextSibling() {
		switch node.Kind() {
		case gfm.KindTable:
			expanded = append(expanded, e.table(p, node, source))
		case ast.KindThematicBreak:
			expanded = append(expanded, blocks.Block{Kind: blocks.Rule})
		case ast.KindLinkReferenceDefinition: // the links that use it have its address
		default:
			return nil, false
		}
	}
	return expanded, true
}

func (e *expander) table(p *blocks.Page, node ast.Node, source []byte) blocks.Block {
	table := blocks.Block{Kind: blocks.Table, Header: true}
	for row := node.FirstChild(); row != nil; row = row.NextSibling() {
		var cells []blocks.Cell
		for cell := row.FirstChild(); cell != nil; cell = cell.NextSibling() {
			cells = append(cells, blocks.NewCell(alignmentOf(cell), e.cellSpans(p, string(cell.Lines().Value(source)))))
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}

func alignmentOf(node ast.Node) blocks.Alignment {
	if cell, ok := node.(*gfm.TableCell); ok {
		switch cell.Alignment {
		case gfm.AlignLeft:
			return schema.Left
		case gfm.AlignCenter:
			return schema.Centre
		case gfm.AlignRight:
			return schema.Right
		}
	}
	return ""
}

// cellSpans reads a cell as a small document, with the definitions that its links may need.
func (e *expander) cellSpans(p *blocks.Page, source string) []blocks.Span {
	const prefix = "| " // so that a cell such as "# 1" is not read as a heading
	lines := []string{prefix + strings.ReplaceAll(source, `\|`, "|")}
	for label := range labelsIn(source) {
		if definition := e.definitions[label]; e.budget.spend(len(definition)) {
			lines = append(lines, definition)
		} else {
			p.Lost.Add(blocks.LostSource)
		}
	}
	cell := read(e.parser, strings.Join(lines, "\n\n")).Blocks[0]
	if cell.Style == schema.SourceStyle {
		p.Lost.Add(blocks.LostSource)
	}
	return p.Resolve(skipBytes(cell.Spans, len(prefix)))
}

// skipBytes removes the first n bytes of text from spans, in place.
func skipBytes(spans []blocks.Span, n int) []blocks.Span {
	for len(spans) > 0 && len(spans[0].Text) <= n {
		n -= len(spans[0].Text)
		spans = spans[1:]
	}
	if len(spans) > 0 {
		spans[0].Text = spans[0].Text[n:]
	}
	return spans
}

func (e *expander) ExpandSpan(p *blocks.Page, s blocks.Span) (expanded []blocks.Span, ok bool) {
	if replacement := replacementFor(s.Text); replacement != "" {
		return []blocks.Span{{Text: replacement, Props: s.Props}}, true
	}
	source := []byte(s.Text)
	root := e.parse(source)
	if root.ChildCount() != 1 || root.FirstChild().Kind() != ast.KindParagraph {
		return nil, false
	}
	for node := root.FirstChild().FirstChild(); node != nil; node = node.NextSibling() {
		next := blocks.Span{Text: plainText(node, source), Props: s.Props}
		switch node := node.(type) {
		case *ast.Image:
			next.Image = p.CheckAddress(unescape(node.Destination))
			if len(node.Title) > 0 {
				p.Lost.Add(blocks.LostTitles)
			}
		case *ast.Link:
			next.Props = next.Props.With(schema.Link, p.CheckAddress(unescape(node.Destination)))
		case *ast.Text:
		default:
			return nil, false
		}
		expanded = append(expanded, next)
	}
	return expanded, true
}

// replacementFor returns the text to show for a task's checkbox or a <br> tag, or "" for other source.
func replacementFor(source string) string {
	switch source {
	case "[ ] ":
		return "☐ "
	case "[x] ":
		return "☑ "
	case "<br>", "<br/>", "<br />":
		return blocks.LineBreak
	}
	return ""
}
