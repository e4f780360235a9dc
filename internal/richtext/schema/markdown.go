package schema

import "quire/collab"

// Markdown that no property can express stays in the text as source. It is
// written back to Markdown unchanged.
const (
	SourceStyle = "markdown" // the style of a paragraph that is a line of source
	Source      = "markdown" // a character property: On if the run is source
)

// The properties that come from Markdown. The editor has no commands for most of them.
// Each stays correct when a paragraph is split in two. A further paragraph of a
// list item needs no property: it follows the item, indented one step more.
const (
	LinkTitle = "link.title"

	Language  = collab.ParagraphPrefix + "language" // of a code block: the text after its opening fence
	Start     = collab.ParagraphPrefix + "start"    // the first number of a list, read at its first item
	Loose     = collab.ParagraphPrefix + "loose"    // On if blank lines separate a list's items
	Quote     = collab.ParagraphPrefix + "quote"    // the depth of quotation, where the style does not give it
	MaxQuote  = 8
	LineBreak = collab.ParagraphPrefix + "break" // On if the newline before the paragraph is only a line break

	// Two lists, code blocks or blocks of source that touch count as one, unless
	// their values of Group differ. QuoteGroup does the same for quotations.
	Group      = collab.ParagraphPrefix + "group"
	QuoteGroup = collab.ParagraphPrefix + "quote.group"
)
