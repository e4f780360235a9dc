package convert

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"time"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// The names that Office Open XML (ECMA-376) gives its parts.
const (
	relationTypes  = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	wordNamespaces = `xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="` + relationTypes + `"`
	wordTypes      = "application/vnd.openxmlformats-officedocument.wordprocessingml."
	contentTypes   = `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/word/document.xml" ContentType="` + wordTypes + `document.main+xml"/>` +
		`<Override PartName="/word/styles.xml" ContentType="` + wordTypes + `styles+xml"/>` +
		`<Override PartName="/word/settings.xml" ContentType="` + wordTypes + `settings+xml"/>` +
		`<Override PartName="/word/numbering.xml" ContentType="` + wordTypes + `numbering+xml"/></Types>`
	// Without these, Word opens the file in its mode for old documents.
	wordSettings = `<w:settings ` + wordNamespaces + `><w:compat><w:compatSetting w:name="compatibilityMode" ` +
		`w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat></w:settings>`
)

type wordWriter struct {
	*page
	body   strings.Builder
	styles map[string]wordStyle
	links  []string // a relationship for each
}

func writeWord(text piece.Text, _ string) ([]byte, []string) {
	w := wordWriter{page: newPage(text), styles: map[string]wordStyle{}}
	styles := w.writeStyles(w.styleNames())
	for _, b := range w.blocks {
		switch {
		case b.rows != nil:
			w.table(b.rows)
		case b.rule:
			w.body.WriteString(`<w:p><w:pPr><w:pBdr><w:bottom w:val="single" w:sz="6" w:space="1" w:color="CCCCCC"/></w:pBdr></w:pPr></w:p>`)
		default:
			w.paragraph(b)
		}
	}
	if len(w.blocks) == 0 {
		w.body.WriteString(`<w:p/>`)
	}
	return pack([]part{
		{"[Content_Types].xml", contentTypes},
		{"_rels/.rels", relationships(relationship("officeDocument", "word/document.xml"))},
		{"word/document.xml", `<w:document ` + wordNamespaces + `><w:body>` + w.body.String() + `</w:body></w:document>`},
		{"word/_rels/document.xml.rels", relationships(relationship("styles", "styles.xml") +
			relationship("settings", "settings.xml") + relationship("numbering", "numbering.xml") + strings.Join(w.links, ""))},
		{"word/styles.xml", styles},
		{"word/settings.xml", wordSettings},
		{"word/numbering.xml", wordNumbering(w.lists)},
	}), w.lost
}

func relationship(kind, target string) string {
	return `<Relationship Id="` + kind + `" Type="` + relationTypes + "/" + kind + `" Target="` + target + `"/>`
}

func relationships(all string) string {
	return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` + all + `</Relationships>`
}

type part struct{ name, xml string }

// pack zips parts into memory, which cannot fail. The date is fixed, so that
// one text always gives the same bytes.
func pack(parts []part) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, p := range parts {
		file, _ := archive.CreateHeader(&zip.FileHeader{Name: p.name, Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
		_, _ = io.WriteString(file, `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>`+"\n"+p.xml)
	}
	archive.Close()
	return out.Bytes()
}

func (w *wordWriter) paragraph(b block) {
	style := w.styles[b.style]
	w.body.WriteString(`<w:p><w:pPr><w:pStyle w:val="` + style.id + `"/>`)
	if depth := len(b.lists) - 1; b.item {
		fmt.Fprintf(&w.body, `<w:numPr><w:ilvl w:val="%d"/><w:numId w:val="%d"/></w:numPr>`, depth, b.lists[depth].id)
	} else if steps := schema.IndentOf(b.force); steps != schema.IndentOf(w.sheet.Style(b.style)) {
		fmt.Fprintf(&w.body, `<w:ind w:left="%d"/>`, (style.indent+steps)*wordStep)
	}
	w.body.WriteString(wordAlign(b.own) + `</w:pPr>`)
	w.spans(b.spans)
	w.body.WriteString(`</w:p>`)
}

func (w *wordWriter) table(rows [][]block) {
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
			w.paragraph(b)
			w.body.WriteString(`</w:tc>`)
		}
		w.body.WriteString(`</w:tr>`)
	}
	w.body.WriteString(`</w:tbl><w:p/>`) // Word joins tables that touch
}

func (w *wordWriter) spans(spans []span) {
	for i, s := range spans {
		if s.image == "" {
			continue
		}
		w.lost.add("images (they became links)")
		if s.text == "" {
			spans[i].text = s.image
		}
		if s.link == "" {
			spans[i].link = s.image
		}
	}
	for link, group := range byLink(spans) {
		if link != "" {
			fmt.Fprintf(&w.body, `<w:hyperlink r:id="link%d">`, len(w.links))
			w.links = append(w.links, fmt.Sprintf(`<Relationship Id="link%d" Type="%s/hyperlink" Target="%s" TargetMode="External"/>`,
				len(w.links), relationTypes, w.address(link)))
		}
		for _, s := range group {
			w.run(s)
		}
		if link != "" {
			w.body.WriteString(`</w:hyperlink>`)
		}
	}
}

func (w *wordWriter) run(s span) {
	const open = `<w:t xml:space="preserve">`
	style := ""
	if s.props.Get(schema.Code) == schema.On {
		style = `<w:rStyle w:val="VerbatimChar"/>`
	} else if s.link != "" {
		style = `<w:rStyle w:val="Hyperlink"/>`
	}
	text := strings.ReplaceAll(w.escape(s.text), "\t", `</w:t><w:tab/>`+open)
	text = strings.ReplaceAll(text, "\n", `</w:t><w:br/>`+open)
	w.body.WriteString(`<w:r><w:rPr>` + style + wordRunProps(s.props, 0) + `</w:rPr>` + open + text + `</w:t></w:r>`)
}
