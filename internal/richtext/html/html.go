// Package html writes blocks as one HTML page, with its style sheet and its pictures inside. It keeps
// no state between calls, and does no I/O.
//
// No text, style name or property value of the document can become markup. The ids of
// footnotes have a colon, which no heading's has.
package html

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/markup"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/internal/script"
	"quire/internal/richtext/schema"
)

type writer struct {
	bytes.Buffer
	nesting
	page     *blocks.Page
	lost     blocks.Losses
	scripts  script.Page
	printing bool

	redefined    map[string]bool      // the styles that the document defines
	marks        map[*blocks.Note]int // how many of each have been written
	pictureBytes int
	listed       bool          // the table of contents has been written
	lastOfNote   *blocks.Block // the paragraph that ends in the link back to a mark
	wayBack      string        // that link
}

// nesting is what is open in the body, a cell or a footnote.
type nesting struct {
	open   []*blocks.List // each has an open item
	quoted bool           // a blockquote is open inside those lists
}

// Write returns a page as HTML, and names what that cannot hold. The page's title is the
// document's, or else its first top-level heading, or else defaultTitle.
func Write(page *blocks.Page, defaultTitle string) ([]byte, blocks.Losses) {
	return write(&writer{page: page}, defaultTitle)
}

// Print is Write for a page that a browser is to make a PDF of. It names no file, and may fetch nothing.
func Print(page *blocks.Page, defaultTitle string) ([]byte, blocks.Losses) {
	return write(&writer{page: page, printing: true}, defaultTitle)
}

func write(w *writer, defaultTitle string) ([]byte, blocks.Losses) {
	w.lost, w.scripts, w.marks, w.redefined = w.page.Lost, script.Survey(w.page), map[*blocks.Note]int{}, map[string]bool{}
	if len(w.page.Remarks) > 0 {
		w.lost.Add(paper.LostComments)
	}
	w.head(paper.Title(w.page, defaultTitle))
	w.flow(w.page.Blocks)
	w.footnotes()
	w.WriteString("</body>\n</html>\n")
	return w.Bytes(), w.lost
}

func (w *writer) escape(s string) string { return markup.Escape(s, &w.lost) }

// flow writes blocks that follow one another.
func (w *writer) flow(all []blocks.Block) {
	outer := w.nesting
	w.nesting = nesting{}
	for i := range all {
		b := &all[i]
		if b.ContinuesCode {
			continue // it was written with the first line
		}
		if b.IsEmpty() && b.Style != schema.CodeBlock {
			continue // margins separate the paragraphs
		}
		w.enter(b)
		switch {
		case b.Kind == blocks.Table:
			w.table(b)
		case b.Kind == blocks.Rule:
			w.WriteString("<hr>\n")
		case b.Style == schema.CodeBlock:
			w.code(b, all[i+1:])
		default:
			w.paragraph(b)
		}
		if paper.ContentsIn(b.Spans) >= 0 {
			w.contents()
		}
	}
	w.enter(&blocks.Block{})
	w.nesting = outer
}

func tagOf(style string) string {
	switch level := blocks.HeadingLevel(style); {
	case level > 0:
		return "h" + strconv.Itoa(level)
	case style == schema.CodeBlock:
		return "pre"
	}
	return "p"
}

// direction returns a block's dir attribute. A page whose text all runs from left to right needs none.
func (w *writer) direction(b *blocks.Block) string {
	switch {
	case !w.scripts.HasRightToLeft:
		return ""
	case w.scripts.IsRightToLeft(b):
		return ` dir="rtl"`
	}
	return ` dir="ltr"`
}

// enter closes and opens the lists, items and quotation around a block.
func (w *writer) enter(b *blocks.Block) {
	quoted := b.Direct.IsQuoted()
	if w.quoted && (!quoted || b.Item || !slices.Equal(w.open, b.Lists)) {
		w.WriteString("</blockquote>\n")
		w.quoted = false
	}
	for n := len(w.open); n > len(b.Lists) || n > 0 && w.open[n-1] != b.Lists[n-1]; n-- {
		w.WriteString("</li>\n</" + listTag(w.open[n-1]) + ">\n")
		w.open = w.open[:n-1]
	}
	if b.Item && len(w.open) == len(b.Lists) {
		w.WriteString("</li>\n")
		w.startItem(b)
	}
	for _, l := range b.Lists[len(w.open):] {
		w.WriteString("<" + listTag(l) + w.direction(b))
		if l.Numbered && l.Start != 1 {
			fmt.Fprintf(w, ` start="%d"`, l.Start)
		}
		w.WriteString(">\n")
		w.startItem(b)
	}
	w.open = b.Lists
	if quoted && !w.quoted {
		w.WriteString("<blockquote" + w.direction(b) + ">\n")
		w.quoted = true
	}
}

func (w *writer) startItem(b *blocks.Block) {
	if b.Effective.Task() != "" {
		w.WriteString(`<li class="task"` + w.direction(b) + ">")
	} else {
		w.WriteString("<li" + w.direction(b) + ">")
	}
}

func listTag(l *blocks.List) string {
	if l.Numbered {
		return "ol"
	}
	return "ul"
}

// startTag writes the tag that opens a paragraph or a code block, and a task's box.
func (w *writer) startTag(b *blocks.Block) {
	rules := formatCSS(b.Direct)
	if steps := b.Effective.Indent(); steps > 0 && len(b.Lists) == 0 {
		side := "left"
		if w.scripts.IsRightToLeft(b) {
			side = "right"
		}
		rules += fmt.Sprintf(" margin-%s: %dem;", side, 2*steps)
	}
	w.WriteString("<" + tagOf(b.Style))
	if b.Anchor != "" {
		w.WriteString(` id="` + w.escape(b.Anchor) + `"`)
	}
	// Body text and code get a class only if their style was redefined, because other
	// programs read the class of a <pre> as its language.
	if w.redefined[b.Style] || b.Style != schema.Body && b.Style != schema.CodeBlock {
		w.WriteString(` class="` + classOf(b.Style) + `"`)
	}
	w.WriteString(w.direction(b) + styleAttribute(rules) + ">")
	switch b.Effective.Task() {
	case schema.ToDo:
		w.WriteString(`<input type="checkbox" disabled="">`)
	case schema.Done:
		w.WriteString(`<input type="checkbox" disabled="" checked="">`)
	}
}

func (w *writer) paragraph(b *blocks.Block) {
	if len(b.Spans) == 1 && b.Spans[0].Field() != "" && !b.Item {
		if b.Spans[0].Field() == schema.PageBreak {
			w.WriteString("<div" + pageBreak + "></div>\n")
		}
		return
	}
	w.startTag(b)
	w.spans(b)
	w.WriteString("</" + tagOf(b.Style) + ">\n")
}

// code writes a code block, given its first line and the blocks after that.
func (w *writer) code(first *blocks.Block, rest []blocks.Block) {
	w.startTag(first)
	if language := strings.Fields(first.Effective.Language()); len(language) > 0 {
		w.WriteString(`<code class="language-` + w.escape(language[0]) + `">`)
	} else {
		w.WriteString("<code>")
	}
	w.spans(first)
	for ; len(rest) > 0 && rest[0].ContinuesCode; rest = rest[1:] {
		w.WriteString("\n")
		w.spans(&rest[0])
	}
	w.WriteString("</code></pre>\n")
}
