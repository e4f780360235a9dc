package markdown

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
)

// Write returns a document as Markdown, and names what that cannot hold, in
// alphabetical order. Empty paragraphs are left out, and so is white space at
// both ends of a paragraph.
func Write(d blocks.Document) (source []byte, lost blocks.Losses) {
	s := newSyntax()
	d = mendSource(d, s)
	r := newReducer(d)
	w := writer{syntax: s, lost: &r.lost, out: bytes.NewBuffer(make([]byte, 0, d.Len()*5/4))}
	front, rest := cutFrontBlocks(d.Blocks)
	w.out.WriteString(withAbout(front, d.About))
	d.Blocks = rest
	for rest, r.notes = d.Notes(); len(rest) > 0; {
		n := batchOf(rest)
		w.blocks(r.reduce(rest[:n]))
		rest = rest[n:]
	}
	w.notes(r)
	w.pictures(r)
	slices.Sort(r.lost)
	return w.out.Bytes(), r.lost
}

// batchOf returns how many blocks to write next. A batch ends before a paragraph that is
// part of nothing earlier, so that a long document is never copied whole.
func batchOf(rest []blocks.Block) int {
	const enough = 256
	for n := enough; n < len(rest); n++ {
		b, f := rest[n], rest[n].Effective
		if f.Indent() == 0 && f.ListKind() == "" && f.Place().Table == "" && !b.IsVerbatim() && f.With(schema.LineBreak, "") == f &&
			!strings.Contains(b.Text(), schema.Object) && strings.TrimSpace(b.Text()) != "" {
			return n
		}
	}
	return len(rest)
}

type writer struct {
	syntax *syntax
	out    *bytes.Buffer
	lost   *blocks.Losses
	open   []openList   // the lists that are open in the output, outermost first
	last   blocks.Block // the block that was written last
}

func (w *writer) blocks(reduced []blocks.Block) {
	for _, b := range blocks.Structure(reduced) {
		w.block(b)
	}
}

// startDefinition parts a definition from what is before it.
func (w *writer) startDefinition(label string) {
	if w.out.Len() > 0 {
		w.out.WriteByte('\n')
	}
	w.out.WriteString("[" + label + "]:")
}

// An openList is a list with the way its latest marker was written.
type openList struct {
	*blocks.List
	width     int  // of the marker
	alternate bool // it uses * or ), because only another marker separates it from the list before
}

func (w *writer) block(b blocks.Block) {
	quotes, sameQuotation := b.Effective.SharedQuotes(w.last.Effective)
	if !sameQuotation {
		w.open = nil
	}
	depth := len(b.Lists) // without the list of which b is an item
	if b.Item {
		depth--
	}
	if depth < b.Effective.Indent() {
		w.lost.Add("indents")
	}
	if w.out.Len() > 0 && !w.isTight(b, depth) {
		w.line(strings.Repeat("> ", quotes), "")
	}
	startsItem := b.Item && depth > 0 && depth == len(w.open) && isEmptyItem(w.last)
	marker := w.enter(b, depth)
	prefix := strings.Repeat("> ", b.Effective.QuoteDepth())
	for _, list := range w.open {
		prefix += strings.Repeat(" ", list.width)
	}
	lines := w.lines(b)
	if startsItem && w.open[depth].marker(0) != w.open[depth-1].marker(0) {
		// On a line of its own, goldmark would end the outer list at it. Like markers need that line, as "- - -" is a rule.
		w.out.Truncate(w.out.Len() - len("\n"))
		w.line(" "+marker, lines[0])
	} else {
		w.line(prefix[:len(prefix)-len(marker)]+marker, lines[0])
	}
	for _, line := range lines[1:] {
		w.line(prefix, line)
	}
	w.last = b
}

func (w *writer) line(prefix, text string) {
	if text == "" {
		prefix = strings.TrimRight(prefix, " ")
	}
	w.out.WriteString(prefix)
	w.out.WriteString(text)
	w.out.WriteByte('\n')
}

// isEmptyItem reports whether a block is written as a list marker and nothing else.
func isEmptyItem(b blocks.Block) bool {
	return b.Item && len(b.Spans) == 0 && !b.IsDelimited() && b.Effective.Task() == ""
}

// isTight reports whether a block follows the one before with no blank line between.
func (w *writer) isTight(b blocks.Block, depth int) bool {
	inTightList := depth > 0 && !b.Lists[depth-1].Loose
	afterText := !isEmptyItem(w.last) && !w.last.IsDelimited() // the next line could continue it
	switch {
	case isEmptyItem(w.last) && depth == len(w.open):
		return true // a blank line would end the empty item
	case !b.Item:
		return inTightList && (!afterText || b.IsDelimited() || b.IsVerbatim())
	case depth == len(w.open):
		// A list can interrupt a paragraph only if its first item has text and starts at 1.
		return inTightList && (!afterText || !isEmptyItem(b) && b.Number == 1)
	case w.open[depth].List == b.List():
		return !b.List().Loose
	}
	return inTightList
}

// enter updates the open lists for a block. It returns the block's marker if it is an item.
func (w *writer) enter(b blocks.Block, depth int) (marker string) {
	if !b.Item {
		w.open = w.open[:depth]
		return ""
	}
	list := openList{List: b.List()}
	if depth < len(w.open) {
		if before := w.open[depth]; before.List == list.List {
			list.alternate = before.alternate
		} else if before.Numbered == list.Numbered {
			list.alternate = !before.alternate
		}
	}
	marker = list.marker(min(b.Number, blocks.MaxNumber))
	list.width = len(marker)
	w.open = append(w.open[:depth], list)
	return marker
}

func (l openList) marker(number int) string {
	switch {
	case l.Numbered && l.alternate:
		return strconv.Itoa(number) + ") "
	case l.Numbered:
		return strconv.Itoa(number) + ". "
	case l.alternate:
		return "* "
	}
	return "- "
}

// lines returns a block's source, without the markers of its lists and quotations.
func (w *writer) lines(b blocks.Block) []string {
	if b.Effective.Task() != "" && (b.IsVerbatim() || b.IsDelimited()) {
		w.lost.Add("the boxes of headings and code")
	}
	var source string
	switch level := blocks.HeadingLevel(b.Style); {
	case b.Kind == blocks.Table:
		return w.table(b)
	case b.IsVerbatim():
		// A carriage return also ends a line in Markdown, so the text after it needs the markers too.
		source = strings.ReplaceAll(b.Text(), "\r", "\n")
		if b.Style == schema.CodeBlock {
			source = fenced(source, b.Effective.Language())
		}
	case level > 0:
		source = heading(level, inlineSource(w.syntax, b.Spans, spelling{}))
	default:
		source = strings.TrimSuffix(boxOf(b.Effective.Task())+inlineSource(w.syntax, b.Spans, spelling{}), " ")
	}
	return strings.Split(source, "\n")
}

// boxOf returns the source of a task's box, or "".
func boxOf(task string) string {
	switch task {
	case schema.ToDo:
		return "[ ] "
	case schema.Done:
		return "[x] "
	}
	return ""
}

func heading(level int, source string) string {
	if body := strings.TrimRight(source, "#"); body != source && strings.TrimRight(body, " \t") != body {
		source = body + `\` + source[len(body):] // without the backslash, the last #s would not be text
	}
	return strings.TrimSuffix(strings.Repeat("#", level)+" "+source, " ")
}

// fenced returns the source of a code block.
func fenced(code, language string) string {
	tick := byte('`')
	if strings.Contains(language, "`") {
		tick = '~'
	}
	fence := strings.Repeat(string(tick), max(3, longestRun(code, tick)+1))
	if code != "" {
		code += "\n"
	}
	language = escapeOnly(language, `\`)
	if strings.HasPrefix(language, "~") {
		language = " " + language
	}
	return fence + language + "\n" + code + fence
}
