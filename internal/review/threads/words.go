package threads

import (
	"strings"

	"quire/internal/review/remark"
	"quire/internal/richtext/formatdiff"
)

// OneLine returns the start of a text, with its runs of white space as single spaces.
func OneLine(text string) string {
	return strings.Join(strings.Fields(string(remark.Prefix(text, 300))), " ")
}

// Outcome says in a word what has become of a thread.
func (t *Thread) Outcome() string {
	if t.Opener.Withdrawn {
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
	switch {
	case t.Kind() == remark.Collision:
		return "Changed by both: " + quoted(string(t.Opener.Sides[0].Text)) + " or " + quoted(string(t.Opener.Sides[1].Text))
	case t.Kind() == remark.Comment || t.Opener.Withdrawn:
		return name + " on " + quote + ": " + OneLine(string(t.Opener.Text))
	case len(t.Formats()) > 0:
		return name + " suggests " + t.DescribeFormats() + " for " + quote
	case t.Quote() == "":
		return name + " suggests adding " + quoted(t.Replacement())
	case t.Replacement() == "":
		return name + " suggests deleting " + quote
	}
	return name + " suggests " + quoted(t.Replacement()) + " for " + quote
}
