package schema

import (
	"bytes"
	"iter"

	"quire/piece"
)

// A Paragraph is the bytes [From, To), and the newline at To.
type Paragraph struct {
	From, To int
	Props    piece.Props // its paragraph properties
}

// Paragraphs yields all of a text's paragraphs. The last ends at the virtual
// newline, so it is empty if the text ends in a real one.
func Paragraphs(t piece.Text) iter.Seq[Paragraph] {
	return func(yield func(Paragraph) bool) {
		all, _ := t.Bytes(0, t.Len()) // a formatted text is in memory
		for from := 0; from <= len(all); {
			to := len(all)
			if i := bytes.IndexByte(all[from:], '\n'); i >= 0 {
				to = from + i
			}
			if !yield(Paragraph{from, to, Only(t.PropsAt(from), IsParagraph)}) {
				return
			}
			from = to + 1
		}
	}
}
