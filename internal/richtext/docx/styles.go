package docx

import (
	"fmt"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
)

// A paragraphStyle is a style as Word knows it. Its layout and size add what
// Quire's properties cannot express.
type paragraphStyle struct {
	id, name string
	layout   string // the elements of w:pPr that come before w:ind
	indent   int    // steps
	size     int    // in half points; 0 means the size of body text
	format   blocks.Format
}

// builtInStyle returns Word's form of one of Quire's built-in styles. It has the
// standard name, from which Word and other programs know what the style is for.
func builtInStyle(name string) (paragraphStyle, bool) {
	if level := schema.HeadingLevel(name); level > 0 {
		n := strconv.Itoa(level)
		return paragraphStyle{id: "Heading" + n, name: "heading " + n, size: [...]int{36, 30, 26, 24, 22, 22}[level-1],
			layout: `<w:keepNext/><w:keepLines/><w:spacing w:before="320" w:after="100" w:line="240" w:lineRule="auto"/>`}, true
	}
	switch name {
	case schema.Body:
		return paragraphStyle{id: "Normal", name: "Normal"}, true
	case schema.Title:
		return paragraphStyle{id: "Title", name: "Title", size: 52, layout: `<w:keepNext/><w:spacing w:after="320"/>`}, true
	case schema.Quotation:
		return paragraphStyle{id: "Quote", name: "Quote", indent: 1,
			layout: `<w:pBdr><w:left` + quotationBar + `</w:pBdr>`}, true
	case schema.CodeBlock:
		return paragraphStyle{id: "SourceCode", name: "Source Code", size: 20,
			layout: `<w:shd w:val="clear" w:color="auto" w:fill="F4F4F2"/><w:spacing w:line="240" w:lineRule="auto"/>`}, true
	}
	return paragraphStyle{}, false
}

const (
	quotationBar = ` w:val="single" w:sz="18" w:space="10" w:color="CCCCCC"/>`
	tableRule    = ` w:val="single" w:sz="4" w:space="0" w:color="D0D4D9"/>`
	cellPadding  = 110 // in twips, at each side

	// The table's style sets the spacing and the header's look, so that the cells' text needs no format of its own.
	fixedStyles = `<w:style w:type="character" w:styleId="Hyperlink"><w:name w:val="Hyperlink"/>` +
		`<w:rPr><w:color w:val="1565C0"/><w:u w:val="single"/></w:rPr></w:style>` +
		`<w:style w:type="character" w:customStyle="1" w:styleId="VerbatimChar"><w:name w:val="Verbatim Char"/>` +
		`<w:rPr><w:rFonts ` + codeFont + `/></w:rPr></w:style>` +
		`<w:style w:type="character" w:styleId="FootnoteReference"><w:name w:val="footnote reference"/>` +
		`<w:rPr><w:vertAlign w:val="superscript"/></w:rPr></w:style>` +
		`<w:style w:type="paragraph" w:styleId="FootnoteText"><w:name w:val="footnote text"/><w:basedOn w:val="Normal"/>` +
		`<w:pPr><w:spacing w:after="40" w:line="240" w:lineRule="auto"/></w:pPr><w:rPr><w:sz w:val="18"/><w:szCs w:val="18"/></w:rPr></w:style>` +
		`<w:style w:type="paragraph" w:styleId="CommentText"><w:name w:val="annotation text"/>` +
		`<w:rPr><w:sz w:val="20"/><w:szCs w:val="20"/></w:rPr></w:style>` +
		`<w:style w:type="paragraph" w:styleId="Footer"><w:name w:val="footer"/><w:pPr><w:spacing w:after="0"/><w:jc w:val="center"/></w:pPr>` +
		`<w:rPr><w:color w:val="6B7280"/><w:sz w:val="18"/><w:szCs w:val="18"/></w:rPr></w:style>` +
		// By this style a reader knows the empty paragraph that Word requires after a table from one of the author's.
		`<w:style w:type="paragraph" w:customStyle="1" w:styleId="TableEnd"><w:name w:val="Table End"/><w:basedOn w:val="Normal"/></w:style>` +
		`<w:style w:type="table" w:customStyle="1" w:styleId="Table"><w:name w:val="Table"/>` +
		`<w:pPr><w:spacing w:before="60" w:after="60" w:line="240" w:lineRule="auto"/></w:pPr><w:tblPr><w:tblBorders>` +
		`<w:top` + tableRule + `<w:left` + tableRule + `<w:bottom` + tableRule + `<w:right` + tableRule + `<w:insideH` + tableRule + `<w:insideV` + tableRule +
		`</w:tblBorders></w:tblPr><w:tblStylePr w:type="firstRow"><w:rPr><w:b/><w:bCs/></w:rPr>` +
		`<w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="EEF2F7"/></w:tcPr></w:tblStylePr></w:style>`

	// A program that lacks a font chooses another by what this says of it.
	fontTable = `<w:fonts ` + namespaces + `>` +
		`<w:font w:name="Calibri"><w:altName w:val="Carlito"/><w:family w:val="swiss"/><w:pitch w:val="variable"/></w:font>` +
		`<w:font w:name="Arial"><w:family w:val="swiss"/><w:pitch w:val="variable"/></w:font>` +
		`<w:font w:name="Consolas"><w:family w:val="modern"/><w:pitch w:val="fixed"/></w:font></w:fonts>`
)

// nameStyles gives Word's form to each style that the page has, or that a remark would give it.
func (w *writer) nameStyles() {
	taken := map[string]bool{}
	for _, name := range []string{"hyperlink", "verbatim char", "footnote reference", "footnote text", "annotation text", "footer", "table", "table end", "toc 1", "toc 2", "toc 3"} {
		taken[name] = true
	}
	names := w.page.StyleNames()
	for _, remark := range w.page.Remarks {
		names = append(names, remark.Formats[schema.Style])
	}
	for _, name := range names {
		if name == "" || w.styles[name].id != "" {
			continue
		}
		style, builtIn := builtInStyle(name)
		if !builtIn {
			style = paragraphStyle{id: "Own" + strconv.Itoa(len(w.styles)), name: name}
		}
		if taken[strings.ToLower(style.name)] { // Word's names ignore case
			style.name += " (own)"
		}
		for n, stem := len(w.styles), style.name; taken[strings.ToLower(style.name)]; n++ {
			style.name = stem + " " + strconv.Itoa(n)
		}
		style.format = blocks.StyleFormat(w.page.Styles, name)
		taken[strings.ToLower(style.name)], w.styles[name], w.styleNames = true, style, append(w.styleNames, name)
	}
}

func (w *writer) stylesPart() {
	language := ""
	if w.scripts.Language != "" {
		language = ` w:val="` + w.scripts.Language + `"`
	}
	if w.scripts.RightToLeft {
		language = ` w:bidi="` + w.scripts.Language + `"`
	}
	w.put(`<w:styles `, namespaces, `><w:docDefaults><w:rPrDefault><w:rPr><w:rFonts `, bodyFont, ` w:eastAsia="`, eastAsianFont(w.scripts.EastAsian), `"/>`,
		`<w:sz w:val="22"/><w:szCs w:val="22"/><w:lang`, language, ` w:eastAsia="`, w.scripts.EastAsian, `"/></w:rPr></w:rPrDefault>`,
		`<w:pPrDefault><w:pPr><w:widowControl/><w:spacing w:after="140" w:line="276" w:lineRule="auto"/></w:pPr></w:pPrDefault></w:docDefaults>`)
	for _, name := range w.styleNames {
		w.style(name)
	}
	for level := 1; level <= 3; level++ {
		fmt.Fprintf(w.out, `<w:style w:type="paragraph" w:styleId="TOC%d"><w:name w:val="toc %[1]d"/><w:basedOn w:val="Normal"/><w:pPr>`+
			`<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="%d"/></w:tabs><w:spacing w:after="50"/><w:ind w:left="%d"/></w:pPr></w:style>`,
			level, w.textWidth(), (level-1)*300)
	}
	w.put(fixedStyles, `</w:styles>`)
}

// style writes one that is based on no other, because Quire's styles do not inherit from the body style.
func (w *writer) style(name string) {
	style, attribute := w.styles[name], ""
	if name == schema.Body {
		attribute = ` w:default="1"`
	} else if !schema.IsBuiltIn(name) {
		attribute = ` w:customStyle="1"`
	}
	w.put(`<w:style w:type="paragraph"`, attribute, ` w:styleId="`, style.id, `"><w:name w:val="`, w.escape(style.name), `"/>`)
	if blocks.HeadingLevel(name) > 0 {
		w.put(`<w:next w:val="Normal"/>`)
	}
	w.put(`<w:qFormat/><w:pPr>`, style.layout)
	if steps := style.indent + style.format.Indent(); steps > 0 {
		fmt.Fprintf(w.out, `<w:ind w:left="%d"/>`, steps*indentStep)
	}
	if name == schema.CodeBlock {
		w.put(`<w:contextualSpacing/>`)
	}
	w.put(alignmentXML(style.format.Alignment(), false))
	if level := schema.HeadingLevel(name); level > 0 {
		fmt.Fprintf(w.out, `<w:outlineLvl w:val="%d"/>`, level-1)
	}
	w.put(`</w:pPr><w:rPr>`, w.runPropsXML(runFormat{props: style.format.CharacterProps(), size: style.size}), `</w:rPr></w:style>`)
}
