// Package schema says what a document's properties mean.
//
// A character property is read at each byte. A paragraph property is set on a
// paragraph's bytes and its newline, and read at its first byte. A document
// property is on the virtual newline. A named style is a set of properties that
// lies under a paragraph's own; the text holds only its name.
//
// Any key or value may come from a newer version or from a peer, so every
// reader here takes what it does not know for the default, and keeps it.
package schema

import (
	"bytes"
	"iter"
	"path/filepath"
	"strconv"
	"strings"

	"quire/collab"
	"quire/piece"
)

// The character properties.
const (
	Bold      = "bold" // On, or Off against a style; likewise the next four
	Italic    = "italic"
	Underline = "underline"
	Strike    = "strike"
	Code      = "code"
	Colour    = "colour" // see RGB
	Highlight = "highlight"
	Link      = collab.LinkKey

	On  = "on"
	Off = "off"
)

// The paragraph properties, and their values.
const (
	Style = collab.ParagraphPrefix + "style" // a name; none is Body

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
)

// A Kind is a kind of file, told by its name.
type Kind int

// The kinds of file. Only Quire holds properties.
const (
	Plain Kind = iota
	Markdown
	Quire
)

// KindOf returns the kind of the file at path.
func KindOf(path string) Kind {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".quire":
		return Quire
	case ".md", ".markdown":
		return Markdown
	}
	return Plain
}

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

// Over returns base with the properties of top laid over it.
func Over(top, base piece.Props) piece.Props {
	for key, value := range top.All() {
		base = base.With(key, value)
	}
	return base
}

// IndentOf returns a paragraph's steps of indent.
func IndentOf(props piece.Props) int {
	n, _ := strconv.Atoi(props.Get(Indent))
	return min(max(n, 0), MaxIndent)
}

// Colours lists the colours that have names.
func Colours() []string {
	return []string{"red", "orange", "yellow", "green", "cyan", "blue", "purple", "grey"}
}

// RGB returns the colour that a value means on white paper: a name, or #rrggbb.
// As a highlight, a name means a paler one.
func RGB(value string, highlight bool) (rgb uint32, ok bool) {
	inks := [...]uint32{0xc62828, 0xd96c00, 0xb08800, 0x2e7d32, 0x00838f, 0x1565c0, 0x8e24aa, 0x757575}
	pales := [...]uint32{0xffcdd2, 0xffe0b2, 0xfff59d, 0xc8e6c9, 0xb2ebf2, 0xbbdefb, 0xe1bee7, 0xe0e0e0}
	for i, name := range Colours() {
		if value == name && highlight {
			return pales[i], true
		} else if value == name {
			return inks[i], true
		}
	}
	digits, hex := strings.CutPrefix(value, "#")
	n, err := strconv.ParseUint(digits, 16, 32)
	return uint32(n), hex && len(digits) == 6 && err == nil
}

// A Paragraph is the bytes [From, To), and the newline at To.
type Paragraph struct {
	From, To int
	Props    piece.Props // its paragraph properties
}

// Paragraphs yields all of a text's paragraphs. The last ends at the virtual
// newline, so it is empty if the text ends in a real one.
func Paragraphs(t piece.Text) iter.Seq[Paragraph] {
	return func(yield func(Paragraph) bool) {
		all, _ := t.Bytes(0, t.Len()) // a formatted text is in memory
		for from := 0; from <= len(all); {
			to := len(all)
			if i := bytes.IndexByte(all[from:], '\n'); i >= 0 {
				to = from + i
			}
			if !yield(Paragraph{from, to, Only(t.PropsAt(from), IsParagraph)}) {
				return
			}
			from = to + 1
		}
	}
}
