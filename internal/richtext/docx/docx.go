// Package docx writes blocks as a Word file. It keeps no state between calls, and
// does no I/O.
//
// No text, style name, comment or property value of the document can become markup, and the
// same document always gives the same bytes. Elements come in the order of the schema (ECMA-376),
// since Word refuses any other. Each part goes straight into the archive, so no XML is held whole.
package docx

import (
	"fmt"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/internal/script"
	"quire/internal/richtext/picture"
)

type writer struct {
	output
	review
	page     *blocks.Page
	scripts  script.Page
	printing bool

	styles     map[string]paragraphStyle
	styleNames []string
	runProps   map[runFormat]string // saves working each out again
	numbering  numbering
	comments   comments
	notes      notes
	anchors    map[string]bool          // of the headings
	media      map[*picture.Picture]int // from 1, in the order of pictures
	pictures   []*picture.Picture
	listed     bool // the table of contents has been written
}

// Write returns a page as a .docx file, and names what that cannot hold. A version
// other than "" is kept as the custom property QuireVersion.
func Write(page *blocks.Page, version string) ([]byte, blocks.Losses) {
	w := newWriter(page)
	return w.file(page.About.Title, version), w.lost
}

// Print is Write for a file that LibreOffice is to make a PDF of. It names no other file and no picture's
// address, and its contents have page numbers, which only a program that lays it out can fill in.
func Print(page *blocks.Page, defaultTitle string) ([]byte, blocks.Losses) {
	w := newWriter(page)
	w.printing = true
	if len(page.Remarks) > 0 {
		w.lost.Add(paper.LostComments)
	}
	return w.file(paper.Title(page, defaultTitle), ""), w.lost
}

func newWriter(page *blocks.Page) *writer {
	w := &writer{output: output{archive: newArchive(), lost: page.Lost}, review: page.Remarks, page: page,
		scripts: script.Survey(page), styles: map[string]paragraphStyle{},
		runProps: map[runFormat]string{}, anchors: map[string]bool{}, media: map[*picture.Picture]int{}, notes: notesOf(page), comments: commentsOf(page)}
	w.ids = firstCommentID(page) + w.comments.count // comments share their ids with changes and bookmarks
	w.nameStyles()
	for i := range page.Blocks {
		if anchor := page.Blocks[i].Anchor; anchor != "" {
			w.anchors[anchor] = true
		}
	}
	return w
}

func (w *writer) file(title, version string) []byte {
	text := func(xml string) func() { return func() { w.put(xml) } }
	parts := []part{
		wordPart("styles", w.stylesPart),
		wordPart("settings", w.settingsPart),
		wordPart("fontTable", text(fontTable)),
		wordPart("footer", text(footer)),
	}
	if len(w.page.Notes) > 0 {
		parts = append(parts, wordPart("footnotes", w.footnotesPart))
	}
	if w.comments.count > 0 {
		threads := wordPart("commentsExtended", w.threadsPart)
		threads.relation = "http://schemas.microsoft.com/office/2011/relationships/commentsExtended"
		parts = append(parts, wordPart("comments", w.commentsPart), threads)
	}
	parts = append(parts, wordPart("numbering", w.numberingPart)) // after all the parts that have lists
	top := []part{
		{"word/document.xml", wordTypes + "document.main+xml", relationTypes + "/officeDocument", func() { w.documentPart(parts) }},
		w.corePart(title),
	}
	if version != "" {
		top = append(top, w.versionPart(version))
	}
	w.pack(top, parts)
	for _, p := range w.pictures {
		w.store("word/"+w.mediaName(p), p.Data)
	}
	return w.close()
}

const footer = `<w:ftr ` + namespaces + `><w:p><w:pPr><w:pStyle w:val="Footer"/></w:pPr>` +
	`<w:r><w:fldChar w:fldCharType="begin"/></w:r><w:r><w:instrText xml:space="preserve"> PAGE </w:instrText></w:r>` +
	`<w:r><w:fldChar w:fldCharType="separate"/></w:r><w:r><w:t>1</w:t></w:r><w:r><w:fldChar w:fldCharType="end"/></w:r></w:p></w:ftr>`

func (w *writer) documentPart(parts []part) {
	for _, p := range parts {
		w.relate(relation{kind: p.relation, target: p.name[len("word/"):]})
	}
	w.put(`<w:document `, namespaces, `><w:body>`)
	w.comments.startStory(w.page.Blocks)
	w.flow(w.page.Blocks, frame{width: w.textWidth()})
	size := w.page.About.PaperSize()
	margin := twips(paper.Margin(size))
	fmt.Fprintf(w.out, `<w:sectPr><w:footerReference w:type="default" r:id="%s"/><w:pgSz w:w="%d" w:h="%d"/>`+
		`<w:pgMar w:top="%d" w:right="%[4]d" w:bottom="%[4]d" w:left="%[4]d" w:header="%d" w:footer="%[5]d" w:gutter="0"/>`,
		w.relate(relation{kind: relationTypes + "/footer", target: "footer.xml"}), twips(size.Width), twips(size.Height), margin, margin/2)
	if w.scripts.RightToLeft {
		w.put(`<w:bidi/>`)
	}
	w.put(`</w:sectPr></w:body></w:document>`)
}

func twips(points float64) int { return int(points*twipsPerPoint + 0.5) }

// textWidth returns the room between the margins, in twips.
func (w *writer) textWidth() int {
	size := w.page.About.PaperSize()
	return twips(size.Width - 2*paper.Margin(size))
}
