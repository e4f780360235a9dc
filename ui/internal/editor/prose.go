package editor

import (
	"strconv"
	"strings"

	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/piece"
	"quire/ui/internal/theme"
)

// How a formatted text is set on the screen.
const (
	proseWidth  = 72
	indentStep  = 4 // also the room for a list's marker
	blockInset  = 2 // of a quotation or code
	longestList = 2000
)

// prose is what a view of a formatted text remembers.
type prose struct {
	sheet      schema.Sheet
	paragraphs map[piece.Props]piece.Props // what is in force, by the properties of a first byte
	numbers    map[int]int                 // of list items, by their starts, since the last edit
	words      wordCount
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

func (v *view) inForce() (all, paragraph piece.Props) {
	return v.state().InForce(v.selections[v.primary])
}

func (p *prose) shape(first piece.Props) layout.Paragraph {
	props := p.inForce(first)
	shape := layout.Paragraph{Indent: indentStep * schema.IndentOf(props)}
	if props.Get(schema.List) != "" {
		shape.Indent += indentStep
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

// height returns the rows that a line takes. Paragraphs have one between them,
// but for the items of a list, lines of code, and where the writer left one.
func (v *view) height(text piece.Text, line *layout.Line) int {
	if !v.options.rich || !line.Last || line.End == text.Len() && len(line.Cells) == 0 || line.First && len(line.Cells) == 0 {
		return 1
	}
	next := v.cache.Next(text, line)
	if next == nil {
		return 1
	}
	above, below := v.prose.inForce(text.PropsAt(line.Start)), v.prose.inForce(text.PropsAt(next.Start))
	if above.Get(schema.List) != "" && below.Get(schema.List) != "" ||
		above.Get(schema.Style) == schema.CodeBlock && below.Get(schema.Style) == schema.CodeBlock ||
		len(next.Cells) == 0 && next.End > next.Start {
		return 1
	}
	return 2
}

// drawProse draws a row with its formats, and what stands in its margin.
func (v *view) drawProse(r row, t *theme.Theme, first piece.Props) {
	paragraph := v.prose.inForce(first)
	var props piece.Props
	look := t.Look(paragraph)
	for i := range r.Cells {
		c := &r.Cells[i]
		if c.Props != props {
			props, look = c.Props, t.Look(schema.Over(schema.Only(c.Props, schema.IsCharacter), paragraph))
		}
		if c.Kind == layout.Mark {
			r.put(c, c.Text, t.Mark)
		} else {
			r.put(c, c.Text, look)
		}
	}
	edge := r.x + indentStep*schema.IndentOf(paragraph)
	switch paragraph.Get(schema.Style) {
	case schema.Quotation:
		r.grid.Put(edge, r.y, "▎", 1, t.Marker)
	case schema.CodeBlock:
		r.grid.Put(edge, r.y, "│", 1, t.Gutter)
	}
	if list := paragraph.Get(schema.List); list != "" && r.First {
		marker := []string{"•", "◦", "▪"}[schema.IndentOf(paragraph)%3]
		if list == schema.Number {
			marker = v.itemNumber(r.Start) + "."
		}
		end := r.x + r.Col(r.Start) - 1
		r.grid.Print(max(0, end-layout.Width(marker)), r.y, end, marker, t.Marker)
	}
}

// itemNumber counts a numbered item's elder siblings. It looks back only so far.
func (v *view) itemNumber(start int) string {
	s, n := v.state(), 1
	depth := schema.IndentOf(v.prose.inForce(s.Text.PropsAt(start)))
	for at, steps := start, 0; at > 0; steps++ {
		if steps == longestList {
			return "#"
		}
		at = s.LineStart(at - 1)
		props := v.prose.inForce(s.Text.PropsAt(at))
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

// describe names properties in a few words, paragraph ones first.
func describe(props piece.Props) string {
	var words []string
	for _, key := range []string{
		schema.Style, schema.List, schema.Align, schema.Bold, schema.Italic, schema.Underline,
		schema.Strike, schema.Code, schema.Colour, schema.Highlight, schema.Link,
	} {
		switch value := props.Get(key); {
		case value == "" || value == schema.Off || key == schema.Code && props.Get(schema.Style) == schema.CodeBlock:
		case value == schema.On:
			words = append(words, key)
		case key == schema.Highlight:
			words = append(words, "on "+shorten(value, 10))
		case key == schema.Link:
			words = append(words, "→ "+shorten(value, 24))
		default:
			words = append(words, shorten(value, 16))
		}
	}
	return strings.Join(words, " ")
}
