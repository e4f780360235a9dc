package collab

import (
	"slices"

	"quire/undo"
)

// Locate returns where positions in an earlier version, such as a peer's
// cursor, lie in the present text. A position stays with the byte before it.
// It reports false if the replica cannot reach that version.
func (r *Replica) Locate(heads []undo.ID, positions ...int) ([]int, bool) {
	w, ok := r.walkerOf(heads)
	if !ok {
		return nil, false
	}
	located := make([]int, len(positions))
	for i, pos := range positions {
		if w == nil {
			located[i] = max(0, min(pos, r.table.Len()))
		} else if pos := min(pos, w.size()); pos > 0 {
			located[i] = w.items.convert(w.items.convert(pos-1, visible, every)+1, every, merged)
		}
	}
	return located, true
}

// A Stretch is Len bytes that were at Was in an earlier version, and are at Is in the present text.
type Stretch struct{ Was, Is, Len int }

// Surviving returns, in order, what is left of the bytes [from, to) of an earlier
// version. It reports false if the replica cannot reach that version.
func (r *Replica) Surviving(heads []undo.ID, from, to int) (left []Stretch, ok bool) {
	w, ok := r.walkerOf(heads)
	from = max(from, 0)
	if w == nil {
		if n := min(to, r.table.Len()) - from; ok && n > 0 {
			left = []Stretch{{from, from, n}}
		}
		return left, ok
	}
	for to = min(to, w.size()); from < to; {
		it, within := w.items.seek(from, visible)
		s, last := Stretch{from, w.items.offset(it, merged) + within, min(it.size-within, to-from)}, len(left)-1
		switch {
		case it.gone:
		case last >= 0 && left[last].Was+left[last].Len == s.Was && left[last].Is+left[last].Len == s.Is:
			left[last].Len += s.Len
		default:
			left = append(left, s)
		}
		from += s.Len
	}
	return left, true
}

// walkerOf returns a walker that has a version prepared. The present one needs none.
func (r *Replica) walkerOf(heads []undo.ID) (*walker, bool) {
	version, state := r.resolve(nil, heads)
	if state != ready || slices.Equal(version, r.graph.heads) {
		return nil, state == ready
	}
	return r.walkerFor(version, r.cuts.seenBy(version, r.graph)), true
}
