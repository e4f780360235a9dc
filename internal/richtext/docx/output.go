package docx

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/markup"
)

// An output is the archive, with the safe ways to put a document's own strings in it.
type output struct {
	*archive
	lost blocks.Losses
	ids  int // the last id of a bookmark, a drawing or a change
}

func (o *output) escape(s string) string { return markup.Escape(s, &o.lost) }

func (o *output) nextID() int {
	o.ids++
	return o.ids
}

func (o *output) text(text string, deleted bool) {
	start, end := `<w:t xml:space="preserve">`, `</w:t>`
	if deleted {
		start, end = `<w:delText xml:space="preserve">`, `</w:delText>`
	}
	for text != "" {
		n := strings.IndexAny(text, "\t\n")
		if n < 0 {
			n = len(text)
		}
		switch text[0] {
		case '\t':
			o.put(`<w:tab/>`)
		case '\n':
			o.put(`<w:br/>`)
		default:
			o.put(start, o.escape(text[:n]), end)
		}
		text = text[max(n, 1):]
	}
}

func (o *output) bookmark(name string, content func()) {
	id := strconv.Itoa(o.nextID())
	o.put(`<w:bookmarkStart w:id="`, id, `" w:name="`, o.escape(name), `"/>`)
	content()
	o.put(`<w:bookmarkEnd w:id="`, id, `"/>`)
}

func (o *output) signature(id int, m blocks.Message) string {
	const lastDate = 253402300799 // the end of the year 9999
	attributes := ` w:id="` + strconv.Itoa(id) + `" w:author="` + o.escape(cmp.Or(m.Author, "Unknown")) + `"`
	if 0 < m.Time && m.Time <= lastDate {
		attributes += ` w:date="` + time.Unix(m.Time, 0).UTC().Format(time.RFC3339) + `"`
	}
	return attributes
}
