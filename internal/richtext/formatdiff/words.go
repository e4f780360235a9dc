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
	return strings.ReplaceAll(strings.TrimSuffix(t.Slice(from, min(end, from+2*excerptBytes)).String(), "\n"), "\n", " ") + more
}

// String says the change in plain words. They come from a document, and may hold control characters.
func (c Change) String() string {
	if name, isStyle := strings.CutPrefix(c.Key, schema.StylePrefix); isStyle {
		return fmt.Sprintf(`style "%s": %s -> %s`, name, sayDefinition(c.Old), sayDefinition(c.New))
	}
	name, none := nameOf(c.Key)
	words := `"` + c.Words + `"`
	if c.Words == "" {
		words = "an empty paragraph"
	}
	switch {
	case c.New == schema.On:
		return name + " on " + words
	case c.New == schema.Off || c.Old == schema.On && c.New == "":
		return name + " off " + words
	}
	return fmt.Sprintf("%s of %s: %s -> %s", name, words, cmp.Or(c.Old, none), cmp.Or(c.New, none))
}

// Setting says what it is to give a property a value, whatever it had.
func Setting(key, value string) string {
	switch name, _ := nameOf(key); value {
	case schema.On:
		return name
	case schema.Off, "":
		return "no " + name
	default:
		return name + " " + value
	}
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
		if value != "" && value != schema.On {
			name += " " + value
		}
		parts = append(parts, name)
	}
	return cmp.Or(strings.Join(parts, ", "), "none")
}
