package collab

import (
	"math"
	"slices"

	"quire/undo"
)

// recent is how many touches a walker keeps in any case, for those who lag.
const recent = 1 << 15

// shed bounds the state of a merge that goes on with no pause, and so with no cut.
// It drops what everyone who lately wrote had seen. Whoever comes later without
// having seen that is merged by a new walker, from the last cut.
func (r *Replica) shed() {
	if w := r.walker; w != nil && len(w.trail) >= max(w.due, recent) {
		r.shedAllBut(recent)
	}
}

func (r *Replica) shedAllBut(touches int) {
	w := r.walker
	if w == nil || w.done < r.graph.length {
		return
	}
	r.graph.diff(r.graph.heads, w.version, w.start, func(from, _ int, _ sides) bool {
		w.reach = min(w.reach, from)
		return true
	})
	old := len(w.trail) - max(touches, 1)
	if old > 0 && w.reach <= w.trail[old].index {
		old = w.trailBefore(w.reach+1, old+1) - 1
	}
	if old > 0 {
		r.graph.forget(w.settled) // a step behind, so that telling a straggler seldom needs it back
		w.settle(old)
		r.log.Shelve(w.settled)
	}
	// Waiting in proportion keeps the replays for any number of stragglers linear.
	w.reach, w.due = math.MaxInt, len(w.trail)+len(w.trail)/4
}

// A role says why a settling walker must keep an item as it is.
type role uint8

const (
	touched role = 1 + iota // it is old, but a recent operation deletes it or has an edge on it
	young                   // a recent operation made it
)

// A settler copies a walker's items. Those with no role are in every version to
// come, and alike in all, so each stretch of them becomes a placeholder.
type settler struct {
	items sequence
	last  *item
}

// settle forgets the first n touches, which every version to come must have seen.
// The prepared one must have seen them too.
func (w *walker) settle(n int) {
	w.settled, w.trail = w.trail[n].index, slices.Clone(w.trail[n:])
	for _, t := range w.trail {
		for it, left := t.item, t.n; it != nil && left > 0; it, left = it.rest, left-it.size {
			if t.kind == undo.Insert {
				it.role = young
			}
			it.role = max(it.role, touched)
		}
	}
	w.marks.settle(w.trail)
	var s settler
	s.items.empty()
	copies := make(map[*item]*item, len(w.trail))
	var stretch, kept []*item
	for it := range w.items.root.all {
		if it.role == 0 {
			stretch = append(stretch, it)
			continue
		}
		s.collapse(stretch)
		copies[it], stretch, kept = s.add(it, it, it.size), stretch[:0], append(kept, it)
	}
	s.collapse(stretch)
	for _, it := range kept {
		c := copies[it]
		c.rest = copies[it.rest]
		if it.role == young {
			c.sibling = copies[it.sibling]
		}
	}
	for it := range s.items.root.all {
		for side, child := range it.children {
			it.children[side] = settledChildren(child, side, copies)
		}
	}
	for i := range w.trail {
		w.trail[i].item = copies[w.trail[i].item]
	}
	for _, list := range w.marks.stretches {
		for i := range list {
			list[i].item = copies[list[i].item]
		}
	}
	w.items, w.tip = s.items, tip{}
}

// oldChild stands for a list of right children of which one is settled. It is never written.
var oldChild item

// settledChildren returns the copy of a list of children. An item gains a child only
// on a side where the author sees none, so a list with an old one will never be
// walked again. All that counts of it is that a right one is there.
func settledChildren(first *item, side int, copies map[*item]*item) *item {
	for child := first; child != nil; child = child.sibling {
		switch {
		case child.role == young:
		case side == right:
			return &oldChild
		default:
			return nil
		}
	}
	return copies[first]
}

// collapse adds one item for what is left of a stretch. A deleted item at either end
// stays, as it parts the insertions on its two sides.
func (s *settler) collapse(stretch []*item) {
	if len(stretch) == 0 {
		return
	}
	size := 0
	for _, it := range stretch {
		size += it.width(merged)
	}
	first, last := stretch[0], stretch[len(stretch)-1]
	inside := &item{children: [2]*item{right: &oldChild}}
	if first.gone {
		if size == 0 {
			s.add(first, last, 1)
			return
		}
		s.add(first, inside, 1)
		first = inside
	}
	if !last.gone {
		s.add(first, last, size)
		return
	}
	s.add(first, inside, size)
	s.add(&item{deletes: 1, gone: true}, last, 1)
}

// add appends an item that starts as one does, and ends as another.
func (s *settler) add(first, last *item, size int) *item {
	it := s.items.newItem(first.id, size)
	it.deletes, it.gone, it.children = first.deletes, first.gone, [2]*item{first.children[left], last.children[right]}
	if s.last == nil {
		s.items.start(it)
	} else {
		s.items.place(it, right, s.last)
	}
	s.last = it
	return it
}

// settle forgets the marks that are not in a trail, since every mark to come beats
// them, and gives the items at the other marks' edges a role.
func (ms *marks) settle(trail []touch) {
	kept := map[*mark]*mark{}
	for _, t := range trail {
		if t.mark != nil {
			kept[t.mark] = t.mark
		}
	}
	clear(ms.patched)
	for key, list := range ms.stretches {
		for i := range list {
			list[i].winner = kept[list[i].winner]
		}
		list = slices.CompactFunc(list, func(a, b stretch) bool { return a.winner == b.winner })
		for _, s := range list[1:] {
			if s.item != nil {
				s.item.role = max(s.item.role, touched)
			}
		}
		ms.stretches[key] = list
	}
}
