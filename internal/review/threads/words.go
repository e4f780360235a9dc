package threads

import (
	"strings"
	"unicode"

	"quire/internal/review/remark"
	"quire/internal/richtext/formatdiff"
	"quire/internal/richtext/schema"
	"quire/internal/text/diff"
	"quire/piece"
)

// OneLine returns the start of a text, with its runs of white space as single spaces.
func OneLine(text string) string {
	return strings.Join(strings.Fields(string(remark.Prefix(text, 300))), " ")
}

// Outcome says in a word what has become of a thread.
func (t *Thread) Outcome() string {
	if t.withdrawn() {
		return "withdrawn"
	}
	return string(t.Status())
}

// DescribeFormats says what formats a suggestion sets, or is "" if it sets none.
func (t *Thread) DescribeFormats() string {
	var all []string
	for _, f := range t.Formats() {
		all = append(all, formatdiff.Setting(f.Key, f.Value))
	}
	return strings.Join(all, ", ")
}

// DescribeCells says how many cells a suggestion adds to a table. It is "" if it adds none, or takes words out too.
func (p *Placer) DescribeCells(t *Thread) string {
	if t.Opener.Proposal == nil || t.Fit == Unplaced || t.Quote() != "" {
		return ""
	}
	if n := NewCells(t.Opener.Proposal.Replacement(), p.s.me.Text(), t.From, t.To); n > 0 {
		return "Add " + remark.Count(n, "cell")
	}
	return ""
}

// NewCells counts the cells of some words that stand for a range of a text, apart from those that the text goes on with on either side.
func NewCells(words, text piece.Text, from, to int) int {
	cells := map[schema.Cell]bool{}
	for run := range words.Runs(0, words.Len()) {
		cells[schema.CellOf(run.Props)] = true
	}
	delete(cells, schema.Cell{})
	if len(cells) == 0 {
		return 0
	}
	if from > 0 {
		delete(cells, schema.CellOf(text.PropsAt(from-1)))
	}
	delete(cells, schema.ParagraphAt(text, to).Place().Cell)
	return len(cells)
}

// Spelt returns its Quote and its Replacement, with the name of each object in place of its character.
func (t *Thread) Spelt() (quote, replacement string) {
	quote, replacement = spelt(t.Quote(), t.objects), t.Replacement()
	switch {
	case !strings.Contains(replacement, schema.Object):
		return quote, replacement
	case len(t.Formats()) > 0:
		return quote, quote
	case t.edited != "":
		return quote, spelt(replacement, objectsIn(t.proposed))
	}
	return quote, spelt(replacement, objectsIn(t.Opener.Proposal.Replacement()))
}

const someObject = "a mark or a picture" // a quotation does not keep which

func spelt(words string, names []string) string {
	parts := strings.Split(words, schema.Object)
	for i := range parts[1:] {
		name := someObject
		if len(names) == len(parts)-1 {
			name = names[i]
		}
		parts[i] += "[" + name + "]"
	}
	return strings.Join(parts, "")
}

func objectsIn(words piece.Text) (names []string) {
	for _, o := range new(schema.Index).Objects(words) {
		name := someObject
		switch field := o.Props.Get(schema.Field); {
		case o.Props.Get(schema.NoteMark) != "":
			name = "a footnote's mark"
		case o.Props.Get(schema.Picture) != "":
			name = "a picture"
		case field == schema.PageBreak:
			name = "a page break"
		case field == schema.Contents:
			name = "the table of contents"
		}
		names = append(names, name)
	}
	return names
}

// InWords returns what a suggestion takes out and puts in, with the rest of any word that it changes a part of.
func (t *Thread) InWords() (old, offered string) {
	old, offered = t.Spelt()
	a := t.anchor()
	if a == nil || !t.IsOpen() {
		return old, offered
	}
	before, after := string(a.Before), string(a.After)
	isLetter := func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }
	head, tail := before[len(strings.TrimRightFunc(before, isLetter)):], after[:len(after)-len(strings.TrimLeftFunc(after, isLetter))]
	if diff.IsWordBoundary(head+old+tail, len(head)) && diff.IsWordBoundary(head+offered+tail, len(head)) {
		head = ""
	}
	if diff.IsWordBoundary(head+old+tail, len(head+old)) && diff.IsWordBoundary(head+offered+tail, len(head+offered)) {
		tail = ""
	}
	return head + old + tail, head + offered + tail
}

// Summary says in one line who said what about which words. They may hold control characters.
func (t *Thread) Summary() string {
	const longest = 40
	quoted := func(text string) string {
		text = OneLine(text)
		if len(text) > longest {
			return "“" + string(remark.Prefix(text, longest)) + "…”"
		}
		return "“" + text + "”"
	}
	spelt, _ := t.Spelt()
	name, quote := t.Opener.Author.Name, quoted(spelt)
	old, offered := t.InWords()
	switch {
	case t.Kind() == remark.Collision:
		return "Changed by both: " + quoted(string(t.Opener.Sides[0].Text)) + " or " + quoted(string(t.Opener.Sides[1].Text))
	case t.Kind() == remark.Comment || t.Opener.Withdrawn:
		return name + " on " + quote + ": " + OneLine(string(t.Opener.Text))
	case len(t.Formats()) > 0:
		return name + " suggests " + t.DescribeFormats() + " for " + quote
	case old == "":
		return name + " suggests adding " + quoted(offered)
	case offered == "":
		return name + " suggests deleting " + quote
	}
	return name + " suggests " + quoted(offered) + " for " + quoted(old)
}
