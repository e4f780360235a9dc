package view

import (
	"strconv"

	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/piece"
)

// How a formatted text is set on the screen.
const (
	ProseWidth  = 72
	IndentStep  = 4 // also the room for a list's marker
	blockInset  = 2 // of a quotation or code
	longestList = 2000
)

// prose is what a view of a formatted text remembers.
type prose struct {
	sheet      schema.Sheet
	paragraphs map[piece.Props]piece.Props // what is in force, by the properties of a first byte
	numbers    map[int]int                 // of list items, by their starts, since the last edit
}

func (p *prose) inForce(first piece.Props) piece.Props {
	props, known := p.paragraphs[first]
	if !known {
		if p.paragraphs == nil || len(p.paragraphs) > 1000 {
			p.paragraphs = map[piece.Props]piece.Props{}
		}
		props = p.sheet.Paragraph(first)
		p.paragraphs[first] = props
	}
	return props
}

// InForce returns the formats at the primary selection, and those of its paragraph alone.
func (v *View) InForce() (all, paragraph piece.Props) { return v.State().InForce(v.Selection()) }

// Paragraph returns the formats of the paragraph that starts at a shown position, with
// those of its style.
func (v *View) Paragraph(start int) piece.Props { return v.prose.inForce(v.Shown().PropsAt(start)) }

func (p *prose) shape(first piece.Props) layout.Paragraph {
	props := p.inForce(first)
	shape := layout.Paragraph{Indent: IndentStep * schema.IndentOf(props)}
	if props.Get(schema.List) != "" {
		shape.Indent += IndentStep
	}
	if style := props.Get(schema.Style); style == schema.Quotation || style == schema.CodeBlock {
		shape.Indent += blockInset
	}
	switch props.Get(schema.Align) {
	case schema.Centre:
		shape.Align = layout.Centre
	case schema.Right:
		shape.Align = layout.Right
	case schema.Justify:
		shape.Align = layout.Justify
	}
	return shape
}

// Height returns the rows that a line takes. Paragraphs have one between them,
// but for the items of a list, lines of code, and where the writer left one.
func (v *View) Height(line *layout.Line) int {
	if !v.Options.Rich || !line.Last || line.End == v.Shown().Len() && len(line.Cells) == 0 || line.First && len(line.Cells) == 0 {
		return 1
	}
	next := v.Below(line)
	if next == nil {
		return 1
	}
	above, below := v.Paragraph(line.Start), v.Paragraph(next.Start)
	if above.Get(schema.List) != "" && below.Get(schema.List) != "" ||
		above.Get(schema.Style) == schema.CodeBlock && below.Get(schema.Style) == schema.CodeBlock ||
		len(next.Cells) == 0 && next.End > next.Start {
		return 1
	}
	return 2
}

// ShownLineStart returns the start of the line or paragraph that holds a shown position.
func (v *View) ShownLineStart(pos int) int {
	s := v.State()
	s.Text = v.Shown()
	return s.LineStart(pos)
}

// ItemNumber returns the number of the list's item that starts at a position. It
// counts back only so far, and then returns "#".
func (v *View) ItemNumber(start int) string {
	n := 1
	depth := schema.IndentOf(v.Paragraph(start))
	for at, steps := start, 0; at > 0; steps++ {
		if steps == longestList {
			return "#"
		}
		at = v.ShownLineStart(at - 1)
		props := v.Paragraph(at)
		if schema.IndentOf(props) > depth {
			continue
		}
		if schema.IndentOf(props) < depth || props.Get(schema.List) != schema.Number {
			break
		}
		if known, ok := v.prose.numbers[at]; ok {
			n += known
			break
		}
		n++
	}
	if v.prose.numbers == nil {
		v.prose.numbers = map[int]int{}
	}
	if n <= longestList { // so that what is remembered never changes what is shown
		v.prose.numbers[start] = n
	}
	return strconv.Itoa(n)
}

// SetHyphens says where justified lines may end inside words: last returns the last such position
// of Text in (from, to], or 0. Call it again whenever its answers change, but for following an edit.
func (v *View) SetHyphens(last func(from, to int) int) {
	v.hyphens = last
	if v.Lines != nil {
		v.Lines.Follow(piece.Edit{To: v.Shown().Len() + 1, Key: "hyphens"}) // as a format, it drops every line
	}
}

func (v *View) lastHyphen(from, to int) int {
	if v.hyphens == nil || v.FromShown(to)-v.FromShown(from) != to-from { // a suggestion is in the word
		return 0
	}
	if at := v.hyphens(v.FromShown(from), v.FromShown(to)); at > 0 {
		return from + at - v.FromShown(from)
	}
	return 0
}
