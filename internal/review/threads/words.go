package threads

import (
	"strings"
	"unicode"

	"quire/internal/review/remark"
	"quire/internal/richtext/formatdiff"
	"quire/internal/text/diff"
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

// InWords returns what a suggestion takes out and puts in, with the rest of any word that it changes a part of.
func (t *Thread) InWords() (old, offered string) {
	old, offered = t.Quote(), t.Replacement()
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
	name, quote := t.Opener.Author.Name, quoted(t.Quote())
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
