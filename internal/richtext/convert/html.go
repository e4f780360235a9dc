package convert

import (
	"bytes"
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
)

//go:embed page.css
var pageCSS string

type htmlWriter struct {
	*page
	bytes.Buffer
	open   []*list // each with an open item
	quoted bool    // a blockquote is open, inside those
}

func writeHTML(text piece.Text, title string) ([]byte, []string) {
	w := htmlWriter{page: newPage(text)}
	w.head(title)
	for i := 0; i < len(w.blocks); i++ {
		b := w.blocks[i]
		if b.blank() && b.style != schema.CodeBlock {
			continue // margins part the paragraphs
		}
		w.enter(b)
		switch {
		case b.rows != nil:
			w.table(b.rows)
		case b.rule:
			w.WriteString("<hr>\n")
		case b.style == schema.CodeBlock:
			i += w.code(w.blocks[i:]) - 1
		default:
			w.paragraph(b)
		}
	}
	w.enter(block{})
	w.WriteString("</body>\n</html>\n")
	return w.Bytes(), w.lost
}

func (w *htmlWriter) head(title string) {
	if i := slices.IndexFunc(w.blocks, func(b block) bool { return tagOf(b.style) == "h1" && !b.blank() }); i >= 0 {
		title = w.blocks[i].words()
	}
	fmt.Fprintf(w, `<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="script-src 'none'; object-src 'none'">
<title>%s</title>
<style>
%s`, w.escape(title), pageCSS)
	for _, name := range w.styleNames() {
		if rules := css(w.sheet.Style(name)); rules != "" {
			fmt.Fprintf(w, "%s.%s { %s }\n", tagOf(name), classOf(name), rules)
		}
	}
	w.WriteString("</style>\n</head>\n<body>\n")
}

func tagOf(style string) string {
	switch level := schema.HeadingLevel(style); {
	case level > 0:
		return "h" + strconv.Itoa(level)
	case style == schema.Title:
		return "h1"
	case style == schema.CodeBlock:
		return "pre"
	}
	return "p"
}

// classOf returns a style's class: safe in CSS and HTML, and no other style's.
func classOf(style string) string {
	if _, builtIn := builtInStyle(style); builtIn {
		return style
	}
	class := []byte("style-")
	for _, c := range []byte(style) {
		if 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '-' {
			class = append(class, c)
		} else {
			class = fmt.Appendf(class, "_%02x", c)
		}
	}
	return string(class)
}

// css returns declarations for props. No value of the text's is copied into
// them. Underline and strike are left to tags, for CSS cannot lift a
// paragraph's from one of its words.
func css(props piece.Props) string {
	var rules []string
	for _, p := range [...]struct{ key, name, on, off string }{
		{schema.Bold, "font-weight", "bold", "normal"},
		{schema.Italic, "font-style", "italic", "normal"},
		{schema.Code, "font-family", "ui-monospace, Menlo, Consolas, monospace", "Charter, Georgia, serif"},
	} {
		switch props.Get(p.key) {
		case schema.On:
			rules = append(rules, p.name+": "+p.on+";")
		case schema.Off:
			rules = append(rules, p.name+": "+p.off+";")
		}
	}
	if rgb, ok := schema.RGB(props.Get(schema.Colour), false); ok {
		rules = append(rules, fmt.Sprintf("color: #%06x;", rgb))
	}
	if rgb, ok := schema.RGB(props.Get(schema.Highlight), true); ok {
		rules = append(rules, fmt.Sprintf("background: #%06x;", rgb))
	}
	if side := alignment(props); side != "" {
		rules = append(rules, "text-align: "+side+";")
	}
	return strings.Join(rules, " ")
}

func styleAttribute(rules string) string {
	if rules = strings.TrimSpace(rules); rules == "" {
		return ""
	}
	return ` style="` + rules + `"`
}

// enter closes and opens the lists, items and quotation around a block.
func (w *htmlWriter) enter(b block) {
	quoted := b.quoted()
	if w.quoted && (!quoted || b.item || !slices.Equal(w.open, b.lists)) {
		w.WriteString("</blockquote>\n")
		w.quoted = false
	}
	for n := len(w.open); n > len(b.lists) || n > 0 && w.open[n-1] != b.lists[n-1]; n-- {
		w.WriteString("</li>\n</" + w.open[n-1].tag() + ">\n")
		w.open = w.open[:n-1]
	}
	if b.item && len(w.open) == len(b.lists) {
		w.WriteString("</li>\n<li>")
	}
	for _, l := range b.lists[len(w.open):] {
		if l.numbered && l.start != 1 {
			fmt.Fprintf(w, "<ol start=\"%d\">\n<li>", l.start)
		} else {
			w.WriteString("<" + l.tag() + ">\n<li>")
		}
	}
	w.open = b.lists
	if quoted && !w.quoted {
		w.WriteString("<blockquote>\n")
		w.quoted = true
	}
}

func (l *list) tag() string {
	if l.numbered {
		return "ol"
	}
	return "ul"
}

func (w *htmlWriter) start(b block) {
	rules := css(b.own)
	if steps := schema.IndentOf(b.force); steps > 0 && len(b.lists) == 0 {
		rules += fmt.Sprintf(" margin-left: %dem;", 2*steps)
	}
	w.WriteString("<" + tagOf(b.style))
	// Programs take the class of a pre for its language, so plain ones have none.
	if plain := w.sheet.Style(b.style) == (schema.Sheet{}).Style(b.style); !plain || b.style != schema.Body && b.style != schema.CodeBlock {
		w.WriteString(` class="` + classOf(b.style) + `"`)
	}
	w.WriteString(styleAttribute(rules) + ">")
}

func (w *htmlWriter) paragraph(b block) {
	w.start(b)
	w.spans(b)
	w.WriteString("</" + tagOf(b.style) + ">\n")
}

// code writes the lines of code that blocks start with, and returns how many.
func (w *htmlWriter) code(blocks []block) int {
	first, n := blocks[0], 1
	w.start(first)
	w.WriteString("<code>")
	w.spans(first)
	for ; n < len(blocks) && blocks[n].style == schema.CodeBlock && blocks[n].continues(first); n++ {
		w.WriteString("\n")
		w.spans(blocks[n])
	}
	w.WriteString("</code></pre>\n")
	return n
}

func (w *htmlWriter) table(rows [][]block) {
	w.WriteString("<table>\n")
	for i, row := range rows {
		start, tag, end := "<tr>", "td", "</tr>\n"
		if i == 0 {
			start, tag, end = "<thead><tr>", "th", "</tr></thead>\n"
		}
		w.WriteString(start)
		for _, cell := range row {
			w.WriteString("<" + tag + styleAttribute(css(cell.own)) + ">")
			w.spans(cell)
			w.WriteString("</" + tag + ">")
		}
		w.WriteString(end)
	}
	w.WriteString("</table>\n")
}

func (w *htmlWriter) spans(b block) {
	for link, group := range byLink(b.spans) {
		if link != "" {
			w.WriteString(`<a href="` + w.address(link) + `">`)
		}
		for _, s := range group {
			w.span(s, b.force)
		}
		if link != "" {
			w.WriteString("</a>")
		}
	}
}

func (w *htmlWriter) span(s span, paragraph piece.Props) {
	inner := strings.ReplaceAll(w.escape(s.text), "\n", "<br>")
	if s.image != "" {
		inner = `<img src="` + w.address(s.image) + `" alt="` + w.escape(s.text) + `">`
	}
	rest := s.props
	for _, t := range [...]struct{ key, tag string }{
		{schema.Code, "code"}, {schema.Strike, "del"}, {schema.Underline, "u"}, {schema.Italic, "em"}, {schema.Bold, "strong"},
	} {
		value := s.props.Get(t.key)
		if value == "" && (t.key == schema.Strike || t.key == schema.Underline) {
			value = paragraph.Get(t.key)
		}
		if value == schema.On {
			inner, rest = "<"+t.tag+">"+inner+"</"+t.tag+">", rest.With(t.key, "")
		}
	}
	if attribute := styleAttribute(css(rest)); strings.Contains(attribute, "background") {
		inner = "<mark" + attribute + ">" + inner + "</mark>"
	} else if attribute != "" {
		inner = "<span" + attribute + ">" + inner + "</span>"
	}
	w.WriteString(inner)
}
