package docx

import (
	"archive/zip"
	"bytes"
	"io"
	"time"
)

// The names that Office Open XML (ECMA-376) gives its parts.
const (
	relationTypes = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	namespaces    = `xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="` + relationTypes + `"`
	typePrefix    = "application/vnd.openxmlformats-officedocument.wordprocessingml."
	contentTypes  = `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/word/document.xml" ContentType="` + typePrefix + `document.main+xml"/>` +
		`<Override PartName="/word/styles.xml" ContentType="` + typePrefix + `styles+xml"/>` +
		`<Override PartName="/word/settings.xml" ContentType="` + typePrefix + `settings+xml"/>` +
		`<Override PartName="/word/numbering.xml" ContentType="` + typePrefix + `numbering+xml"/></Types>`
	// Without these, Word opens the file in its mode for old documents.
	settings = `<w:settings ` + namespaces + `><w:compat><w:compatSetting w:name="compatibilityMode" ` +
		`w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat></w:settings>`
)

func relationship(kind, target string) string {
	return `<Relationship Id="` + kind + `" Type="` + relationTypes + "/" + kind + `" Target="` + target + `"/>`
}

func relationships(all string) string {
	return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` + all + `</Relationships>`
}

// A part is a file in the archive.
type part struct{ name, xml string }

// pack zips parts in memory, which cannot fail. The date is fixed, so that the
// same document always gives the same bytes.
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
