package html

import (
	_ "embed"
	"fmt"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/schema"
)

//go:embed page.css
var pageCSS string

func (w *writer) head(title string) {
	attributes, policy := "", "script-src 'none'; object-src 'none'"
	if w.scripts.Language != "" {
		attributes = ` lang="` + w.scripts.Language + `"`
	}
	if w.scripts.RightToLeft {
		attributes += ` dir="rtl"`
	}
	if w.printing {
		policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
	}
	fmt.Fprintf(w, `<!DOCTYPE html>
<html%s>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="%s">
<title>%s</title>
`, attributes, policy, w.escape(title))
	if w.page.About.Author != "" {
		w.WriteString(`<meta name="author" content="` + w.escape(w.page.About.Author) + "\">\n")
	}
	size := w.page.About.PaperSize()
	fmt.Fprintf(w, "<style>\n%s@page { size: %s; margin: %gpt; @bottom-center { content: counter(page); font: 9pt system-ui, sans-serif; color: #6b7280; } }\n",
		pageCSS, size.Name, paper.Margin(size))
	for _, name := range w.page.StyleNames() {
		w.redefined[name] = w.page.Styles.Style(name) != (schema.Sheet{}).Style(name)
		if rules := formatCSS(blocks.StyleFormat(w.page.Styles, name)); rules != "" {
			fmt.Fprintf(w, "%s.%s { %s }\n", tagOf(name), classOf(name), rules)
		}
	}
	w.WriteString("</style>\n</head>\n<body>\n")
}
