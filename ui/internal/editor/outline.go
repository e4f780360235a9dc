package editor

import (
	"strconv"
	"strings"

	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/widget"
)

func (e *Editor) outline() {
	v := e.view
	var headings []markdown.Heading
	switch text := v.doc.Text(); {
	case v.doc.Rich():
		headings = headingsOf(text)
	case schema.KindOf(v.doc.Path()) == schema.Markdown && !v.doc.Huge():
		headings = markdown.Headings(text.String())
	}
	if len(headings) == 0 {
		e.say("There are no headings.")
		return
	}
	items := make([]widget.Item, len(headings))
	v.landmarks = make([]int, len(headings))
	for i, h := range headings {
		line, _ := v.doc.Text().LineAt(h.Offset)
		items[i] = widget.Item{Label: strings.Repeat("  ", max(0, h.Level-1)) + shorten(h.Text, 200), Detail: strconv.Itoa(line + 1)}
		v.landmarks[i] = h.Offset
	}
	e.pick("Outline", items, func(i int) {
		v.moveTo(snap(v.doc.Text(), v.landmarks[i]))
		v.top, v.landmarks = v.head(), nil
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
