package html

import (
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/markup"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/internal/script"
	"quire/internal/richtext/schema"
	"quire/piece"
)

func (w *writer) spans(b *blocks.Block) {
	spans, fromStyle := b.Spans, b.Effective.CharacterProps()
	if w.printing {
		spans = paper.Printable(spans, &w.lost)
	}
	runs, open := w.scripts.Runs(spans, w.scripts.IsRightToLeft(b)), ""
	for i, s := range spans {
		link := s.Link()
		if s.Note != nil {
			link = "" // the mark is a link itself
		}
		w.changeLink(open, link)
		open = link
		if runs == nil {
			w.formatted(w.content(s, []script.Run{{Text: s.Text}}), s.Props, fromStyle)
		} else {
			w.formatted(w.content(s, runs[i]), s.Props, fromStyle)
		}
	}
	w.changeLink(open, "")
	if b == w.lastOfNote {
		w.WriteString(w.wayBack)
		w.wayBack = ""
	}
}

// changeLink ends one link and starts another. Either may be "".
func (w *writer) changeLink(from, to string) {
	if from != to && from != "" {
		w.WriteString("</a>")
	}
	if from != to && to != "" {
		w.WriteString(`<a href="` + markup.EscapeAddress(to) + `">`)
	}
}

func (w *writer) content(s blocks.Span, runs []script.Run) string {
	switch {
	case s.Note != nil:
		return w.noteMark(s.Note)
	case s.Picture != nil:
		return w.picture(s)
	case s.Image != "":
		return `<img src="` + markup.EscapeAddress(s.Image) + `" alt="` + w.escape(s.Text) + `">`
	case s.Field() == schema.PageBreak:
		return "<span" + pageBreak + "></span>"
	}
	var all strings.Builder
	for _, run := range runs {
		text := strings.ReplaceAll(w.escape(run.Text), blocks.LineBreak, "<br>")
		if run.Language != "" && run.Language != w.scripts.Language {
			text = `<span lang="` + run.Language + `">` + text + "</span>"
		}
		all.WriteString(text)
	}
	return all.String()
}

// formatted writes markup inside the elements for its properties.
func (w *writer) formatted(inner string, props, fromStyle piece.Props) {
	wrap := func(tag string) { inner = "<" + tag + ">" + inner + "</" + tag + ">" }
	rest := props
	for _, t := range [...]struct{ key, on, tag string }{
		{schema.Code, schema.On, "code"}, {schema.Script, schema.Super, "sup"}, {schema.Script, schema.Sub, "sub"}, {schema.Strike, schema.On, "del"},
		{schema.Underline, schema.On, "u"}, {schema.Italic, schema.On, "em"}, {schema.Bold, schema.On, "strong"},
	} {
		value := props.Get(t.key)
		if value == "" && t.key != schema.Code && t.key != schema.Italic && t.key != schema.Bold {
			value = fromStyle.Get(t.key)
		}
		if value == t.on {
			wrap(t.tag)
			rest = rest.With(t.key, "")
		}
	}
	if props.Get(blocks.Deleted) != "" { // unmarked, the old words and the new would run together
		wrap("del")
	} else if props.Get(blocks.Inserted) != "" {
		wrap("ins")
	}
	if attribute := styleAttribute(css(rest, "")); strings.Contains(attribute, "background") {
		inner = "<mark" + attribute + ">" + inner + "</mark>"
	} else if attribute != "" {
		inner = "<span" + attribute + ">" + inner + "</span>"
	}
	w.WriteString(inner)
}
