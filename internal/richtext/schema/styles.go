package schema

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"quire/collab"
	"quire/piece"
)

// The styles that every document has. Headings are "heading1" to "heading6".
const (
	Body      = "body"
	Title     = "title"
	Quotation = "quotation"
	CodeBlock = "code"
)

// StylePrefix and a style's name make the key of the document property that defines it.
const StylePrefix = collab.DocumentPrefix + "style."

// Heading returns the name of the style of a level of heading.
func Heading(level int) string { return "heading" + strconv.Itoa(level) }

// HeadingLevel returns a style's level, from 1 to 6, or 0 if it is no heading.
func HeadingLevel(style string) int {
	if n := len("heading"); len(style) == n+1 && style[:n] == "heading" && '1' <= style[n] && style[n] <= '6' {
		return int(style[n] - '0')
	}
	return 0
}

// IsBuiltIn reports whether a style is one that every document has.
func IsBuiltIn(style string) bool {
	return style == Body || style == Title || style == Quotation || style == CodeBlock || HeadingLevel(style) > 0
}

// A Sheet is a document's styles. Sheets compare with ==.
type Sheet struct{ definitions piece.Props }

// SheetOf returns the styles of a text.
func SheetOf(t piece.Text) Sheet {
	return Sheet{Only(t.PropsAt(t.Len()), func(key string) bool { return strings.HasPrefix(key, StylePrefix) })}
}

// Definitions returns the document properties that define the styles.
func (s Sheet) Definitions() piece.Props { return s.definitions }

// Names lists the styles: those of every document, and then this one's own.
func (s Sheet) Names() []string {
	names := []string{Body, Title, Heading(1), Heading(2), Heading(3), Heading(4), Heading(5), Heading(6), Quotation, CodeBlock}
	for key := range s.definitions.All() {
		if name := key[len(StylePrefix):]; !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Style returns the properties of a style. The empty name means Body.
func (s Sheet) Style(name string) piece.Props {
	if name == "" {
		name = Body
	}
	if definition := s.definitions.Get(StylePrefix + name); definition != "" {
		return parseDefinition(definition)
	}
	return parseDefinition(builtInDefinition(name))
}

func builtInDefinition(name string) string {
	switch level := HeadingLevel(name); {
	case name == Title:
		return "bold=on para.align=centre"
	case level == 1:
		return "bold=on colour=blue"
	case level == 2:
		return "bold=on colour=cyan"
	case level > 2:
		return "bold=on"
	case name == CodeBlock:
		return "code=on"
	}
	return ""
}

// Paragraph returns the effective properties of a paragraph, given the properties
// of its first byte: those of its style, overridden by its own. A character's
// properties override the result in turn.
func (s Sheet) Paragraph(first piece.Props) piece.Props {
	return Over(Only(first, IsParagraph), s.Style(first.Get(Style)))
}

// Definition returns the value that defines a style as the given properties:
// key=value, separated by spaces and escaped as in a URL's query.
func Definition(props piece.Props) string {
	var pairs []string
	for key, value := range props.All() {
		if key != Style && key != Link && !IsDocument(key) && !IsPlaceKey(key) && !IsObjectKey(key) {
			pairs = append(pairs, url.QueryEscape(key)+"="+strings.ReplaceAll(url.QueryEscape(value), "%23", "#"))
		}
	}
	if pairs == nil {
		return "plain" // an empty value would bring the built-in style back
	}
	return strings.Join(pairs, " ")
}

func parseDefinition(definition string) piece.Props {
	if definition == "" {
		return piece.Props{}
	}
	return piece.Collect(func(yield func(string, string) bool) {
		for pair := range strings.FieldsSeq(definition) {
			key, value, _ := strings.Cut(pair, "=")
			key, _ = url.QueryUnescape(key) // a badly escaped key or value is skipped
			value, _ = url.QueryUnescape(value)
			if key != "" && key != Style && !IsPlaceKey(key) && !yield(key, value) {
				return
			}
		}
	})
}

// With returns the sheet with a style defined.
func (s Sheet) With(name string, props piece.Props) Sheet {
	return Sheet{s.definitions.With(StylePrefix+name, Definition(props))}
}
