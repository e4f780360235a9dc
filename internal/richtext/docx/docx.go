// Package docx writes blocks as a Word file. It keeps no state between calls, and
// does no I/O.
//
// No text, style name or property value of the document can become markup, and the
// same document always gives the same bytes.
package docx

import (
	"fmt"
	"slices"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/markup"
	"quire/internal/richtext/schema"
)

type writer struct {
	page   *blocks.Page
	lost   blocks.Losses
	body   strings.Builder
	styles map[string]paragraphStyle
	links  []string // the relationship element of each link so far
}

// Write returns a page as a .docx file, and names what that cannot hold.
func Write(page *blocks.Page) ([]byte, blocks.Losses) {
	w := writer{page: page, lost: page.Lost, styles: map[string]paragraphStyle{}}
	styles := w.stylesXML(page.StyleNames())
	for _, b := range page.Blocks {
		switch b.Kind {
		case blocks.Table:
			w.table(b.Rows)
		case blocks.Rule:
			w.body.WriteString(`<w:p><w:pPr><w:pBdr><w:bottom w:val="single" w:sz="6" w:space="1" w:color="CCCCCC"/></w:pBdr></w:pPr></w:p>`)
		default:
			w.paragraph(b)
		}
	}
	if len(page.Blocks) == 0 {
		w.body.WriteString(`<w:p/>`)
	}
	return pack([]part{
		{"[Content_Types].xml", contentTypes},
		{"_rels/.rels", relationships(relationship("officeDocument", "word/document.xml"))},
		{"word/document.xml", `<w:document ` + namespaces + `><w:body>` + w.body.String() + `</w:body></w:document>`},
		{"word/_rels/document.xml.rels", relationships(relationship("styles", "styles.xml") +
			relationship("settings", "settings.xml") + relationship("numbering", "numbering.xml") + strings.Join(w.links, ""))},
		{"word/styles.xml", styles},
		{"word/settings.xml", settings},
		{"word/numbering.xml", numberingXML(page.Lists)},
	}), w.lost
}

func (w *writer) paragraph(b blocks.Block) {
	style := w.styles[b.Style]
	w.body.WriteString(`<w:p><w:pPr><w:pStyle w:val="` + style.id + `"/>`)
	if b.Item {
		fmt.Fprintf(&w.body, `<w:numPr><w:ilvl w:val="%d"/><w:numId w:val="%d"/></w:numPr>`, len(b.Lists)-1, b.List().ID)
	} else if steps := b.Effective.Indent(); steps != blocks.StyleFormat(w.page.Styles, b.Style).Indent() {
		fmt.Fprintf(&w.body, `<w:ind w:left="%d"/>`, (style.indent+steps)*indentStep)
	}
	w.body.WriteString(alignmentXML(b.Direct) + `</w:pPr>`)
	w.spans(b.Spans)
	w.body.WriteString(`</w:p>`)
}

func (w *writer) table(rows [][]blocks.Cell) {
	w.body.WriteString(`<w:tbl><w:tblPr><w:tblW w:w="5000" w:type="pct"/><w:tblBorders>`)
	for _, side := range []string{"top", "left", "bottom", "right", "insideH", "insideV"} {
		w.body.WriteString(`<w:` + side + ` w:val="single" w:sz="4" w:space="0" w:color="CCCCCC"/>`)
	}
	w.body.WriteString(`</w:tblBorders><w:tblCellMar><w:left w:w="100" w:type="dxa"/><w:right w:w="100" w:type="dxa"/></w:tblCellMar>` +
		`<w:tblLook w:val="0020" w:firstRow="1"/></w:tblPr><w:tblGrid>`)
	w.body.WriteString(strings.Repeat(fmt.Sprintf(`<w:gridCol w:w="%d"/>`, 9000/len(rows[0])), len(rows[0])) + `</w:tblGrid>`)
	for i, row := range rows {
		start, cell := `<w:tr>`, `<w:tc>`
		if i == 0 {
			start += `<w:trPr><w:tblHeader/></w:trPr>`
			cell += `<w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="F4F4F2"/></w:tcPr>`
		}
		w.body.WriteString(start)
		for _, b := range row {
			w.body.WriteString(cell)
			w.paragraph(b[0])
			w.body.WriteString(`</w:tc>`)
		}
		w.body.WriteString(`</w:tr>`)
	}
	w.body.WriteString(`</w:tbl><w:p/>`) // without a paragraph between them, Word joins two tables
}

// imagesToLinks returns a copy of spans in which each image is a link to its address.
func (w *writer) imagesToLinks(spans []blocks.Span) []blocks.Span {
	spans = slices.Clone(spans)
	for i, s := range spans {
		if s.Image == "" {
			continue
		}
		w.lost.Add("images (they became links)")
		if s.Text == "" {
			spans[i].Text = s.Image
		}
		if s.Link() == "" {
			spans[i].Props = s.Props.With(schema.Link, s.Image)
		}
	}
	return spans
}

func (w *writer) spans(spans []blocks.Span) {
	for link, group := range blocks.ByLink(w.imagesToLinks(spans)) {
		if link != "" {
			fmt.Fprintf(&w.body, `<w:hyperlink r:id="link%d">`, len(w.links))
			w.links = append(w.links, fmt.Sprintf(`<Relationship Id="link%d" Type="%s/hyperlink" Target="%s" TargetMode="External"/>`,
				len(w.links), relationTypes, markup.EscapeAddress(link)))
		}
		for _, s := range group {
			w.run(s)
		}
		if link != "" {
			w.body.WriteString(`</w:hyperlink>`)
		}
	}
}

func (w *writer) run(s blocks.Span) {
	const open = `<w:t xml:space="preserve">`
	style := ""
	if s.Props.Get(schema.Code) == schema.On {
		style = `<w:rStyle w:val="VerbatimChar"/>`
	} else if s.Link() != "" {
		style = `<w:rStyle w:val="Hyperlink"/>`
	}
	text := strings.ReplaceAll(markup.Escape(s.Text, &w.lost), "\t", `</w:t><w:tab/>`+open)
	text = strings.ReplaceAll(text, blocks.LineBreak, `</w:t><w:br/>`+open)
	w.body.WriteString(`<w:r><w:rPr>` + style + runPropsXML(s.Props, 0) + `</w:rPr>` + open + text + `</w:t></w:r>`)
}
