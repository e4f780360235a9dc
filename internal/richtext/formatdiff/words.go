package formatdiff

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"

	"quire/collab"
	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/piece"
)

// excerptBytes is about the most text that a change quotes.
const excerptBytes = 48

func excerpt(t piece.Text, from, to int) string {
	end, more := to, ""
	if to-from > excerptBytes {
		end, more = max(from, layout.Snap(t, from+excerptBytes)), "…"
	}
	var words strings.Builder
	for run := range t.Runs(from, min(end, from+2*excerptBytes)) {
		words.WriteString(strings.ReplaceAll(t.Slice(run.From, run.To).String(), schema.Object, objectName(run.Props)))
	}
	return strings.ReplaceAll(strings.TrimSuffix(words.String(), "\n"), "\n", " ") + more
}

// objectName returns what to quote for an object's character.
func objectName(props piece.Props) string {
	for _, key := range []string{schema.NoteMark, schema.Picture, schema.Field} {
		if value := props.Get(key); value != "" {
			return "[" + Setting(key, value) + "]"
		}
	}
	return schema.Object
}

// String says the change in plain words. They come from a document, and may hold control characters.
func (c Change) String() string {
	if name, isStyle := strings.CutPrefix(c.Key, schema.StylePrefix); isStyle {
		return fmt.Sprintf(`style "%s": %s -> %s`, name, sayDefinition(c.Old), sayDefinition(c.New))
	}
	name, none := nameOf(c.Key)
	if schema.IsDocument(c.Key) {
		return fmt.Sprintf("%s: %s -> %s", name, cmp.Or(c.Old, none), cmp.Or(c.New, none))
	}
	words := `"` + c.Words + `"`
	if c.Words == "" {
		words = "an empty paragraph"
	}
	switch {
	case c.Key == schema.Script && c.Old == "":
		return sayValue(c.Key, c.New) + " on " + words
	case c.Key == schema.Script && c.New == "":
		return sayValue(c.Key, c.Old) + " off " + words
	case c.New == schema.On:
		return name + " on " + words
	case c.New == schema.Off || c.Old == schema.On && c.New == "":
		return name + " off " + words
	}
	return fmt.Sprintf("%s of %s: %s -> %s", name, words, cmp.Or(sayValue(c.Key, c.Old), none), cmp.Or(sayValue(c.Key, c.New), none))
}

// Setting says what it is to give a property a value, whatever it had.
func Setting(key, value string) string {
	switch name, _ := nameOf(key); {
	case value == schema.Off || value == "":
		return "no " + name
	case key == schema.Script || key == schema.Field:
		return sayValue(key, value)
	case value == schema.On || !IsFormat(key):
		return name
	default:
		return name + " " + sayValue(key, value)
	}
}

// sayValue returns what people call a property's value.
func sayValue(key, value string) string {
	switch {
	case key == schema.Script && (value == schema.Super || value == schema.Sub):
		return value + "script"
	case key == schema.Task && value == schema.ToDo:
		return "to do"
	case key == schema.Field && value == schema.PageBreak:
		return "page break"
	case key == schema.Field && value == schema.Contents:
		return "table of contents"
	case key == schema.PictureWidth && value != "":
		return value + " points"
	}
	return value
}

// nameOf returns what people call a property, and its absence.
func nameOf(key string) (name, none string) {
	switch key {
	case schema.Style:
		return "paragraph style", schema.Body
	case schema.Align:
		return "alignment", "default"
	case schema.Indent:
		return "indent", "0"
	case schema.Strike:
		return "strike-through", "none"
	case schema.Script:
		return "superscript or subscript", "none"
	case schema.Header:
		return "header row", "none"
	case schema.LineBreak:
		return "line break", "none"
	case schema.InCell:
		return "table cell", "none"
	case schema.InNote, schema.NoteMark:
		return "footnote", "none"
	case schema.Description:
		return "description", "none"
	case schema.PictureWidth:
		return "width", "its own"
	case schema.TitleKey, schema.AuthorKey, schema.LanguageKey:
		return "document's " + strings.TrimPrefix(key, collab.DocumentPrefix), "none"
	case schema.PaperKey:
		return "paper size", "default"
	}
	return strings.ReplaceAll(strings.TrimPrefix(key, collab.ParagraphPrefix), ".", " "), "none"
}

// sayDefinition puts what [schema.Definition] returns into words.
func sayDefinition(definition string) string {
	var parts []string
	for pair := range strings.FieldsSeq(definition) {
		pair, _ = url.QueryUnescape(pair) // Definition escaped it
		key, value, _ := strings.Cut(pair, "=")
		name, _ := nameOf(key)
		if key == schema.Script {
			name = sayValue(key, value)
		} else if value != "" && value != schema.On {
			name += " " + value
		}
		parts = append(parts, name)
	}
	return cmp.Or(strings.Join(parts, ", "), "none")
}
