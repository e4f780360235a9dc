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
// A block that passes one is kept as source.
const (
	maxNesting   = 40     // quotations, lists and items around a block
	maxMarks     = 2_000  // in a paragraph, heading or cell
	maxLines     = 10_000 // of a paragraph that may start with link definitions
	maxEmptyCell = 10_000 // cells that a table may have beyond one for each of its bytes
)

// Attributes of a block.
const (
	overLimit = "over-limit" // it was not parsed to its end
	marksSeen = "marks-seen"
)

func isOverLimit(n ast.Node) bool {
	_, over := n.AttributeString(overLimit)
	return over
}

// NewParser returns a parser for the dialect that Read takes, whose time is linear in its input.
func NewParser() parser.Parser {
	p := newBlockParser()
	p.AddOptions(
		parser.WithParagraphTransformers(util.Prioritized(limited{extension.NewTableParagraphTransformer(), tooSparse}, 200)),
		parser.WithInlineParsers(parser.DefaultInlineParsers()...),
		parser.WithInlineParsers(
			util.Prioritized(markCounter{}, -1),
			util.Prioritized(extension.NewTaskCheckBoxParser(), 0),
			util.Prioritized(extension.NewStrikethroughParser(), 500),
		),
	)
	return p
}

// newBlockParser returns a parser that leaves the words inside blocks alone.
func newBlockParser() parser.Parser {
	blocks := parser.DefaultBlockParsers()
	for i, b := range blocks {
		if b.Value == parser.NewBlockquoteParser() || b.Value == parser.NewListParser() {
			blocks[i].Value = shallow{b.Value.(parser.BlockParser)}
		}
	}
	return parser.NewParser(
		parser.WithBlockParsers(blocks...),
		parser.WithParagraphTransformers(util.Prioritized(limited{parser.LinkReferenceParagraphTransformer, tooManyDefinitions}, 100)),
	)
}

// shallow opens no container deeper than maxNesting. Read has given up modelling long before that.
type shallow struct{ parser.BlockParser }

func (s shallow) Open(parent ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	depth := 0
	for n := parent; n != nil; n = n.Parent() {
		depth++
	}
	if depth > maxNesting {
		return nil, parser.NoChildren
	}
	return s.BlockParser.Open(parent, reader, pc)
}

// limited transforms only the paragraphs that are within a limit.
type limited struct {
	parser.ParagraphTransformer
	passes func(lines *text.Segments, source []byte) bool
}

func (l limited) Transform(n *ast.Paragraph, reader text.Reader, pc parser.Context) {
	if n.Lines().Len() > 0 && l.passes(n.Lines(), reader.Source()) {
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
	return columns > (size+maxEmptyCell)/lines.Len()
}

// A markCounter sees each mark before the other inline parsers do, and hides
// those after the first maxMarks of a block.
type markCounter struct{}

func (markCounter) Trigger() []byte { return []byte("*_~`[]<!") }

func (markCounter) Parse(parent ast.Node, block text.Reader, _ parser.Context) ast.Node {
	value, _ := parent.AttributeString(marksSeen)
	if seen, _ := value.(int); seen < maxMarks {
		parent.SetAttributeString(marksSeen, seen+1)
		return nil
	}
	parent.SetAttributeString(overLimit, true)
	line, rest := block.PeekLine()
	block.Advance(len(line))
	return ast.NewTextSegment(rest)
}
