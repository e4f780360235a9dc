package html

import (
	"encoding/base64"
	"fmt"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/markup"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/stored"
)

// pageBreak has its rule in place, where other programs look for it.
const pageBreak = ` class="page-break" style="break-after: page;"`

// mostPictureBytes bounds the page, which holds a picture's bytes again each time that it is shown.
const mostPictureBytes = 4 * stored.MaxInAll

func (w *writer) picture(s blocks.Span) string {
	if w.pictureBytes+len(s.Picture.Data) > mostPictureBytes {
		w.lost.Add(fmt.Sprintf("repeated pictures past %d MiB (their descriptions are kept)", mostPictureBytes>>20))
		return w.escape(s.Text)
	}
	w.pictureBytes += len(s.Picture.Data)
	size := ""
	if s.Props.Get(schema.PictureWidth) != "" {
		width, _ := paper.PictureSize(s)
		size = fmt.Sprintf(` style="width: %gpt;"`, width)
	}
	return `<img src="data:image/` + s.Picture.Format + `;base64,` + base64.StdEncoding.EncodeToString(s.Picture.Data) + `" alt="` + w.escape(s.Text) + `"` + size + `>`
}

// noteMark returns a link to a footnote. The way back leads to the first.
func (w *writer) noteMark(note *blocks.Note) string {
	id := ""
	if w.marks[note] == 0 {
		id = fmt.Sprintf(` id="fnref:%d"`, note.Number)
	}
	w.marks[note]++
	return fmt.Sprintf(`<a href="#fn:%d"%s class="footnote-ref" role="doc-noteref"><sup>%[1]d</sup></a>`, note.Number, id)
}

func (w *writer) footnotes() {
	if len(w.page.Notes) == 0 {
		return
	}
	w.WriteString("<section class=\"footnotes\" role=\"doc-endnotes\">\n<ol>\n")
	for _, note := range w.page.Notes {
		fmt.Fprintf(w, `<li id="fn:%d">`, note.Number)
		w.wayBack = fmt.Sprintf(`<a href="#fnref:%d" class="footnote-back" role="doc-backlink"> ↩&#xFE0E;</a>`, note.Number)
		if last := len(note.Blocks) - 1; last >= 0 && !note.Blocks[last].IsVerbatim() {
			w.lastOfNote = &note.Blocks[last]
		}
		w.flow(note.Blocks)
		w.WriteString(w.wayBack + "</li>\n") // if no paragraph has taken it
	}
	w.WriteString("</ol>\n</section>\n")
}

func (w *writer) contents() {
	if w.listed {
		w.lost.Add(paper.LostContents)
		return
	}
	w.listed = true
	w.WriteString(`<nav class="contents" role="doc-toc">`)
	var open []int // the level of the item that is open in each list
	for _, heading := range w.page.Contents() {
		level := schema.HeadingLevel(heading.Style)
		for len(open) > 1 && open[len(open)-2] >= level {
			w.WriteString("</li>\n</ul>")
			open = open[:len(open)-1]
		}
		if len(open) == 0 || open[len(open)-1] < level {
			w.WriteString("\n<ul>\n")
			open = append(open, level)
		} else {
			w.WriteString("</li>\n")
			open[len(open)-1] = level
		}
		w.WriteString(`<li><a href="#` + markup.EscapeAddress(heading.Anchor) + `"` + w.direction(&heading) + `>`)
		w.spans(&blocks.Block{Spans: []blocks.Span{{Text: paper.Words(heading)}}})
		w.WriteString("</a>")
	}
	w.WriteString(strings.Repeat("</li>\n</ul>", len(open)) + "</nav>\n")
}
