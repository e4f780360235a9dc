// Package schema says what a document's properties mean. It keeps no state.
//
// A character property is read at each byte. A paragraph property is set on a
// paragraph's bytes and its newline, and read at its first byte, but for its [Place]. A document
// property is on the virtual newline. A named style is a set of default
// properties. A paragraph holds only the style's name, and its own properties
// override the style's.
//
// Any key or value may come from a newer version or from a peer. So the functions
// here treat an unknown value as the default, and never remove it.
package schema

import (
	"strconv"
	"strings"

	"quire/collab"
	"quire/piece"
)

// The character properties.
const (
	Bold      = "bold" // On, or Off to override a style; the same for the next four
	Italic    = "italic"
	Underline = "underline"
	Strike    = "strike"
	Code      = "code"
	Colour    = "colour" // see RGB
	Highlight = "highlight"
	Link      = collab.LinkKey

	Script = "script"
	Super  = "super"
	Sub    = "sub"

	On  = "on"
	Off = "off"
)

// The paragraph properties, and their values.
const (
	Style = collab.ParagraphPrefix + "style" // the name of a style; without one, the style is Body

	Align   = collab.ParagraphPrefix + "align"
	Left    = "left"
	Centre  = "centre"
	Right   = "right"
	Justify = "justify"

	Indent    = collab.ParagraphPrefix + "indent" // steps; in a list, the depth of nesting
	MaxIndent = 8

	List   = collab.ParagraphPrefix + "list"
	Bullet = "bullet"
	Number = "number"

	Task = collab.ParagraphPrefix + "task" // a list's item has a box
	ToDo = "todo"
	Done = "done"
)

// IsParagraph reports whether a key belongs to paragraphs.
func IsParagraph(key string) bool { return strings.HasPrefix(key, collab.ParagraphPrefix) }

// IsDocument reports whether a key belongs to the whole document.
func IsDocument(key string) bool { return strings.HasPrefix(key, collab.DocumentPrefix) }

// IsCharacter reports whether a key belongs to characters.
func IsCharacter(key string) bool { return !IsParagraph(key) && !IsDocument(key) }

// Only returns the properties whose keys pass a test.
func Only(props piece.Props, test func(key string) bool) piece.Props {
	for key := range props.All() {
		if !test(key) {
			props = props.With(key, "")
		}
	}
	return props
}

// Over returns the properties of both sets. Where both have a key, top wins.
func Over(top, base piece.Props) piece.Props {
	for key, value := range top.All() {
		base = base.With(key, value)
	}
	return base
}

// IndentOf returns a paragraph's steps of indent.
func IndentOf(props piece.Props) int {
	return min(max(Count(props, Indent), 0), MaxIndent)
}

// Count returns a property that is a number, or else 0.
func Count(props piece.Props, key string) (n int) {
	if value := props.Get(key); value != "" { // the error for that costs memory
		n, _ = strconv.Atoi(value)
	}
	return n
}
