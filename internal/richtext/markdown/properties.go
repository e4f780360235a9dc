package markdown

import (
	"strings"

	"quire/collab"
)

// What Quire cannot model is kept as Markdown, and written back as it stands.
const (
	SourceStyle = "markdown" // the style of a paragraph that is a line of source
	SourceKey   = "markdown" // format.On in a run that is source
)

// The properties that only Markdown needs. Each stays true when a paragraph is
// split in two. A paragraph inside a list's item needs none: it follows the
// item, one step of indent further in.
const (
	LinkTitle = "link.title"

	Language  = collab.ParagraphPrefix + "language" // of a code block: all that follows its fence
	Start     = collab.ParagraphPrefix + "start"    // of a numbered list, read at its first item
	Loose     = collab.ParagraphPrefix + "loose"    // format.On if blank lines part a list's items
	Quote     = collab.ParagraphPrefix + "quote"    // depth of quotation, where the style does not tell it
	LineBreak = collab.ParagraphPrefix + "break"    // format.On after a hard line break

	// Neighbouring lists, code blocks or blocks of source are one unless they
	// differ in group, and likewise quotations in quoteGroup.
	group      = collab.ParagraphPrefix + "group"
	quoteGroup = collab.ParagraphPrefix + "quote.group"

	maxQuote = 8
)

// otherGroup returns a group that differs from the given one.
func otherGroup(g string) string {
	if g == "" {
		return "2"
	}
	return ""
}

// SafeAddress reports whether a link to address may be made live: whether it
// is no script, however that is disguised by case, blanks or control bytes.
func SafeAddress(address string) bool {
	scheme, _, found := strings.Cut(address, ":")
	scheme = strings.Map(func(r rune) rune {
		if r <= ' ' || r > '~' {
			return -1
		}
		return r
	}, strings.ToLower(scheme))
	return !found || scheme != "javascript" && scheme != "vbscript" && scheme != "data"
}
