package markdown

import (
	"slices"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A reducer leaves in blocks only what Markdown can hold, and records what it takes out.
// It turns objects into source, and collects the footnotes and pictures that this refers to.
type reducer struct {
	document blocks.Document
	lost     blocks.Losses
	reduced  map[[2]piece.Props]piece.Props // by a span's properties and its style's

	notes                 map[string][]blocks.Block // by their ids
	noteOrder, imageOrder labeller
	hasContents           bool
}

func newReducer(d blocks.Document) *reducer {
	taken := takenLabels(d)
	r := &reducer{
		document: d, reduced: map[[2]piece.Props]piece.Props{},
		noteOrder:  labeller{prefix: "^", taken: taken, labels: map[string]string{}},
		imageOrder: labeller{prefix: "picture-", taken: taken, labels: map[string]string{}},
	}
	if d.Styles != (schema.Sheet{}) {
		r.lost.Add("style definitions")
	}
	if len(d.Remarks) > 0 {
		r.lost.Add(lostRemarks)
	}
	return r
}

const lostRemarks = "comments and tracked changes (deleted words are struck through)"

// reduce returns a copy of some blocks.
func (r *reducer) reduce(all []blocks.Block) []blocks.Block {
	out := make([]blocks.Block, 0, len(all))
	for _, b := range all {
		recordFormatLosses(b, &r.lost)
		if b.Direct.Place() == (schema.Place{}) && !b.IsVerbatim() && slices.ContainsFunc(b.Spans, isField) {
			out = r.appendAroundFields(out, b)
		} else {
			out = append(out, r.paragraph(b))
		}
	}
	return out
}

func (r *reducer) paragraph(b blocks.Block) blocks.Block {
	// Markdown has its own headings and code. Any other style is written as
	// formatting of the characters.
	var fromStyle piece.Props
	if blocks.HeadingLevel(b.Style) == 0 && !b.IsVerbatim() {
		fromStyle = b.Effective.CharacterProps()
	}
	spans := make([]blocks.Span, 0, len(b.Spans))
	for _, s := range b.Spans {
		if s.IsObject() {
			s = r.object(s)
		}
		if s.Text != "" {
			spans = append(spans, blocks.Span{Text: s.Text, Props: r.props(s.Props, fromStyle)})
		}
	}
	if b.IsVerbatim() {
		b.Spans = reduceVerbatim(spans, &r.lost)
	} else {
		b.Spans = trimSpace(spans)
	}
	return b
}

func (r *reducer) props(own, fromStyle piece.Props) piece.Props {
	key := [2]piece.Props{own, fromStyle}
	if key == [2]piece.Props{} {
		return own
	}
	kept, known := r.reduced[key]
	if !known {
		kept = reduceProps(schema.Over(own, fromStyle), &r.lost)
		r.reduced[key] = kept
	}
	return kept
}

func recordFormatLosses(b blocks.Block, lost *blocks.Losses) {
	align := b.Effective.Alignment()
	if align != "" && align != schema.Left && (b.Style != schema.Title || align != schema.Centre) && b.Direct.Place().Table == "" {
		lost.Add("alignment")
	}
	if b.Effective.HasUnknown() {
		lost.Add(blocks.LostUnknown)
	}
	if b.Style == schema.Title {
		lost.Add("the title style")
	} else if !schema.IsBuiltIn(b.Style) && b.Style != schema.SourceStyle {
		lost.Add("named styles")
	}
}

// reduceProps returns the character properties that Markdown can hold.
func reduceProps(props piece.Props, lost *blocks.Losses) (kept piece.Props) {
	for key, value := range props.All() {
		switch key {
		case schema.Bold, schema.Italic, schema.Underline, schema.Strike, schema.Code, schema.Source:
			if value == schema.On {
				kept = kept.With(key, value)
			}
		case schema.Highlight:
			if _, ok := schema.RGB(value, true); ok {
				kept = kept.With(key, onValue(key))
				if value != onValue(key) {
					lost.Add("highlight colours")
				}
			}
		case schema.Link:
			if blocks.IsSafeAddress(value) {
				kept = kept.With(key, value).With(schema.LinkTitle, props.Get(schema.LinkTitle))
			} else {
				lost.Add("links to scripts")
			}
		case schema.Colour:
			lost.Add("colours")
		case schema.Script:
			if value == schema.Super || value == schema.Sub {
				kept = kept.With(key, value)
			}
		case blocks.Deleted:
			kept = kept.With(schema.Strike, schema.On)
			lost.Add(lostRemarks)
		case blocks.Inserted, blocks.Formatted, blocks.Commented:
			lost.Add(lostRemarks)
		case schema.LinkTitle, schema.Description, schema.PictureWidth:
		default:
			lost.Add(blocks.LostUnknown)
		}
	}
	return kept
}

// reduceVerbatim returns a line of code or source without formatting, and without
// the first half of a CRLF line ending.
func reduceVerbatim(spans []blocks.Span, lost *blocks.Losses) []blocks.Span {
	if slices.ContainsFunc(spans, func(s blocks.Span) bool { return s.Props.With(schema.Code, "") != piece.Props{} }) {
		lost.Add("formatting inside code")
	}
	if line := strings.TrimSuffix(blocks.TextOf(spans), "\r"); line != "" {
		return []blocks.Span{{Text: line}}
	}
	return nil
}

// trimSpace removes the white space at both ends of a line, in place. It leaves code alone.
func trimSpace(spans []blocks.Span) []blocks.Span {
	for len(spans) > 0 && spans[0].Props.Get(schema.Code) == "" {
		spans[0].Text = strings.TrimLeft(spans[0].Text, " \t\r")
		if spans[0].Text != "" {
			break
		}
		spans = spans[1:]
	}
	for last := len(spans) - 1; last >= 0 && spans[last].Props.Get(schema.Code) == ""; last-- {
		spans[last].Text = strings.TrimRight(spans[last].Text, " \t\r")
		if spans[last].Text != "" {
			break
		}
		spans = spans[:last]
	}
	return spans
}
