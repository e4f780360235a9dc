package convert

import (
	"strconv"
	"strings"

	"github.com/yuin/goldmark/ast"
	tables "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// What a text keeps as Markdown source is rebuilt from its parts, if it is a
// table, a rule or an image. Anything else is shown as code, and so is never live.

const (
	shownAsSource = "raw HTML and other Markdown source (shown as text)"
	lostTitles    = "the titles of links and images"
)

func (p *page) parse(source string) ast.Node { return p.parser.Parse(text.NewReader([]byte(source))) }

// define notes a line of source, if it gives the address for a link's label.
func (p *page) define(line string) {
	if node, ok := p.parse(line).FirstChild().(*ast.LinkReferenceDefinition); ok {
		if label := util.ToLinkReference(node.Label); p.definitions[label] == "" { // the first one counts
			p.definitions[label] = line
		}
	}
}

// readCell reads a table's cell, with the definitions that its links may need.
func (p *page) readCell(source string) []span {
	const lead = "| " // so that a cell such as "# 1" is not read as a heading
	lines := []string{lead + strings.ReplaceAll(source, `\|`, "|")}
	for part := range strings.SplitSeq(source, "[") {
		if label, _, closed := strings.Cut(part, "]"); closed {
			if definition := p.definitions[util.ToLinkReference([]byte(label))]; p.room.Spend(len(definition)) {
				lines = append(lines, definition)
			} else {
				p.lost.add(shownAsSource)
			}
		}
	}
	cell := markdown.ReadWith(p.parser, []byte(strings.Join(lines, "\n\n")))
	if cell.PropsAt(0).Get(schema.Style) == markdown.SourceStyle {
		p.lost.add(shownAsSource)
	}
	words, _, _ := strings.Cut(cell.String(), "\n")
	return p.spansOf(cell, words, min(len(lead), len(words)), len(words))
}

// addKept adds the blocks for some lines of source, which stand where b does.
func (p *page) addKept(b block, source string) {
	b.style = schema.Body
	var made []block
	for node := p.parse(source).FirstChild(); node != nil; node = node.NextSibling() {
		next := b
		switch node.Kind() {
		case tables.KindTable:
			next.rows = p.rowsOf(node, []byte(source))
		case ast.KindThematicBreak:
			next.rule = true
		case ast.KindLinkReferenceDefinition:
			continue // the links that use it have its address
		default:
			p.addSource(b, source)
			return
		}
		made = append(made, next)
	}
	p.blocks = append(p.blocks, made...)
}

func (p *page) addSource(b block, source string) {
	p.lost.add(shownAsSource)
	b.style = schema.CodeBlock
	for line := range strings.SplitSeq(source, "\n") {
		b.spans = []span{{text: strings.TrimSuffix(line, "\r")}}
		p.blocks = append(p.blocks, b)
		if b.own.Get(schema.List) != "" { // only the first line starts the item
			b.own = b.own.With(schema.List, "").With(schema.Indent, strconv.Itoa(schema.IndentOf(b.own)+1))
			b.force = b.own
		}
	}
}

func (p *page) rowsOf(table ast.Node, source []byte) (rows [][]block) {
	for row := table.FirstChild(); row != nil; row = row.NextSibling() {
		var cells []block
		for node := row.FirstChild(); node != nil; node = node.NextSibling() {
			b := block{style: schema.Body, spans: p.readCell(string(node.Lines().Value(source)))}
			if cell, ok := node.(*tables.TableCell); ok && cell.Alignment != tables.AlignNone {
				b.own = piece.Props{}.With(schema.Align, strings.Replace(cell.Alignment.String(), "center", schema.Centre, 1))
			}
			cells = append(cells, b)
		}
		rows = append(rows, cells)
	}
	return rows
}

// keptSpans returns what to show for a span of source.
func (p *page) keptSpans(s span) (spans []span) {
	if shown := standIn(s.text); shown != "" {
		s.text = shown
		return []span{s}
	}
	asCode := s
	asCode.props = s.props.With(schema.Code, schema.On)
	root := p.parse(s.text)
	if root.ChildCount() != 1 || root.FirstChild().Kind() != ast.KindParagraph {
		p.lost.add(shownAsSource)
		return []span{asCode}
	}
	for node := root.FirstChild().FirstChild(); node != nil; node = node.NextSibling() {
		next := s
		next.text = markdown.Words(node, []byte(s.text))
		switch node := node.(type) {
		case *ast.Image:
			next.image = p.safe(markdown.Unescape(node.Destination))
			if len(node.Title) > 0 {
				p.lost.add(lostTitles)
			}
		case *ast.Link:
			next.link = p.safe(markdown.Unescape(node.Destination))
		case *ast.Text:
		default:
			p.lost.add(shownAsSource)
			return []span{asCode}
		}
		spans = append(spans, next)
	}
	return spans
}

// standIn returns the character for a task's box or a line break, or "".
func standIn(source string) string {
	switch source {
	case "[ ] ":
		return "☐ "
	case "[x] ":
		return "☑ "
	case "<br>", "<br/>", "<br />":
		return "\n"
	}
	return ""
}
