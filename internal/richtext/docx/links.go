package docx

import (
	"fmt"
	"hash/fnv"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf16"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/markup"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// changeLink ends one link and starts another. Either may be "".
func (w *writer) changeLink(from, to string) {
	if from == to {
		return
	}
	if from != "" {
		w.put(`</w:hyperlink>`)
	}
	anchor, inside := strings.CutPrefix(to, "#")
	if inside {
		w.put(`<w:hyperlink w:anchor="`, w.escape(bookmarkOf(w.heading(anchor))), `">`)
	} else if to != "" {
		w.put(`<w:hyperlink r:id="`, w.relate(relation{relationTypes + "/hyperlink", markup.EscapeAddress(to), true}), `">`)
	}
}

// heading returns the anchor that the end of an address means, which a browser would find too.
func (w *writer) heading(fragment string) string {
	if plain, err := url.PathUnescape(fragment); err == nil && w.anchors[plain] {
		return plain
	}
	if fragment == "" {
		return "_top"
	}
	return fragment
}

// bookmarkOf returns an anchor's name in Word, which would cut a long one short.
func bookmarkOf(anchor string) string {
	const longest, kept = 40, 15
	letters := []rune(anchor)
	if len(utf16.Encode(letters)) <= longest {
		return anchor
	}
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(anchor))
	return fmt.Sprintf("%s_%08x", string(letters[:kept]), hash.Sum32())
}

// startField writes a field's instruction. What it shows comes next, and then endField.
func (w *writer) startField(instruction string, props piece.Props) {
	tag := "w:instrText"
	if w.isDeleted(props) {
		tag = "w:delInstrText"
	}
	w.run(props, runFormat{}, func() { w.put(`<w:fldChar w:fldCharType="begin"/>`) })
	w.run(props, runFormat{}, func() { w.put(`<`, tag, ` xml:space="preserve"> `, w.escape(instruction), ` </`, tag, `>`) })
	w.run(props, runFormat{}, func() { w.put(`<w:fldChar w:fldCharType="separate"/>`) })
}

func (w *writer) endField(props piece.Props) {
	w.run(props, runFormat{}, func() { w.put(`<w:fldChar w:fldCharType="end"/>`) })
}

// contents writes the table of contents, unless that has been done. Its entries have no page numbers until
// the reader updates it, since a guess could be wrong. For printing it is no field, because LibreOffice works
// out the numbers only outside one.
func (w *writer) contents(field blocks.Span, end piece.Props) bool {
	if w.listed {
		w.lost.Add(paper.LostContents)
		return false
	}
	w.listed = true
	review, headings := schema.Only(field.Props, isChangeKey), w.page.Contents()
	if len(headings) == 0 {
		headings = []blocks.Block{{Style: schema.Heading(1)}}
	}
	if !w.printing {
		w.put(`<w:sdt><w:sdtPr><w:docPartObj><w:docPartGallery w:val="Table of Contents"/><w:docPartUnique/></w:docPartObj></w:sdtPr><w:sdtContent>`)
	}
	for i := range headings {
		heading, last := &headings[i], i == len(headings)-1
		w.put(`<w:p><w:pPr>`)
		w.layout(layout{style: "TOC" + strconv.Itoa(schema.HeadingLevel(heading.Style)), indent: -1, rightToLeft: w.scripts.RightToLeft})
		if last {
			w.paragraphMark(end)
		} else {
			w.paragraphMark(review)
		}
		w.put(`</w:pPr>`)
		w.opening()
		if i == 0 && !w.printing {
			w.startField(`TOC \o "1-3" \h \z \u`, review)
		}
		w.entry(heading, review)
		if last && !w.printing {
			w.endField(review)
		}
		if last {
			w.commented(field.Props, func() {})
			w.commented(end, func() {})
		}
		w.put(`</w:p>`)
	}
	if !w.printing {
		w.put(`</w:sdtContent></w:sdt>`)
	}
	return true
}

func (w *writer) entry(heading *blocks.Block, review piece.Props) {
	words := paper.Words(*heading)
	if words == "" {
		return
	}
	// A mark of direction keeps the last punctuation with a heading that runs against its line.
	rightToLeft := w.scripts.IsRightToLeft(heading)
	if rightToLeft && !w.scripts.RightToLeft {
		words += "\u200f"
	} else if !rightToLeft && w.scripts.RightToLeft {
		words += "\u200e"
	}
	w.changeLink("", "#"+heading.Anchor)
	for _, run := range w.runsOf(words, rightToLeft) {
		w.words(review, run)
	}
	w.changeLink("#"+heading.Anchor, "")
	if w.printing {
		w.put(`<w:r><w:tab/></w:r>`)
		w.startField("PAGEREF "+bookmarkOf(heading.Anchor)+` \h`, review)
		w.endField(review)
	}
}
