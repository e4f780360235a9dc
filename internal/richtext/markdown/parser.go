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

// overLimit is the attribute of a block that was not parsed to its end.
const overLimit = "over-limit"

func isOverLimit(n ast.Node) bool {
	_, over := n.AttributeString(overLimit)
	return over
}

// A syntax parses CommonMark with tables, task lists, strikethrough and footnotes, one
// source at a time. Its time is linear in its input.
type syntax struct {
	parser parser.Parser
	notes  noteLabels
	stream stream
}

func newSyntax() *syntax {
	s := &syntax{parser: newBlockParser(), notes: noteLabels{}}
	s.parser.AddOptions(
		parser.WithBlockParsers(util.Prioritized(depthLimiter{noteParser{extension.NewFootnoteBlockParser(), s.notes}}, 999)),
		parser.WithParagraphTransformers(util.Prioritized(limitedTransformer{extension.NewTableParagraphTransformer(), tooSparse}, 200)),
		parser.WithInlineParsers(parser.DefaultInlineParsers()...),
		parser.WithInlineParsers(
			util.Prioritized(&triggerCounter{}, -1),
			util.Prioritized(boxParser{extension.NewTaskCheckBoxParser()}, 0),
			util.Prioritized(markParser{s.notes}, 1),
			util.Prioritized(dialectParser{}, 2),
			util.Prioritized(extension.NewStrikethroughParser(), 500),
			util.Prioritized(&s.stream, 1000), // last, since the others finish a block's text
		),
	)
	return s
}

// parse returns the whole tree of a source.
func (s *syntax) parse(source []byte, options ...parser.ParseOption) ast.Node {
	clear(s.notes)
	return s.parser.Parse(text.NewReader(source), options...)
}

// each gives take each block at the top level as soon as its text is parsed, and then drops
// it. The tree of a whole text would be many times the size of its source.
func (s *syntax) each(source []byte, take func(ast.Node)) {
	s.stream.take = take
	s.stream.flush(s.parse(source), nil)
	s.stream.take = nil
}

// A stream is an inline parser only so that it hears when the text of a block has been parsed.
type stream struct{ take func(ast.Node) }

func (*stream) Trigger() []byte { return nil }

func (*stream) Parse(ast.Node, text.Reader, parser.Context) ast.Node { return nil }

func (s *stream) CloseBlock(n ast.Node, _ text.Reader, _ parser.Context) {
	if s.take != nil && isTopLevel(n) {
		s.flush(n.Parent(), n) // goldmark still needs n to find the block after it
	}
}

func (s *stream) flush(root, until ast.Node) {
	for n := root.FirstChild(); n != until; n = root.FirstChild() {
		s.take(n)
		root.RemoveChild(root, n)
	}
}

func isTopLevel(n ast.Node) bool { return n.Parent() != nil && n.Parent().Kind() == ast.KindDocument }

// A boxParser finds a task's box only before a space, so that [x](address) stays a link.
type boxParser struct{ parser.InlineParser }

func (b boxParser) Parse(parent ast.Node, block text.Reader, pc parser.Context) ast.Node {
	if line, _ := block.PeekLine(); len(line) > len("[x]") && !util.IsSpace(line[len("[x]")]) {
		return nil
	}
	return b.InlineParser.Parse(parent, block, pc)
}

func blockParsers() []util.PrioritizedValue {
	parsers := parser.DefaultBlockParsers()
	for i, b := range parsers {
		switch b.Value {
		case parser.NewBlockquoteParser():
			parsers[i].Value = depthLimiter{parser.NewBlockquoteParser()}
		case parser.NewListParser():
			parsers[i].Value = depthLimiter{listParser{parser.NewListParser()}}
		}
	}
	return parsers
}

// newBlockParser returns a parser that finds the blocks, and does not parse the text inside them.
func newBlockParser() parser.Parser {
	return parser.NewParser(
		parser.WithBlockParsers(blockParsers()...),
		parser.WithParagraphTransformers(util.Prioritized(limitedTransformer{parser.LinkReferenceParagraphTransformer, tooManyDefinitions}, 100)),
	)
}

// A listParser keeps in an item every line that is indented to its text, as CommonMark does. goldmark ends the list
// if an empty item starts with a list of another kind, and ends every open list at a blank line after an empty item.
type listParser struct{ parser.BlockParser }

func (l listParser) Continue(list ast.Node, reader text.Reader, pc parser.Context) parser.State {
	const ended = "ended" // the attribute of an empty item that a blank line follows
	if item, ok := list.LastChild().(*ast.ListItem); ok {
		line, _ := reader.PeekLine()
		indent, _ := util.IndentWidth(line, reader.LineOffset())
		_, over := item.AttributeString(ended)
		switch blank := util.IsBlank(line); {
		case blank && !item.HasChildren():
			item.SetAttributeString(ended, true)
		case !blank && !over && indent >= item.Offset:
			return parser.Continue | parser.HasChildren
		}
	}
	return l.BlockParser.Continue(list, reader, pc)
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
	if lines.Len() == 1 {
		return false
	}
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
type triggerCounter struct {
	block ast.Node
	seen  int
}

func (*triggerCounter) Trigger() []byte { return []byte("*_~`[]<!") }

func (c *triggerCounter) Parse(parent ast.Node, block text.Reader, _ parser.Context) ast.Node {
	if c.block != parent {
		c.block, c.seen = parent, 0
	}
	if c.seen < maxTriggers {
		c.seen++
		return nil
	}
	parent.SetAttributeString(overLimit, true)
	line, rest := block.PeekLine()
	block.Advance(len(line))
	return ast.NewTextSegment(rest)
}
