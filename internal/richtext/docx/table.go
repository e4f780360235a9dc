package docx

import (
	"fmt"
	"slices"
	"strconv"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/table"
)

// narrowed returns a table with no more columns than Word opens. Only one of Markdown's source can have more.
func (w *writer) narrowed(b *blocks.Block) *blocks.Block {
	if len(b.Rows[0]) <= table.MaxColumns {
		return b
	}
	w.lost.Add(blocks.LostColumns)
	narrow := *b
	narrow.Rows = make([][]blocks.Cell, len(b.Rows))
	for i, row := range b.Rows {
		const last = table.MaxColumns - 1
		narrow.Rows[i] = append(row[:last:last], slices.Concat(row[last:]...))
	}
	return &narrow
}

func (w *writer) table(b *blocks.Block, in frame) {
	b = w.narrowed(b)
	widths := columnWidths(b.Rows, in.width)
	w.put(`<w:tbl><w:tblPr><w:tblStyle w:val="Table"/>`)
	if w.scripts.IsRightToLeft(b) {
		w.put(`<w:bidiVisual/>`)
	}
	look := `w:val="0600" w:firstRow="0"`
	if b.Header {
		look = `w:val="0620" w:firstRow="1"`
	}
	fmt.Fprintf(w.out, `<w:tblW w:w="%d" w:type="dxa"/><w:tblLayout w:type="fixed"/>`+
		`<w:tblCellMar><w:left w:w="%d" w:type="dxa"/><w:right w:w="%[2]d" w:type="dxa"/></w:tblCellMar><w:tblLook %s/></w:tblPr><w:tblGrid>`, in.width, cellPadding, look)
	for _, width := range widths {
		w.put(`<w:gridCol w:w="`, strconv.Itoa(width), `"/>`)
	}
	w.put(`</w:tblGrid>`)
	for i, row := range b.Rows {
		header := b.Header && i == 0
		w.put(`<w:tr><w:trPr>`)
		if isShort(row, widths) {
			w.put(`<w:cantSplit/>`)
		}
		if header {
			w.put(`<w:tblHeader/>`)
		}
		changed := w.rowChanges(row)
		w.put(`</w:trPr>`)
		for column, cell := range row {
			w.put(`<w:tc><w:tcPr><w:tcW w:w="`, strconv.Itoa(widths[column]), `" w:type="dxa"/>`)
			if !changed {
				w.cellChange(cell)
			}
			w.put(`</w:tcPr>`)
			w.flow(w.scripts.LinedUp(b, column, cell), frame{width: max(widths[column]-2*cellPadding, twipsPerPoint), inCell: true, note: in.note, keep: header && len(b.Rows) > 1})
			w.put(`</w:tc>`)
		}
		w.put(`</w:tr>`)
	}
	w.put(`</w:tbl>`)
}
