package html

import (
	"fmt"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// classOf returns a style's class. It is safe in CSS and HTML, and no two styles have the same one.
func classOf(style string) string {
	if schema.IsBuiltIn(style) {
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

// css returns the declarations for character properties and an alignment. It never
// copies a value from the document. Underline and strike are written as tags
// instead, because CSS cannot turn them off for one word of a paragraph.
func css(props piece.Props, alignment blocks.Alignment) string {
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
	switch alignment {
	case schema.Centre:
		rules = append(rules, "text-align: center;")
	case schema.Left, schema.Right, schema.Justify:
		rules = append(rules, "text-align: "+string(alignment)+";")
	}
	return strings.Join(rules, " ")
}

// formatCSS returns the declarations for the format of a style or a block.
func formatCSS(f blocks.Format) string { return css(f.CharacterProps(), f.Alignment()) }

func styleAttribute(rules string) string {
	rules = strings.TrimSpace(rules)
	if rules == "" {
		return ""
	}
	return ` style="` + rules + `"`
}
