package docx

import (
	"cmp"
	"slices"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/internal/script"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// withoutImages returns spans in which each picture by address is a link to it, or for printing, only words.
func (w *writer) withoutImages(spans []blocks.Span) []blocks.Span {
	if w.printing {
		return paper.Printable(spans, &w.lost)
	}
	if !slices.ContainsFunc(spans, func(s blocks.Span) bool { return s.Image != "" }) {
		return spans
	}
	w.lost.Add("images (they became links)")
	spans = slices.Clone(spans)
	for i, s := range spans {
		if s.Image != "" {
			spans[i].Text, spans[i].Props = cmp.Or(s.Text, s.Image), s.Props.With(schema.Link, cmp.Or(s.Link(), s.Image))
		}
	}
	return spans
}

func (w *writer) spans(spans []blocks.Span, rightToLeft bool, in frame) {
	spans = w.withoutImages(spans)
	runs, open := w.scripts.Runs(spans, rightToLeft), ""
	for i, s := range spans {
		link := s.Link()
		if s.Note != nil {
			link = "" // the mark leads to its note
		}
		w.changeLink(open, link)
		open = link
		w.commented(s.Props, func() {
			switch {
			case s.Note != nil:
				w.noteMark(s, in)
			case s.Picture != nil:
				w.run(s.Props, runFormat{}, func() { w.picture(s, in) })
			case s.Text == "" && s.Field() == schema.PageBreak:
				w.run(s.Props, runFormat{}, func() { w.put(`<w:br w:type="page"/>`) })
			case s.Text == "":
			case runs == nil:
				w.words(s.Props, script.Run{Text: s.Text})
			default:
				for _, run := range runs[i] {
					w.words(s.Props, run)
				}
			}
		})
	}
	w.changeLink(open, "")
}

// runsOf divides a paragraph that has no formats.
func (w *writer) runsOf(text string, rightToLeft bool) []script.Run {
	if runs := w.scripts.Runs([]blocks.Span{{Text: text}}, rightToLeft); runs != nil {
		return runs[0]
	}
	return []script.Run{{Text: text}}
}

func (w *writer) words(props piece.Props, run script.Run) {
	w.run(props, runFormat{kind: run.Kind, language: run.Language}, func() { w.text(run.Text, w.isDeleted(props)) })
}

// run writes a w:r with the formats and the tracked changes in props.
func (w *writer) run(props piece.Props, f runFormat, content func()) {
	end := w.startChanges(props)
	w.put(`<w:r>`)
	old := w.runPropsOf(props, f)
	changed, remark := w.reformattedRun(props)
	now := old
	if changed != props {
		now = w.runPropsOf(changed, f)
	}
	if now != old {
		w.put(`<w:rPr>`, now, `<w:rPrChange`, w.changeAttributes(remark), `><w:rPr>`, old, `</w:rPr></w:rPrChange></w:rPr>`)
	} else if old != "" {
		w.put(`<w:rPr>`, old, `</w:rPr>`)
	}
	content()
	w.put(`</w:r>`, end)
}

func (w *writer) runPropsOf(props piece.Props, f runFormat) string {
	const mostKept = 4096
	f.props = props
	key := f
	xml, known := w.runProps[key]
	if known {
		return xml
	}
	if props.Get(schema.Code) == schema.On {
		f.style = cmp.Or(f.style, "VerbatimChar")
	} else if props.Get(schema.Link) != "" {
		f.style = cmp.Or(f.style, "Hyperlink")
	}
	if len(w.runProps) == mostKept {
		clear(w.runProps)
	}
	w.runProps[key] = w.runPropsXML(f)
	return w.runProps[key]
}
