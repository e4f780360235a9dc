package markdown

import (
	"bytes"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/yuin/goldmark/parser"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// Write returns formatted text as Markdown, and names what that cannot hold.
// Kept source is written as it stands. Empty paragraphs, and blanks at a
// paragraph's ends, are left out.
func Write(t piece.Text) (source []byte, lost []string) {
	w := writer{sheet: schema.SheetOf(t), lost: map[string]bool{}, parser: NewParser()}
	if w.sheet != (schema.Sheet{}) {
		w.lost["style definitions"] = true
	}
	for rest := w.split(t); len(rest) > 0; {
		n := 1
		for n < len(rest) && continues(rest[0], rest[n]) {
			n++
		}
		w.block(rest[:n])
		rest = rest[n:]
	}
	return w.out.Bytes(), slices.Sorted(maps.Keys(w.lost))
}

type writer struct {
	sheet  schema.Sheet
	parser parser.Parser
	lost   map[string]bool
	out    bytes.Buffer
	lists  []openList  // outermost first
	last   piece.Props // of the block before
	bare   bool        // that block was an item's mark alone
}

type openList struct {
	item   piece.Props
	number int // of the latest item
	width  int // of its mark
	other  bool
}

func (w *writer) split(t piece.Text) (paragraphs []paragraph) {
	all := t.String()
	for p := range schema.Paragraphs(t) {
		inForce := w.sheet.Paragraph(p.Props)
		next := paragraph{props: schema.Only(inForce, schema.IsParagraph)}
		under := w.styleMarks(inForce)
		for run := range t.Runs(p.From, p.To) {
			props := schema.Over(schema.Only(run.Props, schema.IsCharacter), under)
			next.spans = append(next.spans, span{all[run.From:run.To], w.holdable(props)})
		}
		paragraphs = append(paragraphs, next)
	}
	return paragraphs
}

// styleMarks returns the character properties that a paragraph's style lends
// and Markdown's own blocks do not imply. It notes what the paragraph loses.
func (w *writer) styleMarks(props piece.Props) piece.Props {
	style := props.Get(schema.Style)
	if align := props.Get(schema.Align); align != "" && align != schema.Left && (style != schema.Title || align != schema.Centre) {
		w.lost["alignment"] = true
	}
	known := []string{schema.Style, schema.Align, schema.Indent, schema.List, Language, Start, Loose, Quote, LineBreak, group, quoteGroup}
	for key := range props.All() {
		if schema.IsParagraph(key) && !slices.Contains(known, key) {
			w.lost["unknown properties"] = true
		}
	}
	switch {
	case style == schema.Title:
		w.lost["the title style"] = true
		return piece.Props{}
	case headingLevel(props) > 0 || isVerbatim(props):
		return piece.Props{}
	case style != "" && style != schema.Body && style != schema.Quotation:
		w.lost["named styles"] = true
	}
	return schema.Only(props, schema.IsCharacter)
}

// holdable returns what Markdown can hold of some character properties.
func (w *writer) holdable(props piece.Props) (held piece.Props) {
	for key, value := range props.All() {
		switch key {
		case schema.Bold, schema.Italic, schema.Underline, schema.Strike, schema.Code, SourceKey:
			if value == schema.On {
				held = held.With(key, value)
			}
		case schema.Highlight:
			if _, ok := schema.RGB(value, true); ok {
				held = held.With(key, onValue(key))
				if value != onValue(key) {
					w.lost["highlight colours"] = true
				}
			}
		case schema.Link:
			if SafeAddress(value) {
				held = held.With(key, value).With(LinkTitle, props.Get(LinkTitle))
			} else {
				w.lost["links to scripts"] = true
			}
		case schema.Colour:
			w.lost["colours"] = true
		case LinkTitle:
		default:
			w.lost["unknown properties"] = true
		}
	}
	return held
}

func headingLevel(p piece.Props) int {
	if p.Get(schema.Style) == schema.Title {
		return 1
	}
	return schema.HeadingLevel(p.Get(schema.Style))
}

func isVerbatim(p piece.Props) bool {
	return p.Get(schema.Style) == schema.CodeBlock || p.Get(schema.Style) == SourceStyle
}

func isItem(p piece.Props) bool {
	return p.Get(schema.List) == schema.Bullet || p.Get(schema.List) == schema.Number
}

func quoteDepth(p piece.Props) int {
	n, _ := strconv.Atoi(p.Get(Quote))
	if p.Get(schema.Style) == schema.Quotation {
		n = max(n, 1)
	}
	return min(max(n, 0), maxQuote)
}

// listDepth returns the number of lists that a paragraph asks to be in.
func listDepth(p piece.Props) int {
	if isItem(p) {
		return schema.IndentOf(p) + 1
	}
	return schema.IndentOf(p)
}

// continues reports whether next is a further line of the block that first began.
func continues(first, next paragraph) bool {
	a, b := first.props, next.props
	same := func(key string) bool { return a.Get(key) == b.Get(key) }
	if isItem(b) || !same(schema.Style) || !same(Quote) || !same(quoteGroup) || listDepth(a) != listDepth(b) {
		return false
	}
	if isVerbatim(a) {
		return same(group) && same(Language)
	}
	return b.Get(LineBreak) == schema.On && headingLevel(a) == 0
}

func (w *writer) block(block []paragraph) {
	p, lines := block[0].props, w.lines(block)
	bare := len(lines) == 1 && lines[0] == ""
	if bare && !isItem(p) {
		return
	}
	quotes := min(quoteDepth(p), quoteDepth(w.last))
	if p.Get(quoteGroup) != w.last.Get(quoteGroup) {
		quotes = 0
	}
	if quotes != quoteDepth(p) || quotes != quoteDepth(w.last) {
		w.lists = nil
	}
	mark, tight := w.enter(p, bare)
	if w.out.Len() > 0 && !tight {
		w.line(strings.Repeat("> ", quotes), "")
	}
	prefix := strings.Repeat("> ", quoteDepth(p))
	for _, list := range w.lists {
		prefix += strings.Repeat(" ", list.width)
	}
	w.line(prefix[:len(prefix)-len(mark)]+mark, lines[0])
	for _, line := range lines[1:] {
		w.line(prefix, line)
	}
	w.last, w.bare = p, bare
}

func (w *writer) line(prefix, text string) {
	if text == "" {
		prefix = strings.TrimRight(prefix, " ")
	}
	w.out.WriteString(prefix + text + "\n")
}

// enter opens and closes lists for a block. It returns the block's mark if it
// is an item, and whether it follows the block before with no blank line.
func (w *writer) enter(p piece.Props, bare bool) (mark string, tight bool) {
	open := len(w.lists)
	depth := min(schema.IndentOf(p), open)
	if depth < schema.IndentOf(p) {
		w.lost["indents"] = true
	}
	inTight := depth > 0 && w.lists[depth-1].item.Get(Loose) != schema.On
	firstChild := w.bare && depth == open // a blank line would end the empty item
	afterProse := !w.bare && headingLevel(w.last) == 0 && w.last.Get(schema.Style) != schema.CodeBlock
	if !isItem(p) {
		w.lists = w.lists[:depth]
		prose := headingLevel(p) == 0 && !isVerbatim(p)
		return "", firstChild || inTight && (!prose || !afterProse)
	}
	list := openList{item: p, number: 1}
	if n, err := strconv.Atoi(p.Get(Start)); err == nil {
		list.number = max(n, 0)
	}
	if depth == open {
		// Only an item with words, and no number but 1, may interrupt a paragraph.
		tight = firstChild || inTight && (!afterProse || !bare && list.number == 1)
	} else if before := w.lists[depth]; before.item.Get(schema.List) != p.Get(schema.List) {
		tight = inTight
	} else if before.item.Get(group) != p.Get(group) {
		tight, list.other = inTight, !before.other
	} else {
		list = before
		list.number++
		tight = list.item.Get(Loose) != schema.On
	}
	list.number = min(list.number, 999_999_999) // Markdown's limit
	mark = list.mark()
	list.width = len(mark)
	w.lists = append(w.lists[:depth], list)
	return mark, tight
}

// mark returns an item's mark. Only another mark can part neighbouring lists.
func (l openList) mark() string {
	switch numbered := l.item.Get(schema.List) == schema.Number; {
	case numbered && l.other:
		return strconv.Itoa(l.number) + ") "
	case numbered:
		return strconv.Itoa(l.number) + ". "
	case l.other:
		return "* "
	}
	return "- "
}

// lines returns a block's source, without the marks of its containers.
func (w *writer) lines(block []paragraph) []string {
	p := block[0].props
	if isVerbatim(p) {
		return w.verbatim(block)
	}
	var spans []span
	for _, line := range block {
		words := trim(line.spans)
		if len(spans) > 0 && len(words) > 0 {
			spans = append(spans, span{"\n", shared(spans[len(spans)-1].props, words[0].props)})
		}
		spans = append(spans, words...)
	}
	source := w.inline(spans)
	if level := headingLevel(p); level > 0 {
		if body := strings.TrimRight(source, "#"); body != source && strings.TrimRight(body, " \t") != body {
			source = body + `\` + source[len(body):] // or it would close the heading
		}
		source = strings.TrimSuffix(strings.Repeat("#", level)+" "+source, " ")
	}
	return strings.Split(source, "\n")
}

func (w *writer) verbatim(block []paragraph) (lines []string) {
	for _, p := range block {
		var line strings.Builder
		for _, s := range p.spans {
			line.WriteString(s.text)
			if s.props.With(schema.Code, "") != (piece.Props{}) {
				w.lost["formatting inside code"] = true
			}
		}
		// A carriage return ends a line too, and the next must stay in its containers.
		lines = append(lines, strings.Split(strings.TrimSuffix(line.String(), "\r"), "\r")...)
	}
	if block[0].props.Get(schema.Style) == SourceStyle {
		return lines
	}
	code, language, tick := strings.Join(lines, "\n"), block[0].props.Get(Language), byte('`')
	if strings.Contains(language, "`") {
		tick = '~'
	}
	fence := strings.Repeat(string(tick), max(3, longestRun(code, tick)+1))
	if code == "" {
		lines = nil
	}
	if language = escapeOnly(language, `\`); strings.HasPrefix(language, "~") {
		language = " " + language
	}
	return slices.Concat([]string{fence + language}, lines, []string{fence})
}
