package docx

import (
	"fmt"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/script"
	"quire/internal/richtext/schema"
	"quire/piece"
)

const (
	twipsPerPoint = 20
	indentStep    = 480 // in twips
	bodyFont      = `w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Arial"`
	codeFont      = `w:ascii="Consolas" w:hAnsi="Consolas" w:cs="Courier New"`
)

// alignmentXML returns a w:jc. To Word, "left" is where the lines start, so it is the right in a right-to-left paragraph.
func alignmentXML(alignment blocks.Alignment, rightToLeft bool) string {
	switch alignment {
	case schema.Left, schema.Right:
		if (alignment == schema.Left) != rightToLeft {
			return `<w:jc w:val="left"/>`
		}
		return `<w:jc w:val="right"/>`
	case schema.Centre:
		return `<w:jc w:val="center"/>`
	case schema.Justify:
		return `<w:jc w:val="both"/>`
	}
	return ""
}

func eastAsianFont(language string) string {
	switch {
	case strings.HasPrefix(language, "ja"):
		return "Yu Gothic"
	case strings.HasPrefix(language, "ko"):
		return "Malgun Gothic"
	case strings.Contains(language, "Hant"), strings.HasSuffix(language, "-TW"), strings.HasSuffix(language, "-HK"):
		return "Microsoft JhengHei"
	}
	return "Microsoft YaHei"
}

// A runFormat is all that decides a w:rPr.
type runFormat struct {
	style    string // the id of a character style
	props    piece.Props
	size     int // in half points; 0 means the paragraph's
	kind     script.Kind
	language string
}

// runPropsXML returns the elements of a w:rPr, in the order that Word requires. Complex scripts have
// a bold, an italic and a size of their own.
func (w *writer) runPropsXML(f runFormat) string {
	var b strings.Builder
	toggle := func(key, on, off string) {
		switch f.props.Get(key) {
		case schema.On:
			b.WriteString(on)
		case schema.Off:
			b.WriteString(off)
		}
	}
	if f.style != "" {
		b.WriteString(`<w:rStyle w:val="` + f.style + `"/>`)
	}
	if f.kind == script.EastAsian && f.language != w.scripts.EastAsian {
		b.WriteString(`<w:rFonts w:eastAsia="` + eastAsianFont(f.language) + `"/>`)
	} else {
		toggle(schema.Code, `<w:rFonts `+codeFont+`/>`, `<w:rFonts `+bodyFont+`/>`)
	}
	toggle(schema.Bold, `<w:b/><w:bCs/>`, `<w:b w:val="0"/><w:bCs w:val="0"/>`)
	toggle(schema.Italic, `<w:i/><w:iCs/>`, `<w:i w:val="0"/><w:iCs w:val="0"/>`)
	toggle(schema.Strike, `<w:strike/>`, `<w:strike w:val="0"/>`)
	if rgb, ok := schema.RGB(f.props.Get(schema.Colour), false); ok {
		fmt.Fprintf(&b, `<w:color w:val="%06X"/>`, rgb)
	}
	if f.size > 0 {
		fmt.Fprintf(&b, `<w:sz w:val="%d"/><w:szCs w:val="%[1]d"/>`, f.size)
	}
	toggle(schema.Underline, `<w:u w:val="single"/>`, `<w:u w:val="none"/>`)
	if rgb, ok := schema.RGB(f.props.Get(schema.Highlight), true); ok {
		fmt.Fprintf(&b, `<w:shd w:val="clear" w:color="auto" w:fill="%06X"/>`, rgb)
	}
	switch f.props.Get(schema.Script) {
	case schema.Super:
		b.WriteString(`<w:vertAlign w:val="superscript"/>`)
	case schema.Sub:
		b.WriteString(`<w:vertAlign w:val="subscript"/>`)
	}
	return b.String() + scriptXML(f.kind, f.language)
}

func scriptXML(kind script.Kind, language string) string {
	flag, attribute := "", "bidi"
	switch kind {
	case script.RightToLeft:
		flag = `<w:rtl/>`
	case script.Complex:
		flag = `<w:cs/>`
	case script.EastAsian:
		attribute = "eastAsia"
	}
	if language == "" {
		return flag
	}
	return flag + `<w:lang w:` + attribute + `="` + language + `"/>`
}
