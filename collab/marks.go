package collab

import (
	"cmp"
	"slices"

	"quire/piece"
	"quire/undo"
)

// A mark is a format operation in a walker, with its anchors tied to items.
type mark struct {
	*undo.Mark
	start, end *item // one character each; nil is the start of the text
	lamport    int
	id         undo.ID
}

func (m *mark) beats(other *mark) bool {
	return cmp.Or(cmp.Compare(m.lamport, other.lamport), m.id.Compare(other.id)) > 0
}

// marks are all that a walker has met. Only those that an operation's author
// had not seen can surprise it, and there are usually none.
type marks struct {
	byKey  map[string][]*mark // ascending in rank
	unseen map[*mark]bool
}

func (ms *marks) add(m *mark) {
	if ms.byKey == nil {
		ms.byKey, ms.unseen = map[string][]*mark{}, map[*mark]bool{}
	}
	list := ms.byKey[m.Key]
	at := len(list)
	for at > 0 && list[at-1].beats(m) {
		at--
	}
	ms.byKey[m.Key] = slices.Insert(list, at, m)
}

func (ms *marks) see(m *mark, seen bool) {
	if seen {
		delete(ms.unseen, m)
	} else {
		ms.unseen[m] = true
	}
}

// extent returns the range that a mark covers, counting every character.
func (w *walker) extent(m *mark) (from, to int) {
	gap := func(it *item, a undo.Anchor) int {
		switch {
		case it == nil:
			return 0
		case a.After:
			return w.items.offset(it, every) + 1
		}
		return w.items.offset(it, every)
	}
	return gap(m.start, m.Start), gap(m.end, m.End)
}

func (w *walker) anchor(a undo.Anchor) *item {
	if a.Pos < 0 {
		return nil
	}
	return w.items.isolate(min(a.Pos, w.size()), 1)
}

// format sets a mark's value wherever no mark of higher rank covers the text.
func (w *walker) format(op *undo.Op, id undo.ID, tell effect) {
	m := &mark{op.Mark, w.anchor(op.Mark.Start), w.anchor(op.Mark.End), w.graph.lamport(w.done), id}
	w.marks.add(m)
	w.trail = append(w.trail, touch{index: w.done, n: 1, kind: undo.Format, mark: m})
	if tell == nil {
		return
	}
	from, to := w.extent(m)
	lost := append(w.lost[:0], [2]int{to, to})
	for _, other := range slices.Backward(w.marks.byKey[m.Key]) {
		if other == m {
			break
		}
		if a, b := w.extent(other); a < b && a < to && b > from {
			lost = append(lost, [2]int{a, b})
		}
	}
	w.lost = lost
	slices.SortFunc(lost, func(a, b [2]int) int { return cmp.Compare(a[0], b[0]) })
	for _, gap := range lost {
		if a, b := w.items.convert(from, every, merged), w.items.convert(gap[0], every, merged); a < b {
			tell(op, piece.Edit{From: a, To: b, Key: m.Key, Value: m.Value})
		}
		from = max(from, gap[1])
	}
}

// carried returns the properties of a new item: those that its author gave it,
// but for the keys whose winning mark the author had not seen.
func (w *walker) carried(it *item, props piece.Props) piece.Props {
	if len(w.marks.unseen) == 0 {
		return props
	}
	pos := w.items.offset(it, every)
	covers := func(m *mark) bool {
		from, to := w.extent(m)
		return from <= pos && pos < to
	}
	var settled []string
	for m := range w.marks.unseen {
		if slices.Contains(settled, m.Key) || !covers(m) {
			continue
		}
		settled = append(settled, m.Key)
		for _, winner := range slices.Backward(w.marks.byKey[m.Key]) {
			if covers(winner) {
				if w.marks.unseen[winner] {
					props = props.With(m.Key, winner.Value)
				}
				break
			}
		}
	}
	return props
}
