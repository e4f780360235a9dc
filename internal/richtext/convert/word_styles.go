package convert

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
)

const (
	wordStep  = 480 // a step of indent, in twentieths of a point
	monospace = `<w:rFonts w:ascii="Consolas" w:hAnsi="Consolas" w:cs="Consolas"/>`
)

// A wordStyle is a paragraph style as Word knows it. Its layout and size are
// what Quire's properties do not say.
type wordStyle struct {
	id, name string
	layout   string // the elements of w:pPr that come before w:ind
	indent   int    // steps
	size     int    // half points; 0 is the body's
}

// builtInStyle gives Quire's styles the names by which Word, and programs that
// read its files, know what they are for.
func builtInStyle(name string) (wordStyle, bool) {
	if level := schema.HeadingLevel(name); level > 0 {
		n := strconv.Itoa(level)
		return wordStyle{id: "Heading" + n, name: "heading " + n, size: [...]int{36, 30, 26, 24, 22, 22}[level-1],
			layout: `<w:keepNext/><w:spacing w:before="320" w:after="100"/>`}, true
	}
	switch name {
	case schema.Body:
		return wordStyle{id: "Normal", name: "Normal"}, true
	case schema.Title:
		return wordStyle{id: "Title", name: "Title", size: 52, layout: `<w:keepNext/><w:spacing w:after="320"/>`}, true
	case schema.Quotation:
		return wordStyle{id: "Quote", name: "Quote", indent: 1,
			layout: `<w:pBdr><w:left w:val="single" w:sz="18" w:space="10" w:color="CCCCCC"/></w:pBdr>`}, true
	case schema.CodeBlock:
		return wordStyle{id: "SourceCode", name: "Source Code", size: 20,
			layout: `<w:shd w:val="clear" w:color="auto" w:fill="F4F4F2"/><w:spacing w:line="240" w:lineRule="auto"/><w:contextualSpacing/>`}, true
	}
	return wordStyle{}, false
}

// writeStyles returns styles.xml, and notes each style in w.styles.
func (w *wordWriter) writeStyles(names []string) string {
	var b strings.Builder
	b.WriteString(`<w:styles ` + wordNamespaces + `><w:docDefaults><w:rPrDefault><w:rPr>` +
		`<w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Calibri"/><w:sz w:val="22"/></w:rPr></w:rPrDefault>` +
		`<w:pPrDefault><w:pPr><w:spacing w:after="140" w:line="276" w:lineRule="auto"/></w:pPr></w:pPrDefault></w:docDefaults>` +
		`<w:style w:type="character" w:styleId="Hyperlink"><w:name w:val="Hyperlink"/>` +
		`<w:rPr><w:color w:val="1565C0"/><w:u w:val="single"/></w:rPr></w:style>` +
		`<w:style w:type="character" w:customStyle="1" w:styleId="VerbatimChar"><w:name w:val="Verbatim Char"/>` +
		`<w:rPr>` + monospace + `</w:rPr></w:style>`)
	taken := []string{"hyperlink", "verbatim char"}
	for i, name := range names {
		style, builtIn := builtInStyle(name)
		attribute := ""
		if name == schema.Body {
			attribute = ` w:default="1"`
		} else if !builtIn {
			style, attribute = wordStyle{id: "Own" + strconv.Itoa(i), name: name}, ` w:customStyle="1"`
		}
		for slices.Contains(taken, strings.ToLower(style.name)) { // Word's names ignore case
			style.name += " (own)"
		}
		taken = append(taken, strings.ToLower(style.name))
		w.styles[name] = style
		// No style is based on another, for none of Quire's inherits from the body.
		props := w.sheet.Style(name)
		fmt.Fprintf(&b, `<w:style w:type="paragraph"%s w:styleId="%s"><w:name w:val="%s"/>`, attribute, style.id, w.escape(style.name))
		level := schema.HeadingLevel(name)
		if level > 0 || name == schema.Title {
			b.WriteString(`<w:next w:val="Normal"/>`)
		}
		b.WriteString(`<w:qFormat/><w:pPr>` + style.layout + wordIndent(style.indent+schema.IndentOf(props)) + wordAlign(props))
		if level > 0 {
			fmt.Fprintf(&b, `<w:outlineLvl w:val="%d"/>`, level-1)
		}
		b.WriteString(`</w:pPr><w:rPr>` + wordRunProps(props, style.size) + `</w:rPr></w:style>`)
	}
	return b.String() + `</w:styles>`
}

func wordIndent(steps int) string {
	if steps == 0 {
		return ""
	}
	return fmt.Sprintf(`<w:ind w:left="%d"/>`, steps*wordStep)
}

func wordAlign(props piece.Props) string {
	side := strings.Replace(alignment(props), "justify", "both", 1)
	if side == "" {
		return ""
	}
	return `<w:jc w:val="` + side + `"/>`
}

// wordRunProps returns the elements of a w:rPr, in the order that Word demands.
func wordRunProps(props piece.Props, size int) string {
	var b strings.Builder
	either := func(key, on, off string) {
		switch props.Get(key) {
		case schema.On:
			b.WriteString(on)
		case schema.Off:
			b.WriteString(off)
		}
	}
	either(schema.Code, monospace, `<w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Calibri"/>`)
	either(schema.Bold, `<w:b/>`, `<w:b w:val="0"/>`)
	either(schema.Italic, `<w:i/>`, `<w:i w:val="0"/>`)
	either(schema.Strike, `<w:strike/>`, `<w:strike w:val="0"/>`)
	if rgb, ok := schema.RGB(props.Get(schema.Colour), false); ok {
		fmt.Fprintf(&b, `<w:color w:val="%06X"/>`, rgb)
	}
	if size > 0 {
		fmt.Fprintf(&b, `<w:sz w:val="%d"/>`, size)
	}
	either(schema.Underline, `<w:u w:val="single"/>`, `<w:u w:val="none"/>`)
	if rgb, ok := schema.RGB(props.Get(schema.Highlight), true); ok {
		fmt.Fprintf(&b, `<w:shd w:val="clear" w:color="auto" w:fill="%06X"/>`, rgb)
	}
	return b.String()
}

// wordNumbering returns numbering.xml. Each list has a definition of its own,
// which is what makes every program start its numbers afresh.
func wordNumbering(lists []*list) string {
	var b strings.Builder
	b.WriteString(`<w:numbering ` + wordNamespaces + `>`)
	for _, l := range lists {
		fmt.Fprintf(&b, `<w:abstractNum w:abstractNumId="%d"><w:multiLevelType w:val="multilevel"/>`, l.id)
		for level := range schema.MaxIndent + 1 {
			kind, marker := "bullet", [...]string{"•", "◦", "▪"}[level%3]
			if l.numbered {
				kind, marker = "decimal", fmt.Sprintf("%%%d.", level+1)
			}
			fmt.Fprintf(&b, `<w:lvl w:ilvl="%d"><w:start w:val="%d"/><w:numFmt w:val="%s"/><w:lvlText w:val="%s"/><w:lvlJc w:val="left"/>`+
				`<w:pPr><w:ind w:left="%d" w:hanging="360"/></w:pPr></w:lvl>`, level, l.start, kind, marker, (level+1)*wordStep)
		}
		b.WriteString(`</w:abstractNum>`)
	}
	for _, l := range lists {
		fmt.Fprintf(&b, `<w:num w:numId="%d"><w:abstractNumId w:val="%[1]d"/></w:num>`, l.id)
	}
	return b.String() + `</w:numbering>`
}
