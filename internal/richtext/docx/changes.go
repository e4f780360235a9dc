package docx

import (
	"cmp"
	"slices"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A tracking is a key of the model's, and Word's element for it.
type tracking struct{ key, tag string }

// trackings are in the schema's order. Words may have both, if one person deleted what another inserted.
func trackings() [2]tracking {
	return [2]tracking{{blocks.Inserted, "w:ins"}, {blocks.Deleted, "w:del"}}
}

func isChangeKey(key string) bool { return key == blocks.Inserted || key == blocks.Deleted }

// A review is a page's remarks.
type review []blocks.Remark

func (r review) remarksIn(props piece.Props, key string) []int {
	if len(r) == 0 {
		return nil
	}
	return blocks.RemarksIn(props, key, len(r))
}

func (r review) isDeleted(props piece.Props) bool { return r.remarksIn(props, blocks.Deleted) != nil }

func (w *writer) changeAttributes(remark int) string {
	return w.signature(w.nextID(), w.page.Remarks[remark].Message)
}

// startChanges opens the w:ins and w:del round a run, and returns what closes them.
func (w *writer) startChanges(props piece.Props) (end string) {
	for _, t := range trackings() {
		if remarks := w.remarksIn(props, t.key); remarks != nil {
			w.put(`<`, t.tag, w.changeAttributes(remarks[0]), `>`)
			end = `</` + t.tag + `>` + end
		}
	}
	return end
}

func (w *writer) paragraphMark(end piece.Props) {
	marks := ""
	for _, t := range trackings() {
		if remarks := w.remarksIn(end, t.key); remarks != nil {
			marks += `<` + t.tag + w.changeAttributes(remarks[0]) + `/>`
		}
	}
	if marks != "" {
		w.put(`<w:rPr>`, marks, `</w:rPr>`)
	}
}

// rowChanges marks a row that is inserted or deleted, and reports whether it is.
func (w *writer) rowChanges(row []blocks.Cell) (changed bool) {
	for _, t := range trackings() {
		if remarks := w.whole(row, t.key); remarks != nil {
			w.put(`<`, t.tag, w.changeAttributes(remarks[0]), `/>`)
			changed = true
		}
	}
	return changed
}

// cellChange does the same for one cell, which the schema allows only one mark.
func (w *writer) cellChange(cell blocks.Cell) {
	for _, t := range [...]tracking{{blocks.Deleted, "w:cellDel"}, {blocks.Inserted, "w:cellIns"}} {
		if remarks := w.whole([]blocks.Cell{cell}, t.key); remarks != nil {
			w.put(`<`, t.tag, w.changeAttributes(remarks[0]), `/>`)
			return
		}
	}
}

// whole returns remarks of some cells if all of them have a key. A cell that only fills a gap in the rectangle
// does not count, but an empty one of the text does.
func (r review) whole(cells []blocks.Cell, key string) (remarks []int) {
	if len(r) == 0 {
		return nil
	}
	lacks := func(s blocks.Span) bool { return r.remarksIn(s.Props, key) == nil }
	for _, cell := range cells {
		if cell[0].IsEmpty() && cell[0].Direct.Place().Table == "" {
			continue
		}
		for b := range paper.Paragraphs(cell) {
			remarks = r.remarksIn(b.End, key)
			if remarks == nil || slices.ContainsFunc(b.Spans, lacks) {
				return nil
			}
		}
	}
	return remarks
}

// reformattedRun returns a run's properties as its changes of format would leave them, and the last of those changes.
func (w *writer) reformattedRun(props piece.Props) (changed piece.Props, remark int) {
	changed = props
	for _, remark = range w.remarksIn(props, blocks.Formatted) {
		for key, value := range w.page.Remarks[remark].Formats {
			if key == schema.Link && value != props.Get(key) {
				w.lost.Add("suggested changes to the addresses of links")
			} else if slices.Contains(blocks.AppearanceKeys(), key) {
				changed = changed.With(key, value)
			}
		}
	}
	return changed, remark
}

// reformatted is the same for a paragraph. It returns nil if there is no change.
func (w *writer) reformatted(old *blocks.Block) (changed *blocks.Block, remark int) {
	remarks := w.remarksIn(old.End, blocks.Formatted)
	if remarks == nil {
		return nil, 0
	}
	b := *old
	for _, remark = range remarks {
		for key, value := range w.page.Remarks[remark].Formats {
			if key == schema.Style {
				b.Style = cmp.Or(value, schema.Body)
			} else if schema.IsParagraph(key) {
				b.Direct, b.Effective = b.Direct.With(key, value), b.Effective.With(key, value)
			}
		}
	}
	kind := b.Effective.ListKind()
	b.Item = kind != ""
	if b.Item && (kind != old.Effective.ListKind() || b.Effective.Indent() != old.Effective.Indent()) {
		b.Lists = make([]*blocks.List, b.Effective.Indent()+1) // only the depth and the innermost count
		b.Lists[len(b.Lists)-1] = w.numbering.proposedBy(remark, kind == schema.Number)
	}
	return &b, remark
}
