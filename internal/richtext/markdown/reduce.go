package markdown

import (
	"slices"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// reduce returns a copy of a document whose spans have only what Markdown can
// hold. It records the formatting that will not be written.
func reduce(d blocks.Document, lost *blocks.Losses) blocks.Document {
	if d.Styles != (schema.Sheet{}) {
		lost.Add("style definitions")
	}
	d.Blocks = slices.Clone(d.Blocks)
	for i, b := range d.Blocks {
		recordFormatLosses(b, lost)
		// Markdown has its own headings and code. Any other style is written as
		// formatting of the characters.
		var fromStyle piece.Props
		if blocks.HeadingLevel(b.Style) == 0 && !b.IsVerbatim() {
			fromStyle = b.Effective.CharacterProps()
		}
		spans := make([]blocks.Span, len(b.Spans))
		for j, s := range b.Spans {
			spans[j] = blocks.Span{Text: s.Text, Props: reduceProps(schema.Over(s.Props, fromStyle), lost)}
		}
		if b.IsVerbatim() {
			d.Blocks[i].Spans = reduceVerbatim(spans, lost)
		} else {
			d.Blocks[i].Spans = trimSpace(spans)
		}
	}
	return d
}

func recordFormatLosses(b blocks.Block, lost *blocks.Losses) {
	if align := b.Effective.Alignment(); align != "" && align != schema.Left && (b.Style != schema.Title || align != schema.Centre) {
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
		case schema.LinkTitle:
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
