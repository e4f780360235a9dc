package editing

import (
	"bytes"
	"iter"
	"strconv"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
)

// PlaceAt returns the cell or the footnote that holds a position.
func (s State) PlaceAt(pos int) schema.Place {
	if !s.Rich {
		return schema.Place{}
	}
	return schema.PlaceOf(schema.Placing(s.Text, s.LineStart(pos), s.paragraphEnd(pos)-1))
}

// newID returns an id for a table, a row, a column or a footnote. One command numbers those that it needs.
func newID(s State, n int) string {
	const mix, digits = 0x9e3779b97f4a7c15, 36 * 36 * 36 * 36 * 36 * 36 * 36
	h := (s.Seed + uint64(n)) * mix
	return strconv.FormatUint((h^h>>29)*mix>>8%digits, 36)
}

// spared cuts a replacement into parts that leave the newlines which hold cells and footnotes
// apart. So deleting across cells empties them, and only whole rows go. The first part has the new text.
func spared(s State, e piece.Edit) iter.Seq[piece.Edit] {
	return func(yield func(piece.Edit) bool) {
		if s.Rich && e.From < e.To {
			for _, newline := range keptNewlines(s, e.From, e.To) {
				rest := piece.Edit{From: newline + 1, To: e.To}
				e.To = newline
				if !yield(e) {
					return
				}
				e = rest
			}
		}
		yield(e)
	}
}

func keptNewlines(s State, from, to int) (kept []int) {
	first, _ := s.Text.LineAt(from)
	if last, _ := s.Text.LineAt(to); first == last || !placesIn(s, from, s.paragraphEnd(to)) {
		return nil
	}
	var t *table.Table
	start := from // of the stretch since the last newline that was kept
	// keep ends that stretch in a paragraph. What stands before it may join only one of its own place.
	keep := func(end schema.Paragraph) {
		if p := schema.ParagraphAt(s.Text, start); p.From < start && p.To < end.From && p.Place() != end.Place() {
			kept = append(kept, p.To)
		}
	}
	p := schema.ParagraphAt(s.Text, from)
	for ; p.To < to; p = schema.ParagraphAt(s.Text, p.To+1) {
		if p.Place().Table == "" || s.PlaceAt(p.To+1) == p.Place() {
			continue
		} else if t == nil || p.From > t.To() {
			t = table.At(s.Text, p.From)
		}
		if !takesRow(s, t, p.From, from, to) {
			keep(p)
			kept, start = append(kept, p.To), p.To+1
		}
	}
	if to < s.Text.Len() || p.Place().Table != "" && !takesRow(s, table.At(s.Text, to), to, from, to) {
		keep(p)
	}
	return kept
}

func placesIn(s State, from, to int) bool {
	for run := range s.Text.Runs(from, to) {
		if schema.PlaceOf(run.Props) != (schema.Place{}) {
			return true
		}
	}
	return false
}

// takesRow reports whether deleting a range is meant to delete the row at a position.
func takesRow(s State, t *table.Table, pos, from, to int) bool {
	start, end := rowSpan(t, t.Paragraphs[t.Index(pos)].Row)
	startsRow := func(pos int) bool {
		start, _ := rowSpan(t, t.Paragraphs[t.Index(pos)].Row)
		return start == pos
	}
	all := from <= t.From() && to == s.Text.Len()
	inside := from >= t.From() && to <= t.To()
	return all || from <= start && end < to && (!inside || startsRow(from) && startsRow(to))
}

// rowSpan returns the start of a row's first paragraph, and the newline of its last.
func rowSpan(t *table.Table, row int) (from, to int) {
	from = t.To()
	for _, cell := range t.Cells[row] {
		for _, i := range cell {
			from, to = min(from, t.Paragraphs[i].From), max(to, t.Paragraphs[i].To)
		}
	}
	return from, to
}

// BodyEnd returns the end of the last paragraph that is in no footnote, or of a text that has none.
func BodyEnd(s State) int {
	for end := s.Text.Len(); end >= 0; end = s.LineStart(end) - 1 {
		if s.PlaceAt(end).Note == "" {
			return end
		}
	}
	return s.Text.Len()
}

// paragraphsOf returns empty paragraphs with some properties, each with its newline.
func paragraphsOf(all ...piece.Props) piece.Text {
	runs := make([]piece.Run, len(all))
	for i, props := range all {
		runs[i] = piece.Run{From: i, To: i + 1, Props: props}
	}
	text, _ := piece.FromRuns(string(bytes.Repeat([]byte{'\n'}, len(all))), runs) // they fit
	return text
}

// insertParagraphs adds whole paragraphs at the start of one, or after the last, as they are.
func (w *writer) insertParagraphs(at int, text piece.Text) {
	end := w.Text.Len()
	if at <= end {
		w.make(piece.Edit{From: at, To: at, Shared: text})
		return
	}
	if w.Suggesting { // no suggestion can format the last newline, so accepting it mends that
		w.make(piece.Edit{From: end, To: end, Text: "\n", Props: w.ParagraphProps(end), Shared: text})
		return
	}
	w.make(piece.Edit{From: end, To: end, Text: "\n", Props: w.ParagraphProps(end), Shared: text.Slice(0, text.Len()-1)})
	w.setNewline(w.Text.Len(), text.PropsAt(text.Len()-1))
}

// setNewline gives one newline the properties of a paragraph.
func (w *writer) setNewline(at int, props piece.Props) {
	for _, c := range settings(w.Text.PropsAt(at), props, schema.IsParagraph) {
		w.make(piece.Edit{From: at, To: at + 1, Key: c.Key, Value: c.Value})
	}
}

// deleteParagraph takes one away whole. The text's last gives its newline to the one before.
func (w *writer) deleteParagraph(p schema.Paragraph) {
	if p.To < w.Text.Len() {
		w.make(piece.Edit{From: p.From, To: p.To + 1})
		return
	}
	if w.Suggesting { // or the one before would take this one's place
		w.make(piece.Edit{From: p.From, To: p.To})
		return
	}
	var before piece.Props
	if p.From > 0 {
		before = w.ParagraphProps(p.From - 1)
	}
	if p.To > 0 {
		w.make(piece.Edit{From: max(0, p.From-1), To: p.To})
	}
	w.setNewline(w.Text.Len(), before)
}

// result returns the edits so far, with one cursor.
func (w *writer) result(cursor int) Result {
	return Result{w.edits, []Selection{Cursor(min(cursor, w.Text.Len()))}}
}

// do makes the edits of another command, and takes its selections.
func (w *writer) do(r Result) {
	for _, e := range r.Edits {
		w.make(e)
	}
	w.Selections = r.Selections
}

// withinPlace cuts short a step that would leave a cell or a footnote, or enter one, at the newline between.
func withinPlace(s State, from, to int) int {
	if !s.Rich || max(from-to, to-from) < 2 || s.PlaceAt(from) == s.PlaceAt(to) {
		return to
	}
	switch p := schema.ParagraphAt(s.Text, from); {
	case to < from && from == p.From:
		return from - 1
	case to < from:
		return p.From
	case from == p.To:
		return from + 1
	default:
		return p.To
	}
}
