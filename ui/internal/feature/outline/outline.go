// Package outline lists a document's headings, and goes to one. It has no state.
package outline

import (
	"strconv"
	"strings"

	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

// New returns the feature.
func New(h editor.Host) editor.Feature {
	return editor.Feature{
		Name: "outline",
		Commands: editor.Formatting.Of(editor.Command{
			Name: "outline", Title: "Outline", Menu: "format-menu", Letter: "o", Run: func(v *view.View) { show(h, v) },
		}),
	}
}

func show(h editor.Host, v *view.View) {
	var headings []markdown.Heading
	text := v.Text()
	switch {
	case v.Doc.Rich():
		headings = headingsOf(text)
	case schema.KindOf(v.Doc.Path()) == schema.Markdown && !v.Doc.Huge():
		headings = markdown.Headings(text.String())
	}
	if len(headings) == 0 {
		h.Say("There are no headings.")
		return
	}
	items := make([]widget.Item, len(headings))
	v.Landmarks = make([]int, len(headings))
	for i, heading := range headings {
		line, _ := text.LineAt(heading.Offset)
		items[i] = widget.Item{Label: strings.Repeat("  ", max(0, heading.Level-1)) + phrase.Shorten(heading.Text, 200), Detail: strconv.Itoa(line + 1)}
		v.Landmarks[i] = heading.Offset
	}
	dialog.Pick(h, "Outline", items, func(i int) {
		v.MoveTo(v.Snap(v.Landmarks[i]))
		v.Top, v.Landmarks = v.ToShown(v.Head()), nil
	})
}

func headingsOf(text piece.Text) (headings []markdown.Heading) {
	for p := range schema.Paragraphs(text) {
		style := p.Props.Get(schema.Style)
		if level := schema.HeadingLevel(style); (level > 0 || style == schema.Title) && p.From < p.To {
			headings = append(headings, markdown.Heading{Level: level, Offset: p.From, Text: text.Slice(p.From, p.To).String()})
		}
	}
	return headings
}
