package collab

import (
	"cmp"
	"slices"
	"sort"

	"quire/piece"
	"quire/undo"
)

// A mark is a format operation in a walker.
type mark struct {
	*undo.Mark
	lamport int
	id      undo.ID
	unseen  bool // in the version being prepared
}

func (m *mark) beats(other *mark) bool {
	return other == nil || cmp.Or(cmp.Compare(m.lamport, other.lamport), m.id.Compare(other.id)) > 0
}

// An edge is an anchor, tied to the item of its one character. Items never
// change order, so neither do edges.
type edge struct {
	item  *item // nil is the start of the text
	after bool
}

// A stretch runs from an edge to the next stretch's, and one mark wins all of it.
type stretch struct {
	edge
	winner *mark
}

// marks says, for each key, which mark wins where. That is the same in every
// version; only whether the winner has been seen differs.
type marks struct {
	stretches map[string][]stretch // in order; the first starts with the text
	unseen    map[string]int       // how many marks of each key; usually none
	patched   map[patching]piece.Props
}

type patching struct {
	props piece.Props
	mark  *mark
}

func (ms *marks) see(m *mark, seen bool) {
	m.unseen = !seen
	if !seen {
		ms.unseen[m.Key]++
		return
	}
	ms.unseen[m.Key]--
	if ms.unseen[m.Key] == 0 {
		delete(ms.unseen, m.Key)
	}
}

// rank orders edges and characters: the character at offset n has rank 3n+1,
// between its two edges.
func (w *walker) rank(e edge) int {
	switch {
	case e.item == nil:
		return -1
	case e.after:
		return 3*w.items.offset(e.item, every) + 2
	}
	return 3 * w.items.offset(e.item, every)
}

// holding returns the last stretch that starts at or before a rank.
func (w *walker) holding(list []stretch, rank int) int {
	return sort.Search(len(list), func(i int) bool { return w.rank(list[i].edge) > rank }) - 1
}

// divide makes a stretch start at an edge, and returns which.
func (w *walker) divide(list []stretch, e edge) ([]stretch, int) {
	i := w.holding(list, w.rank(e))
	if list[i].edge == e {
		return list, i
	}
	return slices.Insert(list, i+1, stretch{e, list[i].winner}), i + 1
}

func (w *walker) edgeOf(a undo.Anchor) edge {
	if a.Pos < 0 {
		return edge{}
	}
	return edge{w.items.isolate(min(a.Pos, w.size()), 1), a.After}
}

// format sets a mark's value wherever no mark of higher rank covers the text.
func (w *walker) format(op *undo.Op, id undo.ID, tell effect) {
	m, ms := &mark{Mark: op.Mark, lamport: w.graph.lamport(w.done), id: id}, &w.marks
	if ms.stretches == nil {
		*ms = marks{map[string][]stretch{}, map[string]int{}, map[patching]piece.Props{}}
	}
	w.trail = append(w.trail, touch{index: w.done, n: 1, kind: undo.Format, mark: m})
	start, end := w.edgeOf(m.Start), w.edgeOf(m.End)
	if w.rank(start) >= w.rank(end) {
		return
	}
	list := ms.stretches[m.Key]
	if list == nil {
		list = []stretch{{}}
	}
	list, first := w.divide(list, start)
	list, last := w.divide(list, end)
	for i := first; i < last; i++ {
		if m.beats(list[i].winner) {
			list[i].winner = m
		}
	}
	kept := first + len(slices.CompactFunc(list[first:last], func(a, b stretch) bool { return a.winner == b.winner }))
	list = slices.Delete(list, kept, last)
	ms.stretches[m.Key] = list
	offset := func(s stretch) int { return w.items.convert((w.rank(s.edge)+1)/3, every, merged) }
	for i := first; i < kept && tell != nil; i++ {
		if list[i].winner != m {
			continue
		}
		if from, to := offset(list[i]), offset(list[i+1]); from < to {
			tell(op, piece.Edit{From: from, To: to, Key: m.Key, Value: m.Value})
		}
	}
}

// carried returns the properties of a new item: those that its author gave it,
// but for the keys whose winning mark the author had not seen.
func (w *walker) carried(it *item, props piece.Props) piece.Props {
	if len(w.marks.unseen) == 0 {
		return props // even an empty map takes long to start on
	}
	for key := range w.marks.unseen { // keys are independent, so their order does not matter
		list := w.marks.stretches[key]
		if list == nil {
			continue
		}
		winner := list[w.holding(list, w.rank(edge{item: it})+1)].winner
		if winner == nil || !winner.unseen {
			continue
		}
		// Insertions in a row mostly come out the same, and then share the bytes.
		p := patching{props, winner}
		if _, ok := w.marks.patched[p]; !ok {
			w.marks.patched[p] = props.With(key, winner.Value)
		}
		props = w.marks.patched[p]
	}
	return props
}
