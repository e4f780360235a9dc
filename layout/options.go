package layout

import "quire/piece"

// Align says where a paragraph's lines sit between the indent and the width.
type Align uint8

// The alignments. Justify leaves a paragraph's last line at the left.
const (
	Left Align = iota
	Centre
	Right
	Justify
)

// Paragraph is the shape of one paragraph.
type Paragraph struct {
	Align  Align
	Indent int // columns left free on every line; reduced if under two would remain
}

// A shape is a Paragraph, and the column at which its lines end.
type shape struct {
	Paragraph
	Width int
}

// Options are fixed for the life of a [Cache].
type Options struct {
	// Width is the number of columns for text, at least 1. The screen needs one
	// more, for the cursor after a full line or a blank hanging at a soft break.
	Width int
	// TabWidth is the distance between tab stops, counted from the indent. It defaults to 8.
	TabWidth int
	// NoWrap makes each paragraph one line, however wide. A paragraph long
	// enough to hold a restart point still wraps, so that it stays quick.
	NoWrap bool
	// BreakAtCR makes a lone CR end a paragraph, as LF and CRLF always do.
	BreakAtCR bool
	// Paragraph, unless nil, shapes a paragraph from the properties of its first
	// byte, or of the latest restart point. When its answers change, make a new Cache.
	Paragraph func(piece.Props) Paragraph
	// ParagraphAt, unless nil, takes the place of Paragraph, and is given that byte's offset. It also
	// returns the column at which the lines end, or 0 for Width. Its answers may change with any edit that the Cache follows.
	ParagraphAt func(pos int) (p Paragraph, width int)
	// Object, unless nil, returns the words to show for a U+FFFC with some properties,
	// or "" for the character itself. When its answers change, make a new Cache.
	Object func(piece.Props) string
	// Hyphen, unless nil, returns the last offset in (from, to] where a justified line may end inside
	// a word, or 0. Its answers must move with the text; when they change otherwise, make a new Cache.
	Hyphen func(from, to int) int
}

func (o *Options) paragraphAt(t piece.Text, pos int) (p shape) {
	if o.ParagraphAt != nil {
		p.Paragraph, p.Width = o.ParagraphAt(pos)
	} else if o.Paragraph != nil {
		p.Paragraph = o.Paragraph(t.PropsAt(pos))
	}
	if p.Width <= 0 || p.Width > o.Width {
		p.Width = o.Width
	}
	p.Indent = max(0, min(p.Indent, p.Width-2))
	return p
}
