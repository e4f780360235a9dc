package blocks

import (
	"strconv"
	"strings"

	"quire/internal/richtext/picture"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A Builder makes a Document from nested quotations, lists and paragraphs. A reader
// describes the nesting, and the builder expresses it as paragraph properties.
// The zero value is ready to use.
type Builder struct {
	blocks []Block
	item   piece.Props // of the list item that is open, until its first paragraph is added
	tables int
	deeper [schema.MaxIndent + 1]stretch // by indent: blocks that previousSibling has passed, and need not read again

	pictures     map[string]*picture.Picture
	pictureBytes int
}

// A stretch is the blocks [from, to).
type stretch struct{ from, to int }

// A Container is where a block is added: in the body, a cell or a footnote, inside some quotations
// and, within those, inside some lists. The zero value is the top level of the document.
type Container struct {
	quotes, lists int
	quoteGroup    string
	item          piece.Props // of the items of the innermost list
	place         piece.Props // of the cell or the footnote
}

// InQuotation reports whether the container is a quotation, or is inside one.
func (c Container) InQuotation() bool { return c.quotes > 0 }

// A Checkpoint is a state that a Builder can return to.
type Checkpoint struct {
	blocks int
	item   piece.Props
}

// Checkpoint returns the present state.
func (b *Builder) Checkpoint() Checkpoint { return Checkpoint{len(b.blocks), b.item} }

// Rollback removes everything that was added after a checkpoint.
func (b *Builder) Rollback(to Checkpoint) {
	b.blocks, b.item = b.blocks[:to.blocks], to.item
	for i := range b.deeper {
		b.deeper[i].to = min(b.deeper[i].to, to.blocks)
	}
}

// Len returns the number of blocks so far.
func (b *Builder) Len() int { return len(b.blocks) }

// Document returns what was built. Do not use the builder afterwards.
func (b *Builder) Document() Document {
	if len(b.blocks) == 0 {
		b.add(Container{}, piece.Props{}, nil)
	}
	return Document{Blocks: b.blocks, Pictures: b.pictures}
}

// Quotation returns a new quotation inside parent. It reports false if the model
// cannot express one there: inside a list, or too deep.
func (b *Builder) Quotation(parent Container) (Container, bool) {
	if parent.lists > 0 || parent.quotes == schema.MaxQuote {
		return Container{}, false
	}
	quotation := parent
	quotation.quotes++
	if last := b.last(); parent.quotes == 0 && last.QuoteDepth() > 0 {
		quotation.quoteGroup = otherGroup(last.props.Get(schema.QuoteGroup))
	}
	return quotation, true
}

// List returns a new list inside parent, or reports false if it would be too deep.
// Add the blocks of each item between StartItem and EndItem.
func (b *Builder) List(parent Container, l List) (Container, bool) {
	if parent.lists == schema.MaxIndent {
		return Container{}, false
	}
	b.EndItem(parent) // an item that starts with a list needs a paragraph for its own marker
	item := withCount(piece.Props{}.With(schema.List, schema.Bullet), schema.Indent, parent.lists)
	if l.Numbered {
		item = item.With(schema.List, schema.Number)
		if l.Start != 1 {
			item = item.With(schema.Start, strconv.Itoa(l.Start))
		}
	}
	if l.Loose {
		item = item.With(schema.Loose, schema.On)
	}
	if before := b.previousSibling(parent); before.same(Format{item}, schema.List) {
		item = item.With(schema.Group, otherGroup(before.props.Get(schema.Group)))
	}
	list := parent
	list.lists++
	list.item = item
	return list, true
}

// StartItem starts an item of a list.
func (b *Builder) StartItem(list Container) { b.item = list.item }

// MakeTask gives a box to the item that has just been started.
func (b *Builder) MakeTask(done bool) {
	if b.item != (piece.Props{}) {
		b.item = b.item.With(schema.Task, map[bool]string{false: schema.ToDo, true: schema.Done}[done])
	}
}

// EndItem ends an item of a list. An item with no blocks gets an empty paragraph.
func (b *Builder) EndItem(list Container) {
	if b.item != (piece.Props{}) {
		b.add(list, piece.Props{}, nil)
	}
}

// AddParagraph adds a paragraph in a style; "" is the default for the container.
// A span may be a LineBreak, but no other span may contain a newline.
func (b *Builder) AddParagraph(in Container, style string, spans []Span) {
	b.AddFormatted(in, piece.Props{}.With(schema.Style, style), spans, piece.Props{})
}

// AddFormatted is AddParagraph with any paragraph properties, and with the block's End. An indent
// counts only outside lists.
func (b *Builder) AddFormatted(in Container, props piece.Props, spans []Span, end piece.Props) {
	from := 0
	for i, s := range spans {
		if s.Text == LineBreak {
			b.add(in, props, spans[from:i])
			b.blocks[len(b.blocks)-1].End = schema.Only(s.Props, IsReviewKey)
			props, from = props.With(schema.LineBreak, schema.On), i+1
		}
	}
	b.add(in, props, spans[from:])
	b.blocks[len(b.blocks)-1].End = end
}

// AddCode adds a code block. Its language may be "".
func (b *Builder) AddCode(in Container, language, lines string) {
	b.addVerbatim(in, piece.Props{}.With(schema.Style, schema.CodeBlock).With(schema.Language, language), lines)
}

// AddSource adds lines of Markdown that the model cannot express.
func (b *Builder) AddSource(in Container, lines string) {
	b.addVerbatim(in, piece.Props{}.With(schema.Style, schema.SourceStyle), lines)
}

func (b *Builder) addVerbatim(in Container, props piece.Props, lines string) {
	if b.item != (piece.Props{}) {
		props = props.With(schema.Group, b.item.Get(schema.Group))
	} else if last := b.last(); last.same(Format{props}, schema.Style) {
		props = props.With(schema.Group, otherGroup(last.props.Get(schema.Group)))
	}
	for line := range strings.SplitSeq(lines, "\n") {
		b.add(in, props, []Span{{Text: line}})
	}
}

// add adds one block, with props and the properties that express its container.
func (b *Builder) add(in Container, props piece.Props, spans []Span) {
	props = schema.Over(props, in.place).With(schema.QuoteGroup, in.quoteGroup)
	if b.item != (piece.Props{}) {
		props, b.item = schema.Over(b.item, props.With(schema.Indent, "")), piece.Props{}
	} else if in.lists > 0 {
		props = withCount(props, schema.Indent, in.lists)
	}
	if in.quotes > 0 && props.Get(schema.Style) == "" {
		props = props.With(schema.Style, schema.Quotation)
	}
	if (Format{props}).QuoteDepth() != in.quotes {
		props = withCount(props, schema.Quote, in.quotes)
	}
	b.blocks = appendParagraph(b.blocks, schema.Sheet{}, props, Merge(spans))
}

// last returns the format of the latest block, if there is one.
func (b *Builder) last() Format {
	if len(b.blocks) == 0 {
		return Format{}
	}
	return b.blocks[len(b.blocks)-1].Direct
}

// previousSibling returns the format of the latest block that is directly inside
// a container, if there is one. If that block is an item, a new list could be
// mistaken for the rest of its list.
func (b *Builder) previousSibling(in Container) Format {
	passed, at := &b.deeper[in.lists], len(b.blocks)
	defer func() {
		if at < len(b.blocks) {
			*passed = stretch{at, len(b.blocks)}
		}
	}()
	for at > 0 {
		switch format := b.blocks[at-1].Direct; {
		case format.QuoteDepth() != in.quotes || format.Indent() < in.lists || format.Place() != schema.PlaceOf(in.place):
			return Format{}
		case format.Indent() == in.lists:
			return format
		case passed.from < at && at <= passed.to:
			at = passed.from
		default:
			at--
		}
	}
	return Format{}
}

// otherGroup returns a value for a group that differs from the given one.
func otherGroup(group string) string {
	if group == "" {
		return "2"
	}
	return ""
}
