package exchange

import (
	"sort"
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// markerOf returns the indent and the markers of Markdown that a line starts with.
func markerOf(line string) string {
	for rest := strings.TrimLeft(line, " \t"); ; {
		word, after, found := strings.Cut(rest, " ")
		number := strings.TrimLeft(word, "0123456789")
		isNumber := number != word && (number == "." || number == ")")
		if !found || word == "" || !isNumber && word != "-" && word != "+" && word != "*" && strings.Trim(word, "#>") != "" {
			return line[:len(line)-len(rest)]
		}
		rest = strings.TrimLeft(after, " \t")
	}
}

// isLayout reports whether some source is only white space, and the markers of the lines that start in it.
func isLayout(source string) bool {
	first, rest, _ := strings.Cut(source, "\n")
	for line := range strings.Lines(rest) {
		if !isBlank(line[len(markerOf(line)):]) {
			return false
		}
	}
	return isBlank(first)
}

func isBlank(s string) bool { return strings.Trim(s, " \t\r\n") == "" }

func lineAt(text piece.Text, pos int) string {
	p := schema.ParagraphAt(text, pos)
	return text.Slice(p.From, p.To).String()
}

// onItsLine returns where some inserted words go, given the end of any gap that they follow. In Markdown that gap is markup:
// what ends a paragraph comes before its blank lines or its cell's bar, and new paragraphs come before the marker of the next.
func (a alignment) onItsLine(t Thread, first, second piece.Text, at int) int {
	i := sort.Search(len(a), func(i int) bool { return a[i].to > t.From }) - 1
	if i < 0 || a[i].to != t.From || a[i].whole || t.From > first.Len() || at > second.Len() {
		return at
	}
	p, start := schema.ParagraphAt(first, t.From), a[i].newFrom
	markup, ends := second.Slice(start, at).String(), "\r\n"
	if p.Place().Table != "" {
		ends += "|"
	}
	switch end, line := strings.IndexAny(markup, ends), schema.ParagraphAt(second, at).From; {
	case p.From < t.From && t.From == p.To && end >= 0:
		return start + len(strings.TrimRight(markup[:end], " "))
	case p.From == t.From && line >= start && strings.HasSuffix(t.Words.String(), "\n"):
		return line
	}
	return at
}

// overLayout returns where a replacement goes in a text that lays the same words out in other lines, as Markdown does.
// It reports false if any other difference is in the way.
func (a alignment) overLayout(t Thread, first, second piece.Text) (from, to int, ok bool) {
	if !t.replaces() || t.From == t.To || t.To > first.Len() {
		return 0, 0, false
	}
	old := first.Slice(t.From, t.To).String()
	if strings.HasSuffix(old, "\n") && t.Words.Len() == 0 && schema.ParagraphAt(first, t.From).From == t.From && !isBlank(old) {
		return a.paragraphs(t.From, old, first, second)
	}
	from, to, _ = a.find(t.From, t.To)
	before, after, ok := a.around(t.From, t.To, first, second)
	if !ok || from == to {
		return 0, 0, false
	}
	if old[0] == '\n' {
		from = before + len(strings.TrimRight(second.Slice(before, from).String(), "\r\n"))
	}
	if strings.HasSuffix(old, "\n") && isLayout("\n"+second.Slice(to, after).String()) {
		to = after
	}
	return from, to, true
}

// around returns where a range is in the second text, with the gaps that touch it. It reports whether those inside it are only layout.
func (a alignment) around(from, to int, first, second piece.Text) (before, after int, ok bool) {
	before, after, _ = a.find(from, to)
	for i := sort.Search(len(a), func(i int) bool { return a[i].to >= from }); i < len(a) && a[i].from <= to; i++ {
		g := a[i]
		if g.whole || g.to > first.Len() || g.newTo > second.Len() {
			return 0, 0, false
		}
		source := second.Slice(g.newFrom, g.newTo).String()
		if schema.ParagraphAt(second, g.newFrom).From == g.newFrom {
			source = "\n" + source
		}
		switch {
		case g.to == from:
			before = g.newFrom
		case g.from == to:
			after = g.newTo
		case !isBlank(first.Slice(g.from, g.to).String()) || !isLayout(source):
			return 0, 0, false
		}
	}
	return before, after, after <= second.Len()
}

// paragraphs is overLayout for the deletion of whole ones. Their markers go with them, and so do the blank lines
// after them, unless those must part what comes next from the line above.
func (a alignment) paragraphs(at int, old string, first, second piece.Text) (from, to int, ok bool) {
	words := at + len(strings.TrimRight(old, "\n"))
	start, end, _ := a.find(at, words)
	before, _, ok := a.around(at, words, first, second)
	from, to = schema.ParagraphAt(second, start).From, schema.ParagraphAt(second, end).To+1
	if !ok || to > second.Len() || from < before || start-from > len(markerOf(lineAt(second, start))) || !isBlank(second.Slice(end, to).String()) {
		return 0, 0, false
	}
	limit, _, _ := a.find(at+len(old), at+len(old))
	if from == 0 || isBlank(lineAt(second, from-1)) || strings.HasSuffix(old, "\n\n") {
		for to < limit && schema.ParagraphAt(second, to).To < min(limit, second.Len()) && isBlank(lineAt(second, to)) {
			to = schema.ParagraphAt(second, to).To + 1
		}
	}
	return from, to, true
}

// Plain makes suggestions fit a text that has no formats, and may be Markdown. Their lines end as its first does.
func Plain(all []Thread, text piece.Text, isMarkdown bool) {
	ending := "\n"
	if strings.HasSuffix(lineAt(text, 0), "\r") {
		ending = "\r\n"
	}
	for i, t := range all {
		if len(t.Formats) > 0 {
			all[i] = t.asComment()
			continue
		}
		t, newline := t.within(text)
		words := strings.ReplaceAll(t.Words.String(), schema.Object, "")
		if newline {
			words = strings.TrimSuffix(words, "\n")
		}
		if isMarkdown {
			words = t.parted(words, text)
		}
		t.Words = piece.FromString(strings.ReplaceAll(words, "\n", ending))
		all[i] = t
	}
}

// parted returns a suggestion's words with their paragraphs parted as Markdown's are. Items that are added to a list get its marker.
func (t Thread) parted(words string, source piece.Text) string {
	apart := strings.ReplaceAll(words, "\n", "\n\n")
	if apart == words {
		return words
	}
	marker := markerOf(lineAt(source, t.From))
	if !strings.ContainsAny(marker, "-+*.)") {
		return apart
	}
	isAbove := t.From == schema.ParagraphAt(source, t.From).From && strings.HasSuffix(words, "\n")
	isItem := t.Words.PropsAt(max(0, len(strings.TrimRight(t.Words.String(), "\n"))-1)).Get(schema.List) != ""
	switch {
	case isItem && isAbove:
		return marker + strings.TrimSuffix(strings.ReplaceAll(words, "\n", "\n"+marker), marker)
	case isItem:
		return strings.ReplaceAll(words, "\n", "\n"+marker)
	case isAbove && t.From > 0 && !isBlank(lineAt(source, t.From-1)):
		return "\n" + apart
	}
	return apart
}
