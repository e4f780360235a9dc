package docx

import (
	"unicode"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
)

// letterWidth is a guess in twips. It is generous, since the reader may have a wider font than ours.
const letterWidth = 135

// An extent is the least width in which no word breaks, and the width in which no line does.
type extent struct{ least, most int }

func (e extent) with(other extent) extent {
	return extent{max(e.least, other.least), max(e.most, other.most)}
}

func measure(b *blocks.Block) (e extent) {
	word, line := 0, 0
	for _, s := range b.Spans {
		if s.Picture != nil {
			width, _ := paper.PictureSize(s)
			line += twips(width)
			e = e.with(extent{min(twips(width), 10*letterWidth), line})
			continue
		}
		for _, r := range s.Text {
			switch {
			case r == '\n':
				word, line = 0, 0
			case r == ' ':
				word, line = 0, line+letterWidth/2
			case r >= 0x2e80: // East Asian letters are wide, and a line may break after any
				word, line = 2*letterWidth, line+2*letterWidth
			case r < 0x300 || !unicode.Is(unicode.Mn, r):
				word, line = word+letterWidth, line+letterWidth
			}
			e = e.with(extent{word, line})
		}
	}
	indent := len(b.Lists) * indentStep
	return extent{e.least + indent, e.most + indent}
}

// columnWidths shares out a width as a browser does: each column has room for its longest word, and the
// rest goes by how much more each could use. Limits keep one long cell from starving the others.
func columnWidths(rows [][]blocks.Cell, total int) []int {
	columns := make([]extent, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			for b := range paper.Paragraphs(cell) {
				columns[i] = columns[i].with(measure(b))
			}
		}
	}
	var sum extent
	for i, c := range columns {
		const spare = 2*cellPadding + letterWidth
		c = c.with(extent{2 * letterWidth, 2 * letterWidth})
		columns[i] = extent{min(c.least+spare, total/3), min(c.most+spare, total)}
		sum = extent{sum.least + columns[i].least, sum.most + columns[i].most}
	}
	widths, rest := make([]int, len(columns)), total
	for i, c := range columns {
		switch {
		case sum.most <= total:
			widths[i] = c.most * total / sum.most
		case sum.least >= total:
			widths[i] = c.least * total / sum.least
		default:
			widths[i] = c.least + (c.most-c.least)*(total-sum.least)/(sum.most-sum.least)
		}
		rest -= widths[i]
	}
	widths[0] += rest
	return widths
}

// isShort reports whether a row surely fits a page. One that does not must be free to split, or its end is cut off.
func isShort(row []blocks.Cell, widths []int) bool {
	const mostLines, lineHeight = 16, 14
	for i, cell := range row {
		lines, room := 0, max(widths[i]-2*cellPadding, letterWidth)
		for b := range paper.Paragraphs(cell) {
			lines++
			length := 0
			for _, s := range b.Spans {
				length += len(s.Text) * letterWidth
				if s.Text == blocks.LineBreak {
					lines++
				} else if s.Picture != nil {
					_, height := paper.PictureSize(s)
					lines += int(min(height/lineHeight, mostLines))
				}
			}
			lines += length / max(room-len(b.Lists)*indentStep, letterWidth)
		}
		if lines > mostLines {
			return false
		}
	}
	return true
}
