package docx

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/markup"
	"quire/internal/richtext/schema"
)

// A paragraphStyle is a style as Word knows it. Its layout and size add what
// Quire's properties cannot express.
type paragraphStyle struct {
	id, name string
	layout   string // the elements of w:pPr that come before w:ind
	indent   int    // steps
	size     int    // in half points; 0 means the size of body text
}

// builtInStyle returns Word's form of one of Quire's built-in styles. It has the
// standard name, from which Word and other programs know what the style is for.
func builtInStyle(name string) (paragraphStyle, bool) {
	if level := schema.HeadingLevel(name); level > 0 {
		n := strconv.Itoa(level)
		return paragraphStyle{id: "Heading" + n, name: "heading " + n, size: [...]int{36, 30, 26, 24, 22, 22}[level-1],
			layout: `<w:keepNext/><w:spacing w:before="320" w:after="100"/>`}, true
	}
	switch name {
	case schema.Body:
		return paragraphStyle{id: "Normal", name: "Normal"}, true
	case schema.Title:
		return paragraphStyle{id: "Title", name: "Title", size: 52, layout: `<w:keepNext/><w:spacing w:after="320"/>`}, true
	case schema.Quotation:
		return paragraphStyle{id: "Quote", name: "Quote", indent: 1,
			layout: `<w:pBdr><w:left w:val="single" w:sz="18" w:space="10" w:color="CCCCCC"/></w:pBdr>`}, true
	case schema.CodeBlock:
		return paragraphStyle{id: "SourceCode", name: "Source Code", size: 20,
			layout: `<w:shd w:val="clear" w:color="auto" w:fill="F4F4F2"/><w:spacing w:line="240" w:lineRule="auto"/><w:contextualSpacing/>`}, true
	}
	return paragraphStyle{}, false
}

// stylesXML returns styles.xml, and records each style in w.styles.
func (w *writer) stylesXML(names []string) string {
	var b strings.Builder
	b.WriteString(`<w:styles ` + namespaces + `><w:docDefaults><w:rPrDefault><w:rPr>` +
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
			style, attribute = paragraphStyle{id: "Own" + strconv.Itoa(i), name: name}, ` w:customStyle="1"`
		}
		for slices.Contains(taken, strings.ToLower(style.name)) { // Word's names ignore case
			style.name += " (own)"
		}
		taken = append(taken, strings.ToLower(style.name))
		w.styles[name] = style
		// No style is based on another, because Quire's styles do not inherit from the body style.
		format := blocks.StyleFormat(w.page.Styles, name)
		fmt.Fprintf(&b, `<w:style w:type="paragraph"%s w:styleId="%s"><w:name w:val="%s"/>`, attribute, style.id, markup.Escape(style.name, &w.lost))
		level := schema.HeadingLevel(name)
		if level > 0 || name == schema.Title {
			b.WriteString(`<w:next w:val="Normal"/>`)
		}
		b.WriteString(`<w:qFormat/><w:pPr>` + style.layout + indentXML(style.indent+format.Indent()) + alignmentXML(format))
		if level > 0 {
			fmt.Fprintf(&b, `<w:outlineLvl w:val="%d"/>`, level-1)
		}
		b.WriteString(`</w:pPr><w:rPr>` + runPropsXML(format.CharacterProps(), style.size) + `</w:rPr></w:style>`)
	}
	return b.String() + `</w:styles>`
}
