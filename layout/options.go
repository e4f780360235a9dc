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
}

func (o *Options) paragraphAt(t piece.Text, pos int) Paragraph {
	if o.Paragraph == nil {
		return Paragraph{}
	}
	p := o.Paragraph(t.PropsAt(pos))
	p.Indent = max(0, min(p.Indent, o.Width-2))
	return p
}
