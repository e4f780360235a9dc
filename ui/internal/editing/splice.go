package editing

import (
	"slices"
	"sort"

	"quire/piece"
)

// Splice makes replacements that all refer to the text as it is, ascend and do
// not overlap. The selections stay with their text, and a cursor goes after what
// is inserted at it.
func (s State) Splice(edits []piece.Edit) Result {
	if s.Rich {
		var parts []piece.Edit
		for _, e := range edits {
			parts = slices.AppendSeq(parts, spared(s, e))
		}
		edits = parts
	}
	w, shift, follow := s.writer(), 0, mapper(edits)
	w.edits = slices.Grow(w.edits, len(edits))
	for _, e := range edits {
		e.From, e.To = e.From+shift, e.To+shift
		shift += e.Len() - (e.To - e.From)
		w.replace(e)
	}
	r := Result{w.edits, make([]Selection, len(s.Selections))}
	for i, sel := range s.Selections {
		r.Selections[i] = Selection{Anchor: follow(sel.Anchor, sel.Anchor <= sel.Head), Head: follow(sel.Head, sel.Head <= sel.Anchor)}
	}
	return r
}

// mapper returns what [piece.Edit.Map] is to one edit, for all of a splice's.
func mapper(edits []piece.Edit) func(pos int, after bool) int {
	shifts := make([]int, len(edits)+1)
	for i, e := range edits {
		shifts[i+1] = shifts[i] + e.Len() - (e.To - e.From)
	}
	return func(pos int, after bool) int {
		i := sort.Search(len(edits), func(i int) bool { return edits[i].To >= pos })
		if i == len(edits) {
			return pos + shifts[i]
		}
		return edits[i].Map(pos, after) + shifts[i]
	}
}

// Lines returns the start of each line that a selection touches.
func (s State) Lines() (starts []int) {
	for _, r := range s.paragraphs() {
		for at := r.From(); at < r.To(); at = s.paragraphEnd(at) {
			starts = append(starts, at)
		}
	}
	return starts
}

// read returns as much of a range as lies in the text and can be read.
func (s State) read(from, to int) string {
	b, _ := s.Text.Bytes(max(from, 0), min(to, s.Text.Len()))
	return string(b)
}
