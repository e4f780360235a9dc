package docx

import (
	"fmt"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

const (
	indentStep = 480 // a step of indent, in twentieths of a point
	monospace  = `<w:rFonts w:ascii="Consolas" w:hAnsi="Consolas" w:cs="Consolas"/>`
)

func indentXML(steps int) string {
	if steps == 0 {
		return ""
	}
	return fmt.Sprintf(`<w:ind w:left="%d"/>`, steps*indentStep)
}

func alignmentXML(f blocks.Format) string {
	switch f.Alignment() {
	case schema.Left:
		return `<w:jc w:val="left"/>`
	case schema.Centre:
		return `<w:jc w:val="center"/>`
	case schema.Right:
		return `<w:jc w:val="right"/>`
	case schema.Justify:
		return `<w:jc w:val="both"/>`
	}
	return ""
}

// runPropsXML returns the elements of a w:rPr, in the order that Word requires.
func runPropsXML(props piece.Props, size int) string {
	var b strings.Builder
	toggle := func(key, on, off string) {
		switch props.Get(key) {
		case schema.On:
			b.WriteString(on)
		case schema.Off:
			b.WriteString(off)
		}
	}
	toggle(schema.Code, monospace, `<w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Calibri"/>`)
	toggle(schema.Bold, `<w:b/>`, `<w:b w:val="0"/>`)
	toggle(schema.Italic, `<w:i/>`, `<w:i w:val="0"/>`)
	toggle(schema.Strike, `<w:strike/>`, `<w:strike w:val="0"/>`)
	if rgb, ok := schema.RGB(props.Get(schema.Colour), false); ok {
		fmt.Fprintf(&b, `<w:color w:val="%06X"/>`, rgb)
	}
	if size > 0 {
		fmt.Fprintf(&b, `<w:sz w:val="%d"/>`, size)
	}
	toggle(schema.Underline, `<w:u w:val="single"/>`, `<w:u w:val="none"/>`)
	if rgb, ok := schema.RGB(props.Get(schema.Highlight), true); ok {
		fmt.Fprintf(&b, `<w:shd w:val="clear" w:color="auto" w:fill="%06X"/>`, rgb)
	}
	return b.String()
}
