package markdown

import (
	"bytes"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// goldmark takes quadratic time or space in each of these, so each has a limit.
// A block that exceeds a limit is kept as source.
const (
	maxNesting    = 40     // quotations, lists and items around a block
	maxTriggers   = 2_000  // characters that may start inline markup, in a paragraph, heading or cell
	maxLines      = 10_000 // of a paragraph that may start with link definitions
	maxEmptyCells = 10_000 // cells that a table may have beyond one for each of its bytes
)

// Attributes of a block.
const (
	overLimit    = "over-limit" // it was not parsed to its end
	triggersSeen = "triggers-seen"
)

func isOverLimit(n ast.Node) bool {
	_, over := n.AttributeString(overLimit)
	return over
}

// newParser returns a parser for CommonMark with tables, task lists and strikethrough.
// Its time is linear in its input.
func newParser() parser.Parser {
	p := newBlockParser()
	p.AddOptions(
		parser.WithParagraphTransformers(util.Prioritized(limitedTransformer{extension.NewTableParagraphTransformer(), tooSparse}, 200)),
		parser.WithInlineParsers(parser.DefaultInlineParsers()...),
		parser.WithInlineParsers(
			util.Prioritized(triggerCounter{}, -1),
			util.Prioritized(extension.NewTaskCheckBoxParser(), 0),
			util.Prioritized(extension.NewStrikethroughParser(), 500),
		),
	)
	return p
}

// newBlockParser returns a parser that finds the blocks, and does not parse the text inside them.
func newBlockParser() parser.Parser {
	parsers := parser.DefaultBlockParsers()
	for i, b := range parsers {
		if b.Value == parser.NewBlockquoteParser() || b.Value == parser.NewListParser() {
			parsers[i].Value = depthLimiter{b.Value.(parser.BlockParser)}
		}
	}
	return parser.NewParser(
		parser.WithBlockParsers(parsers...),
		parser.WithParagraphTransformers(util.Prioritized(limitedTransformer{parser.LinkReferenceParagraphTransformer, tooManyDefinitions}, 100)),
	)
}

// A depthLimiter opens no container deeper than maxNesting. The model allows far
// less nesting, so Read keeps such a block as source anyway.
type depthLimiter struct{ parser.BlockParser }

func (d depthLimiter) Open(parent ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	depth := 0
	for n := parent; n != nil; n = n.Parent() {
		depth++
	}
	if depth > maxNesting {
		return nil, parser.NoChildren
	}
	return d.BlockParser.Open(parent, reader, pc)
}

// A limitedTransformer transforms only the paragraphs that are within a limit.
type limitedTransformer struct {
	parser.ParagraphTransformer
	exceeds func(lines *text.Segments, source []byte) bool
}

func (l limitedTransformer) Transform(n *ast.Paragraph, reader text.Reader, pc parser.Context) {
	if n.Lines().Len() > 0 && l.exceeds(n.Lines(), reader.Source()) {
		n.SetAttributeString(overLimit, true)
		return
	}
	l.ParagraphTransformer.Transform(n, reader, pc)
}

func tooManyDefinitions(lines *text.Segments, source []byte) bool {
	first := lines.At(0)
	return lines.Len() > maxLines && bytes.HasPrefix(bytes.TrimSpace(first.Value(source)), []byte("["))
}

// tooSparse reports whether filling up a table's short rows would make it far larger than its source.
func tooSparse(lines *text.Segments, source []byte) bool {
	size, columns := 0, 0
	for _, line := range lines.Sliced(0, lines.Len()) {
		size += line.Len()
		if row := line.Value(source); len(bytes.Trim(row, "|:- \t\n")) == 0 {
			columns = max(columns, bytes.Count(row, []byte("|")))
		}
	}
	return columns > (size+maxEmptyCells)/lines.Len()
}

// A triggerCounter sees each character that may start inline markup before the other
// parsers do. After maxTriggers of them in a block, it makes the rest plain text.
type triggerCounter struct{}

func (triggerCounter) Trigger() []byte { return []byte("*_~`[]<!") }

func (triggerCounter) Parse(parent ast.Node, block text.Reader, _ parser.Context) ast.Node {
	value, _ := parent.AttributeString(triggersSeen)
	if seen, _ := value.(int); seen < maxTriggers {
		parent.SetAttributeString(triggersSeen, seen+1)
		return nil
	}
	parent.SetAttributeString(overLimit, true)
	line, rest := block.PeekLine()
	block.Advance(len(line))
	return ast.NewTextSegment(rest)
}
