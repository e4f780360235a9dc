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
			if !yield(Paragraph{from, to, propsOf(t, from, to)}) {
				return
			}
			from = to + 1
		}
	}
}

// ParagraphAt returns the one that holds a position.
func ParagraphAt(t piece.Text, pos int) Paragraph {
	line, _ := t.LineAt(min(max(pos, 0), t.Len())) // the lines of a text in memory are counted
	from, _ := t.LineStart(line)
	to := t.Len()
	if next, found := t.LineStart(line + 1); found {
		to = next - 1
	}
	return Paragraph{from, to, propsOf(t, from, to)}
}

func propsOf(t piece.Text, from, to int) piece.Props {
	return Only(Placed(t.PropsAt(from), Placing(t, from, to)), IsParagraph)
}

// Place returns the cell or the footnote that it is in.
func (p Paragraph) Place() Place { return PlaceOf(p.Props) }
