// Package markdown reads Markdown as formatted text, and writes it back.
//
// It keeps no state. What properties cannot express is kept as source when
// reading, and what Markdown cannot hold is named when writing.
package markdown

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// A span is some text with its character properties.
type span struct {
	text  string
	props piece.Props
}

// A paragraph is some spans with their paragraph properties.
type paragraph struct {
	props piece.Props
	spans []span
}

// Read returns a Markdown source as formatted text. What properties cannot
// express is kept as source: see SourceStyle and SourceKey.
func Read(source []byte) piece.Text { return ReadWith(NewParser(), source) }

// ReadWith is Read with a parser from NewParser, which costs more to make than a short source does to read.
func ReadWith(p parser.Parser, source []byte) piece.Text {
	clean := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(string(source), "\ufeff"))
	front, body := cutFrontMatter(clean)
	r := reader{source: []byte(body), linked: map[string]bool{}}
	root := p.Parse(text.NewReader(r.source))
	r.document(front, root)
	// A definition is spent once its links hold the address, unless kept source
	// needs it too. Only a first reading can tell.
	if r.spent = r.spentLabels(); len(r.spent) > 0 {
		r.document(front, root)
	}
	return join(r.out)
}

// cutFrontMatter cuts off a leading block of YAML or TOML.
func cutFrontMatter(source string) (front, body string) {
	fence, rest, _ := strings.Cut(source, "\n")
	first, _, _ := strings.Cut(rest, "\n")
	marks := strings.TrimRight(fence, " \t\r")
	if marks != "---" && marks != "+++" || strings.TrimSpace(first) == "" {
		return "", source
	}
	end := len(fence)
	for line := range strings.SplitSeq(rest, "\n") {
		end += 1 + len(line)
		if strings.TrimRight(line, " \t\r") != marks {
			continue
		}
		if strings.ContainsAny(source[:end], ":=") {
			return source[:end], source[end:]
		}
		break
	}
	return "", source
}

func join(paragraphs []paragraph) piece.Text {
	var all strings.Builder
	var runs []piece.Run
	for i, p := range paragraphs {
		for _, s := range p.spans {
			if s.text != "" {
				runs = append(runs, piece.Run{From: all.Len(), To: all.Len() + len(s.text), Props: schema.Over(s.props, p.props)})
				all.WriteString(s.text)
			}
		}
		runs = append(runs, piece.Run{From: all.Len(), To: all.Len() + 1, Props: p.props})
		if i < len(paragraphs)-1 {
			all.WriteByte('\n')
		}
	}
	t, _ := piece.FromRuns(all.String(), runs) // they ascend, and end at the virtual newline
	return t
}

// A reader turns goldmark's tree into paragraphs.
type reader struct {
	source []byte
	out    []paragraph
	item   piece.Props     // of a list's item that has no paragraph yet
	linked map[string]bool // the labels that links refer to
	spent  map[string]bool // the labels whose definitions are left out
	room   Allowance
}

// A place is the containers around a block: quotations, and in them lists.
type place struct {
	quotes, lists int
	quoteGroup    string
	margin        int // the columns that the lists take
}

func (r *reader) document(front string, root ast.Node) {
	r.out, r.room = nil, AllowanceFor(len(r.source))
	if front != "" {
		r.verbatim(place{}, SourceStyle, "", front)
	}
	r.children(root, place{})
}

// children adds the blocks in a container, keeping as source those that cannot
// be modelled. It reports false if only the whole container can be kept.
func (r *reader) children(parent ast.Node, at place) bool {
	for n := parent.FirstChild(); n != nil; n = n.NextSibling() {
		before, item := len(r.out), r.item
		if r.block(n, at) {
			continue
		}
		source, ok := r.sourceOf(n, at)
		if !ok {
			return false
		}
		r.out, r.item = r.out[:before], item
		r.verbatim(at, SourceStyle, "", source)
	}
	return true
}

// sourceOf returns a block's lines without the margin of the lists around it.
// It reports false where the margin is more than marks and spaces.
func (r *reader) sourceOf(n ast.Node, at place) (string, bool) {
	if at.quotes > 0 {
		return "", false
	}
	from := r.lineOf(n)
	lines := strings.Split(strings.TrimRight(string(r.source[from:r.endOf(n, from)]), "\n"), "\n")
	for i, line := range lines {
		margin := line[:min(at.margin, len(line))]
		if i > 0 { // a lazy line has less
			margin = margin[:len(margin)-len(strings.TrimLeft(margin, " "))]
		}
		if at.margin > 0 && (strings.Contains(line, "\t") || strings.Trim(margin, " -+*.)0123456789") != "") {
			return "", false
		}
		lines[i] = line[len(margin):]
	}
	return strings.Join(lines, "\n"), true
}

// endOf returns the offset of the first block after n, which starts at from.
func (r *reader) endOf(n ast.Node, from int) int {
	for ; n != nil; n = n.Parent() {
		for next := n.NextSibling(); next != nil; next = next.NextSibling() {
			if at := r.lineOf(next); at > from {
				return at
			}
		}
	}
	return len(r.source)
}

// lineOf returns the offset of the line on which a block starts.
func (r *reader) lineOf(n ast.Node) int {
	at := n.Pos()
	if isTable(n) {
		at = n.FirstChild().Pos()
	} else if n.Kind() != ast.KindFencedCodeBlock && n.Lines().Len() > 0 {
		at = n.Lines().At(0).Start
	}
	return bytes.LastIndexByte(r.source[:min(max(at, 0), len(r.source))], '\n') + 1
}

// block adds a block's paragraphs, or reports that they cannot be modelled.
func (r *reader) block(n ast.Node, at place) bool {
	switch n := n.(type) {
	case *ast.Paragraph, *ast.TextBlock:
		return !n.HasChildren() || r.prose(n, at, "")
	case *ast.Heading:
		return r.prose(n, at, schema.Heading(n.Level))
	case *ast.Blockquote:
		return r.quotation(n, at)
	case *ast.List:
		return r.list(n, at)
	case *ast.CodeBlock:
		r.verbatim(at, schema.CodeBlock, "", r.lines(n))
	case *ast.FencedCodeBlock:
		language := ""
		if n.Info != nil {
			language = Unescape(n.Info.Value(r.source))
		}
		if !r.room.Spend(len(language) * n.Lines().Len()) {
			return false
		}
		r.verbatim(at, schema.CodeBlock, language, r.lines(n))
	case *ast.HTMLBlock:
		lines := string(n.Lines().Value(r.source))
		if n.HasClosure() {
			lines += string(n.ClosureLine.Value(r.source))
		}
		r.verbatim(at, SourceStyle, "", strings.TrimSuffix(lines, "\n"))
	case *ast.ThematicBreak:
		if at.lists == 0 && at.quotes == 0 {
			return false
		}
		r.verbatim(at, SourceStyle, "", "___") // which no list's mark or underline resembles
	case *ast.LinkReferenceDefinition:
		if !r.spent[util.ToLinkReference(n.Label)] {
			label := strings.Join(strings.Fields(string(n.Label)), " ")
			r.verbatim(at, SourceStyle, "", "["+label+"]: "+target(Unescape(n.Destination), Unescape(n.Title)))
		}
	default:
		return false
	}
	return true
}

func (r *reader) lines(n ast.Node) string {
	return strings.TrimSuffix(string(n.Lines().Value(r.source)), "\n")
}

func (r *reader) last() piece.Props {
	if len(r.out) == 0 {
		return piece.Props{}
	}
	return r.out[len(r.out)-1].props
}

func (r *reader) quotation(n ast.Node, at place) bool {
	if at.lists > 0 || at.quotes == maxQuote {
		return false
	}
	if at.quotes == 0 && quoteDepth(r.last()) > 0 {
		at.quoteGroup = otherGroup(r.last().Get(quoteGroup))
	}
	at.quotes++
	before := len(r.out)
	return r.children(n, at) && len(r.out) > before
}

func (r *reader) list(n *ast.List, at place) bool {
	if at.lists == schema.MaxIndent {
		return false
	}
	r.flushItem(at)
	item := piece.Props{}.With(schema.List, schema.Bullet).With(schema.Indent, count(at.lists))
	if n.IsOrdered() {
		item = item.With(schema.List, schema.Number)
		if n.Start != 1 {
			item = item.With(Start, strconv.Itoa(n.Start))
		}
	}
	if !n.IsTight {
		item = item.With(Loose, schema.On)
	}
	if before := r.itemBefore(at); before.Get(schema.List) == item.Get(schema.List) {
		item = item.With(group, otherGroup(before.Get(group)))
	}
	at.lists++
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		inside := at
		if child, ok := child.(*ast.ListItem); ok {
			inside.margin += child.Offset
		}
		r.item = item
		if !r.children(child, inside) {
			return false
		}
		r.flushItem(at)
	}
	return true
}

// itemBefore returns the item that a new list at a place would seem to follow.
func (r *reader) itemBefore(at place) piece.Props {
	for i := len(r.out) - 1; i >= 0 && quoteDepth(r.out[i].props) == at.quotes; i-- {
		if p := r.out[i].props; schema.IndentOf(p) == at.lists {
			return p
		} else if schema.IndentOf(p) < at.lists {
			break
		}
	}
	return piece.Props{}
}

// flushItem gives an empty paragraph to an item that has none.
func (r *reader) flushItem(at place) {
	if r.item != (piece.Props{}) {
		r.add(at, piece.Props{}, nil)
	}
}

func (r *reader) add(at place, props piece.Props, spans []span) {
	props = props.With(schema.Indent, count(at.lists)).With(quoteGroup, at.quoteGroup)
	if r.item != (piece.Props{}) {
		props, r.item = schema.Over(r.item, props.With(schema.Indent, "")), piece.Props{}
	}
	if at.quotes > 0 && props.Get(schema.Style) == "" {
		props = props.With(schema.Style, schema.Quotation)
	}
	if quoteDepth(props) != at.quotes {
		props = props.With(Quote, count(at.quotes))
	}
	r.out = append(r.out, paragraph{props, spans})
}

func count(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

// verbatim adds a paragraph for each line of code or of source.
func (r *reader) verbatim(at place, style, language, lines string) {
	props := piece.Props{}.With(schema.Style, style).With(Language, language)
	if r.item != (piece.Props{}) {
		props = props.With(group, r.item.Get(group))
	} else if r.last().Get(schema.Style) == style {
		props = props.With(group, otherGroup(r.last().Get(group)))
	}
	for line := range strings.SplitSeq(lines, "\n") {
		r.add(at, props, []span{{text: line}})
	}
}

func (r *reader) prose(n ast.Node, at place, style string) bool {
	if isOverLimit(n) || !r.room.Spend(copiedBytes(n)) {
		return false
	}
	in := inlineReader{source: r.source, linked: r.linked}
	in.children(n, piece.Props{})
	props, from := piece.Props{}.With(schema.Style, style), 0
	for i, s := range in.spans {
		if s.text == "\n" && style == "" {
			r.add(at, props, in.spans[from:i])
			props, from = props.With(LineBreak, schema.On), i+1
		} else if strings.Contains(s.text, "\n") {
			return false
		}
	}
	r.add(at, props, in.spans[from:])
	return true
}

// spentLabels returns the labels that links use and kept source does not.
func (r *reader) spentLabels() map[string]bool {
	var kept strings.Builder
	for _, p := range r.out {
		if p.props.Get(schema.Style) == SourceStyle {
			kept.WriteString(p.spans[0].text + "\n")
		}
	}
	mentions := map[string]int{}
	for _, part := range strings.Split(kept.String(), "[")[1:] {
		if label, _, closed := strings.Cut(part, "]"); closed {
			mentions[util.ToLinkReference([]byte(label))]++
		}
	}
	spent := map[string]bool{}
	for label := range r.linked {
		if mentions[label] == 1 { // its definition
			spent[label] = true
		}
	}
	return spent
}
