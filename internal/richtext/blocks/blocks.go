// Package blocks is the model that stands between a formatted text and the file
// formats. Every reader produces blocks, and every writer consumes them. The
// package does no I/O.
//
// A Document is a style sheet and a sequence of blocks, with these invariants:
//
//   - There is one block for each paragraph of the text, so there is at least one.
//   - No span is empty or contains a newline. One with the properties of an object is that one character.
//   - A span has only character properties, and a block's Direct format has only
//     paragraph properties. Unknown keys and values are kept.
//
// Of makes a document from a text, and Document.Text goes back. A reader makes a
// document with a Builder.
//
// A writer takes the blocks from one of two views. Each view joins the lines of
// a paragraph, puts the blocks into lists and tables, and numbers the items:
//
//   - Document.Page shows lists as the editor does, and replaces Markdown source
//     by what it means. It is for formats such as HTML, Word and plain text.
//   - Structure follows the stricter rules of CommonMark, and keeps source.
//
// A view does not change its document.
package blocks

import (
	"cmp"
	"slices"

	"quire/internal/richtext/picture"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A Document is a formatted text, as blocks.
type Document struct {
	Styles schema.Sheet
	About  schema.About
	Blocks []Block

	// A text holds neither of these.
	Pictures map[string]*picture.Picture // by their hashes
	Remarks  []Remark                    // see Inserted
}

// A Kind says what a block is.
type Kind int

// The kinds of block. A text holds a table as paragraphs, and a rule as Markdown source, so only
// a view has blocks of those kinds.
const (
	Paragraph Kind = iota
	Table
	Rule // a horizontal line
)

// A Block is a paragraph, a table or a rule.
type Block struct {
	Kind      Kind
	Style     string // the name of the style to show it in; never empty
	Direct    Format // the formatting that is set on the block itself
	Effective Format // Direct, with the style's formatting as the default

	Spans []Span      // of a Paragraph
	End   piece.Props // the remarks on its newline

	Rows   [][]Cell // of a Table; all have one length
	Header bool     // the first of them names the columns

	// A view sets these.
	Lists         []*List // the lists that contain the block, outermost first
	Item          bool    // the block starts an item of the last of Lists
	Number        int     // the number of that item
	ContinuesCode bool    // on a Page: it is a further line of the code block before it
	Anchor        string  // on a Page: a heading's name in a link, after the #
}

// A Cell is the paragraphs in one cell of a table. There is at least one.
type Cell []Block

// appendParagraph appends a paragraph that has the given paragraph properties.
func appendParagraph(blocks []Block, styles schema.Sheet, props piece.Props, spans []Span) []Block {
	b := Block{Style: cmp.Or(props.Get(schema.Style), schema.Body), Direct: Format{props}, Spans: spans}
	if n := len(blocks); n > 0 && blocks[n-1].Direct == b.Direct {
		b.Effective = blocks[n-1].Effective // this saves parsing the style again
	} else {
		b.Effective = Format{styles.Paragraph(props)}
	}
	if len(blocks) == cap(blocks) {
		blocks = slices.Grow(blocks, max(1, len(blocks))) // append would grow a long one by a quarter, and so copy it many more times
	}
	return append(blocks, b)
}

// NewCell returns a cell of one paragraph.
func NewCell(alignment Alignment, spans []Span) Cell {
	format := Format{piece.Props{}.With(schema.Align, string(alignment))}
	return Cell{{Style: schema.Body, Direct: format, Effective: format, Spans: spans}}
}

// Text returns the text of a block's spans.
func (b Block) Text() string { return TextOf(b.Spans) }

// IsEmpty reports whether a block has nothing to show, not even a list marker.
func (b Block) IsEmpty() bool { return b.Kind == Paragraph && len(b.Spans) == 0 && !b.Item }

// IsVerbatim reports whether a block is code or Markdown source.
func (b Block) IsVerbatim() bool { return b.Style == schema.CodeBlock || b.Style == schema.SourceStyle }

// IsDelimited reports whether a block is a heading or code. In Markdown, these have
// markup of their own that shows where they start and end, even if they have no text.
func (b Block) IsDelimited() bool { return HeadingLevel(b.Style) > 0 || b.Style == schema.CodeBlock }

// List returns the innermost list that contains a block. There must be one.
func (b Block) List() *List { return b.Lists[len(b.Lists)-1] }

// HeadingLevel returns the level of a heading style, or 0 for any other style.
// A title counts as level 1.
func HeadingLevel(style string) int {
	if style == schema.Title {
		return 1
	}
	return schema.HeadingLevel(style)
}
