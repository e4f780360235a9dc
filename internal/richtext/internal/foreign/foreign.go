// Package foreign has what the readers of other programs' files share: how their colours, fonts
// and marks map to Quire's, and the last steps of making a document. It keeps no state.
package foreign

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// The losses that both readers name.
const (
	LostMerged  = "merged cells (they were split)"
	LostNested  = "tables inside tables or notes (their cells became paragraphs)"
	LostLetters = "letters and Roman numerals in lists (they became numbers)"
	LostFonts   = "fonts and sizes of text"
	LostHiding  = "the hiding of text (it is shown)"
	LostMaths   = "the layout of equations (their text is kept)"
	LostTargets = "links to places other than headings (their words are kept)"
)

// LostPicture names the loss of a picture that [blocks.Builder.AddPicture] refused.
func LostPicture(err error) string {
	return "a picture, since " + err.Error() + " (its description is kept)"
}

// Rule is the Markdown source of a horizontal line.
const Rule = "___"

// Colour returns the value for a colour: its name, if it has one. Black text and a white
// highlight give "", since programs write those for no colour, and a terminal may be dark.
func Colour(rgb uint32, highlight bool) string {
	if highlight && rgb == 0xffffff || !highlight && rgb == 0 {
		return ""
	}
	for _, name := range schema.Colours() {
		if named, _ := schema.RGB(name, highlight); named == rgb {
			return name
		}
	}
	return fmt.Sprintf("#%06x", rgb)
}

// Legible removes a pale colour from words that have no dark highlight, of their own or their style's. It was chosen
// for a dark cell, paragraph or page, which the model lacks, and on paper the words would vanish.
func Legible(props, style piece.Props, lost *blocks.Losses) piece.Props {
	isPale := func(rgb uint32) bool { return rgb>>16+rgb>>8&0xff+rgb&0xff >= 3*0xd0 }
	if props.Get(schema.Colour) == "" {
		return props
	}
	colour, _ := schema.RGB(props.Get(schema.Colour), false)
	ground, highlighted := schema.RGB(cmp.Or(props.Get(schema.Highlight), style.Get(schema.Highlight)), true)
	if !isPale(colour) || highlighted && !isPale(ground) {
		return props
	}
	lost.Add("pale colours of text, for dark backgrounds")
	return props.With(schema.Colour, "")
}

// OnOrOff returns the value of a switch.
func OnOrOff(on bool) string {
	if on {
		return schema.On
	}
	return schema.Off
}

// IsMonospace reports whether a font is one that code is set in.
func IsMonospace(font string) bool {
	font = strings.ToLower(font)
	for _, part := range [...]string{"mono", "courier", "consol", "menlo", "monaco", " code"} {
		if strings.Contains(font, part) {
			return !strings.Contains(font, "monotype")
		}
	}
	return false
}

// WithoutLinkLooks removes the blue and the line that some programs spell out on every link.
func WithoutLinkLooks(props piece.Props) piece.Props {
	switch props.Get(schema.Colour) {
	case "#1155cc", "#0563c1", "#0000ff", "#0000ee", "#000080", "#467886":
		return props.With(schema.Colour, "").With(schema.Underline, "")
	}
	return props
}

// WithoutNeedlessOff removes each Off that turns off nothing of a style's.
func WithoutNeedlessOff(props, style piece.Props) piece.Props {
	for key, value := range props.All() {
		if value == schema.Off && key != schema.Link && style.Get(key) != schema.On {
			props = props.With(key, "")
		}
	}
	return props
}

// TaskOf returns the state of the task whose box a character draws, or "".
func TaskOf(box rune) string {
	switch box {
	case '☐':
		return schema.ToDo
	case '☒', '☑':
		return schema.Done
	}
	return ""
}

// CutBox takes a task's box and the space after it from the start of some spans, in place.
func CutBox(spans []blocks.Span) (task string) {
	if len(spans) == 0 {
		return ""
	}
	box, size := utf8.DecodeRuneInString(spans[0].Text)
	if TaskOf(box) != "" {
		spans[0].Text = spans[0].Text[size:]
		TrimStart(spans)
	}
	return TaskOf(box)
}

// TrimStart removes the spaces that some spans start with, in place. It may leave empty spans.
func TrimStart(spans []blocks.Span) {
	for i := range spans {
		spans[i].Text = strings.TrimLeft(spans[i].Text, " \t\u00a0")
		if spans[i].Text != "" {
			return
		}
	}
}
