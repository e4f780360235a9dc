package view

import (
	"math"
	"slices"

	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/piece"
)

// How a formatted text is set on the screen.
const (
	ProseWidth = 72
	IndentStep = 4 // also the room for a list's marker
	blockInset = 2 // of a quotation or code
)

// prose is what a view of a formatted text remembers.
type prose struct {
	sheet      schema.Sheet
	paragraphs map[piece.Props]piece.Props // what is in force, by the properties of a first byte
	items      schema.Items                // since the last edit

	index schema.Index
	notes map[string]int // the numbers of footnotes, or nil
	grids []*Grid

	// These too hold only until the next edit.
	placed   map[int]piece.Props // the properties of paragraphs, by any position in them
	rows     map[rowOf]*cells
	headings []Heading
}

// Prose is the part of a view that sets a formatted text: its paragraphs, tables, objects and hyphens.
type Prose struct{ *View }

// Prose returns that.
func (v *View) Prose() Prose { return Prose{v} }

// remember adds to a cache, which it empties if that has grown large.
func remember[K comparable, V piece.Props | *cells](cache *map[K]V, key K, value V) {
	if *cache == nil || len(*cache) > 1000 {
		*cache = map[K]V{}
	}
	(*cache)[key] = value
}

// follow takes in an edit, and reports whether it may have changed the labels of objects.
func (p *prose) follow(e *piece.Edit) (relabelled bool) {
	p.items, p.headings = schema.Items{}, nil
	clear(p.placed)
	clear(p.rows)
	if p.index.Follow(e) {
		p.notes, p.grids = nil, nil
		return true
	}
	p.grids = slices.DeleteFunc(p.grids, func(g *Grid) bool { return !g.follow(e) })
	return false
}

// placed returns the properties of the paragraph that holds a shown position, with its place.
func (v Prose) placed(pos int) piece.Props {
	props, known := v.prose.placed[pos]
	if !known {
		props = schema.ParagraphAt(v.Shown(), pos).Props
		remember(&v.prose.placed, pos, props)
	}
	return props
}

func (p *prose) inForce(first piece.Props) piece.Props {
	props, known := p.paragraphs[first]
	if !known {
		props = p.sheet.Paragraph(first)
		remember(&p.paragraphs, first, props)
	}
	return props
}

// InForce returns the formats at the primary selection, and those of its paragraph alone.
func (v *View) InForce() (all, paragraph piece.Props) { return v.State().InForce(v.Selection()) }

// Paragraph returns the formats of the paragraph that starts at a shown position, with
// those of its style.
func (v Prose) Paragraph(start int) piece.Props {
	if g := v.gridAt(start); g != nil {
		return v.prose.inForce(g.Paragraphs[g.Index(start)].Props)
	} else if v.prose.index.MayHavePlaces(v.Shown()) {
		return v.prose.inForce(v.placed(start))
	}
	return v.prose.inForce(v.Shown().PropsAt(start))
}

func (v Prose) shapeAt(pos int) (shape layout.Paragraph, width int) {
	shape = shapeOf(v.Paragraph(pos))
	if g := v.gridAt(pos); g != nil {
		from, to := g.Span(g.Paragraphs[g.Index(pos)].Column)
		shape.Indent = from + min(shape.Indent, to-from-leastColumn)
		return shape, to
	}
	return shape, 0
}

func shapeOf(props piece.Props) layout.Paragraph {
	shape := layout.Paragraph{Indent: IndentStep * schema.IndentOf(props)}
	if props.Get(schema.List) != "" {
		shape.Indent += IndentStep
	}
	if schema.PlaceOf(props).Note != "" {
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

// Height returns the rows that a line takes, with what shows beneath it, and the space and rules before the next.
func (v *View) Height(line *layout.Line) int {
	if !v.Options.Rich {
		return 1
	}
	b := v.Prose().Band(line)
	if b.Grid == nil {
		return 1 + v.Prose().rowsBeneath(line) + v.Prose().gapAfter(line)
	}
	height := v.Prose().BandHeight(b)
	if b.EndsRow() {
		height++
	}
	if b.EndsTable() && b.To() < v.Shown().Len() {
		height += 1 + v.Prose().ruleBefore(b.To()+1)
	}
	return height
}

// BandHeight returns the rows that a band takes between its table's rules.
func (v Prose) BandHeight(b Band) int {
	beneath := 0
	for column := range b.Columns {
		beneath = max(beneath, v.rowsBeneath(b.In(column)))
	}
	return 1 + beneath
}

// gapAfter leaves a row between paragraphs, but for the items of a list, lines of code, footnotes,
// a line break, and where the writer left one.
func (v Prose) gapAfter(line *layout.Line) int {
	if !line.Last {
		return 0
	}
	next := v.Lines.Next(v.Shown(), line)
	if next == nil {
		return 0
	}
	rule := v.ruleBefore(next.Start)
	if line.First && len(line.Cells) == 0 {
		return rule
	}
	above, below := v.Paragraph(line.Start), v.Paragraph(next.Start)
	both := func(key string) bool { return above.Get(key) != "" && below.Get(key) != "" }
	continuesItem := above.Get(schema.LineBreak) != "" && below.Get(schema.List) != "" && schema.IndentOf(above) > 0
	if rule == 0 && (both(schema.List) || both(schema.InNote) || below.Get(schema.LineBreak) != "" || continuesItem ||
		above.Get(schema.Style) == schema.CodeBlock && below.Get(schema.Style) == schema.CodeBlock ||
		len(next.Cells) == 0 && next.End > next.Start) {
		return 0
	}
	return 1 + rule
}

// ruleBefore returns 1 if a paragraph starts a table or the footnotes, and otherwise 0.
func (v Prose) ruleBefore(start int) int {
	if v.gridAt(start) != nil || v.StartsNotes(start) {
		return 1
	}
	return 0
}

// StartsNotes reports whether a paragraph is in a footnote, and the one before it is not.
func (v Prose) StartsNotes(start int) bool { return v.NoteAt(start) != "" && v.NoteAt(start-1) == "" }

// NoteAt returns the id of the footnote that holds a shown position, or "".
func (v Prose) NoteAt(pos int) string {
	if pos < 0 || !v.prose.index.MayHavePlaces(v.Shown()) {
		return ""
	}
	return schema.PlaceOf(v.placed(pos)).Note
}

// ShownLineStart returns the start of the line or paragraph that holds a shown position.
func (v *View) ShownLineStart(pos int) int {
	s := v.State()
	s.Text = v.Shown()
	return s.LineStart(pos)
}

// ItemNumber returns the number of the list's item that starts at a position. It
// counts back only so far, and then returns "#".
func (v Prose) ItemNumber(start int) string {
	return v.prose.items.Number(start, v.ShownLineStart, v.Paragraph)
}

// SetHyphens says where justified lines may end inside words: last returns the last such position
// of Text in (from, to], or 0. Call it again whenever its answers change, but for following an edit.
func (v Prose) SetHyphens(last func(from, to int) int) {
	v.hyphens = last
	v.dropLines()
}

func (v Prose) dropLines() {
	clear(v.prose.rows)
	if v.Lines != nil {
		v.Lines.Follow(piece.Edit{To: math.MaxInt, Key: "any"}) // as a format, it moves nothing
	}
}

func (v Prose) lastHyphen(from, to int) int {
	if v.hyphens == nil || v.FromShown(to)-v.FromShown(from) != to-from { // a suggestion is in the word
		return 0
	}
	if at := v.hyphens(v.FromShown(from), v.FromShown(to)); at > 0 {
		return from + at - v.FromShown(from)
	}
	return 0
}

// Headroom returns the rows above the screen's first line: one for its rule, if it starts a table or the footnotes.
func (v Prose) Headroom(first *layout.Line) int {
	if !v.Options.Rich || !first.First || v.Area.H < 2 {
		return 0
	} else if b := v.Band(first); b.Row > 0 || b.Line > 0 {
		return 0
	}
	return v.ruleBefore(first.Start)
}
