// Package html writes blocks as one HTML page, with its style sheet inside. It keeps
// no state between calls, and does no I/O.
//
// No text, style name or property value of the document can become markup.
package html

import (
	"bytes"
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/markup"
	"quire/internal/richtext/schema"
	"quire/piece"
)

//go:embed page.css
var pageCSS string

type writer struct {
	bytes.Buffer
	page   *blocks.Page
	lost   blocks.Losses
	open   []*blocks.List // the lists that are open in the output, each with an open item
	quoted bool           // a blockquote is open inside those lists
}

// Write returns a page as HTML, and names what that cannot hold. The page's title is
// its first top-level heading, or defaultTitle if it has none.
func Write(page *blocks.Page, defaultTitle string) ([]byte, blocks.Losses) {
	w := writer{page: page, lost: page.Lost}
	w.head(defaultTitle)
	for i, b := range page.Blocks {
		if b.ContinuesCode {
			continue // it was written with the first line
		}
		if b.IsEmpty() && b.Style != schema.CodeBlock {
			continue // margins separate the paragraphs
		}
		w.enter(b)
		switch {
		case b.Kind == blocks.Table:
			w.table(b.Rows)
		case b.Kind == blocks.Rule:
			w.WriteString("<hr>\n")
		case b.Style == schema.CodeBlock:
			w.code(b, page.Blocks[i+1:])
		default:
			w.paragraph(b)
		}
	}
	w.enter(blocks.Block{})
	w.WriteString("</body>\n</html>\n")
	return w.Bytes(), w.lost
}

func (w *writer) head(title string) {
	if i := slices.IndexFunc(w.page.Blocks, func(b blocks.Block) bool { return blocks.HeadingLevel(b.Style) == 1 && !b.IsEmpty() }); i >= 0 {
		title = w.page.Blocks[i].Text()
	}
	fmt.Fprintf(w, `<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="script-src 'none'; object-src 'none'">
<title>%s</title>
<style>
%s`, markup.Escape(title, &w.lost), pageCSS)
	for _, name := range w.page.StyleNames() {
		if rules := formatCSS(blocks.StyleFormat(w.page.Styles, name)); rules != "" {
			fmt.Fprintf(w, "%s.%s { %s }\n", tagOf(name), classOf(name), rules)
		}
	}
	w.WriteString("</style>\n</head>\n<body>\n")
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

// enter closes and opens the lists, items and quotation around a block.
func (w *writer) enter(b blocks.Block) {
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
		w.WriteString("</li>\n<li>")
	}
	for _, l := range b.Lists[len(w.open):] {
		if l.Numbered && l.Start != 1 {
			fmt.Fprintf(w, "<ol start=\"%d\">\n<li>", l.Start)
		} else {
			w.WriteString("<" + listTag(l) + ">\n<li>")
		}
	}
	w.open = b.Lists
	if quoted && !w.quoted {
		w.WriteString("<blockquote>\n")
		w.quoted = true
	}
}

func listTag(l *blocks.List) string {
	if l.Numbered {
		return "ol"
	}
	return "ul"
}

// startTag writes the tag that opens a paragraph or a code block.
func (w *writer) startTag(b blocks.Block) {
	rules := formatCSS(b.Direct)
	if steps := b.Effective.Indent(); steps > 0 && len(b.Lists) == 0 {
		rules += fmt.Sprintf(" margin-left: %dem;", 2*steps)
	}
	w.WriteString("<" + tagOf(b.Style))
	// Body text and code get a class only if their style was redefined, because other
	// programs read the class of a <pre> as its language.
	redefined := w.page.Styles.Style(b.Style) != (schema.Sheet{}).Style(b.Style)
	if redefined || b.Style != schema.Body && b.Style != schema.CodeBlock {
		w.WriteString(` class="` + classOf(b.Style) + `"`)
	}
	w.WriteString(styleAttribute(rules) + ">")
}

func (w *writer) paragraph(b blocks.Block) {
	w.startTag(b)
	w.spans(b)
	w.WriteString("</" + tagOf(b.Style) + ">\n")
}

// code writes a code block, given its first line and the blocks after that.
func (w *writer) code(first blocks.Block, rest []blocks.Block) {
	w.startTag(first)
	w.WriteString("<code>")
	w.spans(first)
	for ; len(rest) > 0 && rest[0].ContinuesCode; rest = rest[1:] {
		w.WriteString("\n")
		w.spans(rest[0])
	}
	w.WriteString("</code></pre>\n")
}

func (w *writer) table(rows [][]blocks.Cell) {
	w.WriteString("<table>\n")
	for i, row := range rows {
		start, tag, end := "<tr>", "td", "</tr>\n"
		if i == 0 {
			start, tag, end = "<thead><tr>", "th", "</tr></thead>\n"
		}
		w.WriteString(start)
		for _, cell := range row {
			w.WriteString("<" + tag + styleAttribute(formatCSS(cell[0].Direct)) + ">")
			w.spans(cell[0])
			w.WriteString("</" + tag + ">")
		}
		w.WriteString(end)
	}
	w.WriteString("</table>\n")
}

func (w *writer) spans(b blocks.Block) {
	fromStyle := b.Effective.CharacterProps()
	for link, group := range blocks.ByLink(b.Spans) {
		if link != "" {
			w.WriteString(`<a href="` + markup.EscapeAddress(link) + `">`)
		}
		for _, s := range group {
			w.span(s, fromStyle)
		}
		if link != "" {
			w.WriteString("</a>")
		}
	}
}

func (w *writer) span(s blocks.Span, fromStyle piece.Props) {
	inner := strings.ReplaceAll(markup.Escape(s.Text, &w.lost), blocks.LineBreak, "<br>")
	if s.Image != "" {
		inner = `<img src="` + markup.EscapeAddress(s.Image) + `" alt="` + markup.Escape(s.Text, &w.lost) + `">`
	}
	rest := s.Props
	for _, t := range [...]struct{ key, tag string }{
		{schema.Code, "code"}, {schema.Strike, "del"}, {schema.Underline, "u"}, {schema.Italic, "em"}, {schema.Bold, "strong"},
	} {
		value := s.Props.Get(t.key)
		if value == "" && (t.key == schema.Strike || t.key == schema.Underline) {
			value = fromStyle.Get(t.key)
		}
		if value == schema.On {
			inner, rest = "<"+t.tag+">"+inner+"</"+t.tag+">", rest.With(t.key, "")
		}
	}
	if attribute := styleAttribute(css(rest, "")); strings.Contains(attribute, "background") {
		inner = "<mark" + attribute + ">" + inner + "</mark>"
	} else if attribute != "" {
		inner = "<span" + attribute + ">" + inner + "</span>"
	}
	w.WriteString(inner)
}
