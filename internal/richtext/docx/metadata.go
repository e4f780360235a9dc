package docx

func (w *writer) settingsPart() {
	w.put(`<w:settings `, namespaces, `>`)
	if len(w.page.Notes) > 0 {
		w.put(`<w:footnotePr><w:footnote w:id="-1"/><w:footnote w:id="0"/></w:footnotePr>`)
	}
	// The first keeps a justified line from stretching at a line break. Without the second, Word opens the file in its mode for old documents.
	w.put(`<w:compat><w:doNotExpandShiftReturn/>`,
		`<w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat></w:settings>`)
}

func (w *writer) corePart(title string) part {
	return part{"docProps/core.xml", "application/vnd.openxmlformats-package.core-properties+xml", packageSchemas + "relationships/metadata/core-properties", func() {
		w.put(`<cp:coreProperties xmlns:cp="`, packageSchemas, `metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/">`)
		for _, p := range [...]struct{ name, value string }{{"title", title}, {"creator", w.page.About.Author}, {"language", w.scripts.Language}} {
			if p.value != "" {
				w.put(`<dc:`, p.name, `>`, w.escape(p.value), `</dc:`, p.name, `>`)
			}
		}
		w.put(`</cp:coreProperties>`)
	}}
}

func (w *writer) versionPart(version string) part {
	return part{"docProps/custom.xml", "application/vnd.openxmlformats-officedocument.custom-properties+xml", relationTypes + "/custom-properties", func() {
		w.put(`<Properties xmlns="`, officeSchemas, `custom-properties" xmlns:vt="`, officeSchemas, `docPropsVTypes">`,
			`<property fmtid="{D5CDD505-2E9C-101B-9397-08002B2CF9AE}" pid="2" name="QuireVersion"><vt:lpwstr>`, w.escape(version),
			`</vt:lpwstr></property></Properties>`)
	}}
}
