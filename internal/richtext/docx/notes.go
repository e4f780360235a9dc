package docx

import (
	"strconv"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/piece"
)

// notes follows the footnotes' marks. In Word a footnote has one mark, and that is in the body.
type notes struct {
	inBody  map[*blocks.Note]int // how many marks each has there
	placed  map[*blocks.Note]bool
	inner   []*blocks.Note // those that the open footnote has the first marks of
	opening *blocks.Note   // its number goes at the start of the next paragraph
}

func notesOf(page *blocks.Page) notes {
	n := notes{inBody: map[*blocks.Note]int{}, placed: map[*blocks.Note]bool{}}
	if len(page.Notes) == 0 {
		return n
	}
	for b := range paper.Paragraphs(page.Blocks) {
		for _, s := range b.Spans {
			if s.Note != nil {
				n.inBody[s.Note]++
			}
		}
	}
	return n
}

// noteMark writes a footnote's first mark, or for any other, a reference to that.
func (w *writer) noteMark(s blocks.Span, in frame) {
	number, first := strconv.Itoa(s.Note.Number), !w.notes.placed[s.Note]
	w.notes.placed[s.Note] = true
	name, raised := "_RefNote"+number, runFormat{style: "FootnoteReference"}
	mark := func() { w.run(s.Props, raised, func() { w.put(`<w:footnoteReference w:id="`, number, `"/>`) }) }
	digits := func() { w.run(s.Props, raised, func() { w.text(number, w.isDeleted(s.Props)) }) }
	switch marks := w.notes.inBody[s.Note]; {
	case first && in.note != nil:
		w.lost.Add("footnotes of footnotes (each follows the one that has its mark)")
		w.notes.inner = append(w.notes.inner, s.Note)
		digits()
	case first && marks > 1:
		w.bookmark(name, mark)
	case first:
		mark()
	case marks > 1 && !w.printing:
		w.startField("NOTEREF "+name+` \f \h`, s.Props)
		digits()
		w.endField(s.Props)
	default:
		digits()
	}
}

func (w *writer) noteNumber() {
	note := w.notes.opening
	if note == nil {
		return
	}
	w.notes.opening = nil
	w.run(piece.Props{}, runFormat{style: "FootnoteReference"}, func() {
		if w.notes.inBody[note] > 0 {
			w.put(`<w:footnoteRef/>`)
		} else {
			w.text(strconv.Itoa(note.Number), false)
		}
	})
	w.put(`<w:r><w:t xml:space="preserve"> </w:t></w:r>`)
}

func (w *writer) footnotesPart() {
	const plain = `<w:p><w:pPr><w:spacing w:after="0" w:line="240" w:lineRule="auto"/></w:pPr><w:r>`
	w.put(`<w:footnotes `, namespaces, `><w:footnote w:type="separator" w:id="-1">`, plain, `<w:separator/></w:r></w:p></w:footnote>`,
		`<w:footnote w:type="continuationSeparator" w:id="0">`, plain, `<w:continuationSeparator/></w:r></w:p></w:footnote>`)
	for _, note := range w.page.Notes {
		if w.notes.inBody[note] == 0 {
			continue
		}
		w.put(`<w:footnote w:id="`, strconv.Itoa(note.Number), `">`)
		for w.notes.inner = []*blocks.Note{note}; len(w.notes.inner) > 0; w.notes.inner = w.notes.inner[1:] {
			next := w.notes.inner[0]
			w.notes.opening = next
			w.comments.startStory(next.Blocks)
			w.flow(next.Blocks, frame{width: w.textWidth(), note: next})
		}
		w.put(`</w:footnote>`)
	}
	w.put(`</w:footnotes>`)
}
