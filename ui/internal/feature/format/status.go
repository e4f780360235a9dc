package format

import (
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

func (f *format) status(v *view.View) (fields []render.Field) {
	if !v.Doc.Rich() {
		return nil
	}
	all, _ := v.InForce()
	if words := describe(all); words != "" {
		fields = append(fields, render.Field{Text: words, Slot: render.Form, Rank: 1})
	}
	return fields
}

// describe names properties in a few words, paragraph ones first.
func describe(props piece.Props) string {
	var words []string
	for _, key := range []string{
		schema.Style, schema.List, schema.Task, schema.Align, schema.Bold, schema.Italic, schema.Underline,
		schema.Strike, schema.Code, schema.Script, schema.Colour, schema.Highlight, schema.Link,
	} {
		switch value := props.Get(key); {
		case value == "" || value == schema.Off || key == schema.Code && props.Get(schema.Style) == schema.CodeBlock:
		case value == schema.On:
			words = append(words, key)
		case key == schema.Highlight:
			words = append(words, "on "+phrase.Shorten(value, 10))
		case key == schema.Link:
			words = append(words, "→ "+phrase.Shorten(value, 24))
		default:
			words = append(words, phrase.Shorten(value, 16))
		}
	}
	return strings.Join(words, " ")
}
