package blocks

import (
	"iter"
	"slices"
	"strings"

	"quire/internal/richtext/picture"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// LineBreak is the text of a span that starts a new line inside a block.
const LineBreak = "\n"

// A Span is a piece of text whose characters all have the same properties.
type Span struct {
	Text  string
	Props piece.Props // character properties

	// On a Page, one of these may be set. Text then describes the picture, or for a mark or a field, is empty.
	Image   string // the address of a picture
	Picture *picture.Picture
	Note    *Note
}

// Link returns the address that a span links to, or "".
func (s Span) Link() string { return s.Props.Get(schema.Link) }

// IsSource reports whether a span's text is Markdown source.
func (s Span) IsSource() bool { return s.Props.Get(schema.Source) != "" }

// AppearanceKeys lists the character properties that change how text looks.
func AppearanceKeys() []string {
	return []string{schema.Bold, schema.Italic, schema.Underline, schema.Strike, schema.Code, schema.Colour, schema.Highlight, schema.Script}
}

// TextOf returns the text of some spans.
func TextOf(spans []Span) string {
	if len(spans) == 1 {
		return spans[0].Text
	}
	var text strings.Builder
	for _, s := range spans {
		text.WriteString(s.Text)
	}
	return text.String()
}

// Merge returns a copy of spans without the empty ones, in which neighbours with
// the same properties are one span, unless they are objects. No span may be an image.
func Merge(spans []Span) []Span {
	if empty := func(s Span) bool { return s.Text == "" }; slices.ContainsFunc(spans, empty) {
		spans = slices.DeleteFunc(slices.Clone(spans), empty)
	}
	n := 0
	for range groupBy(spans, func(s Span) piece.Props { return s.Props }) {
		n++
	}
	merged := slices.Grow([]Span(nil), n)
	for props, group := range groupBy(spans, func(s Span) piece.Props { return s.Props }) {
		merged = appendRun(merged, TextOf(group), props)
	}
	return merged
}

// ByLink yields the longest groups of neighbouring spans that have the same link,
// each with its address. The address is "" for a group with no link.
func ByLink(spans []Span) iter.Seq2[string, []Span] { return groupBy(spans, Span.Link) }

func groupBy[K comparable](spans []Span, keyOf func(Span) K) iter.Seq2[K, []Span] {
	return func(yield func(K, []Span) bool) {
		for from := 0; from < len(spans); {
			key, to := keyOf(spans[from]), from+1
			for to < len(spans) && keyOf(spans[to]) == key {
				to++
			}
			if !yield(key, spans[from:to]) {
				return
			}
			from = to
		}
	}
}

// IsSafeAddress reports whether an address may become a working link. A script
// address may not, even if capitals, spaces or control bytes disguise it.
func IsSafeAddress(address string) bool {
	scheme, _, found := strings.Cut(address, ":")
	scheme = strings.Map(func(r rune) rune {
		if r <= ' ' || r > '~' {
			return -1
		}
		return r
	}, strings.ToLower(scheme))
	return !found || scheme != "javascript" && scheme != "vbscript" && scheme != "data"
}
