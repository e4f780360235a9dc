package blocks

import (
	"cmp"
	"strconv"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// A Format is the formatting of a paragraph or of a style. Its methods give typed
// values, and it keeps the properties exactly as the text has them, so nothing is
// lost on the way back. Formats compare with ==.
type Format struct{ props piece.Props }

// An Alignment is schema.Left, Centre, Right or Justify, or "" if none is set.
// A newer version may use other values.
type Alignment string

// A ListKind is schema.Bullet or schema.Number, or "" for a paragraph that starts
// no list item. A newer version may use other values.
type ListKind string

// StyleFormat returns the formatting of a named style.
func StyleFormat(styles schema.Sheet, name string) Format { return Format{styles.Style(name)} }

// Alignment returns how the lines are aligned.
func (f Format) Alignment() Alignment { return Alignment(f.props.Get(schema.Align)) }

// Indent returns the steps of indent.
func (f Format) Indent() int { return schema.IndentOf(f.props) }

// ListKind returns the kind of list item that the paragraph starts.
func (f Format) ListKind() ListKind { return ListKind(f.props.Get(schema.List)) }

// Task returns [schema.ToDo] or [schema.Done] for a list's item that has a box, and otherwise "".
func (f Format) Task() string {
	if task := f.props.Get(schema.Task); f.ListKind() != "" && (task == schema.ToDo || task == schema.Done) {
		return task
	}
	return ""
}

// Place returns the cell or the footnote that the paragraph is in.
func (f Format) Place() schema.Place { return schema.PlaceOf(f.props) }

// With returns the format with a property set.
func (f Format) With(key, value string) Format { return Format{f.props.With(key, value)} }

// Language returns the language of a code block, or "".
func (f Format) Language() string { return f.props.Get(schema.Language) }

// CharacterProps returns the properties that the style gives to every character.
func (f Format) CharacterProps() piece.Props { return schema.Only(f.props, schema.IsCharacter) }

// IsQuoted reports whether the paragraph is marked as a quotation, of any depth.
func (f Format) IsQuoted() bool {
	return f.props.Get(schema.Style) == schema.Quotation || f.props.Get(schema.Quote) != ""
}

// QuoteDepth returns the number of quotations around the paragraph.
func (f Format) QuoteDepth() int {
	n := schema.Count(f.props, schema.Quote)
	if f.props.Get(schema.Style) == schema.Quotation {
		n = max(n, 1)
	}
	return min(max(n, 0), schema.MaxQuote)
}

// SharedQuotes returns the number of quotations that contain both of two
// neighbouring paragraphs, and whether neither paragraph is in any other.
func (f Format) SharedQuotes(other Format) (n int, all bool) {
	if f.same(other, schema.QuoteGroup) {
		n = min(f.QuoteDepth(), other.QuoteDepth())
	}
	return n, n == f.QuoteDepth() && n == other.QuoteDepth()
}

// HasUnknown reports whether there is a paragraph property that this version does not know.
func (f Format) HasUnknown() bool {
	for key := range f.props.All() {
		switch key {
		case schema.Style, schema.Align, schema.Indent, schema.List, schema.Language, schema.Start,
			schema.Loose, schema.Quote, schema.LineBreak, schema.Group, schema.QuoteGroup,
			schema.Task, schema.InCell, schema.Header, schema.InNote:
		default:
			if schema.IsParagraph(key) {
				return true
			}
		}
	}
	return false
}

// start returns the number at which the paragraph asks its list to start.
func (f Format) start() int {
	n, err := strconv.Atoi(cmp.Or(f.props.Get(schema.Start), "1"))
	if err != nil {
		return 1
	}
	return n
}

func (f Format) followsLineBreak() bool { return f.props.Get(schema.LineBreak) == schema.On }

func (f Format) same(other Format, key string) bool { return f.props.Get(key) == other.props.Get(key) }

// withCount sets a property to a number. Zero is the default, so it removes the property.
func withCount(props piece.Props, key string, n int) piece.Props {
	if n == 0 {
		return props.With(key, "")
	}
	return props.With(key, strconv.Itoa(n))
}
