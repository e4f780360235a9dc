package collab

import (
	"math"
	"slices"
	"sort"

	"quire/piece"
	"quire/undo"
)

// A walker holds the state of a merge, for the operations [start, done) of the
// log. Of the text at start it knows only the length: that is the placeholder.
//
// It reads each operation in the version that its author saw. It gets there by
// retreating the operations that the author had not seen, and advancing those
// that an earlier step retreated.
type walker struct {
	graph       *graph
	start, done int
	items       sequence
	version     []int   // the version being prepared
	trail       []touch // what each operation did, in the log's order
	marks       marks
	tip         tip

	settled int // the operations before this can no longer be retreated
	reach   int // the earliest that was retreated or advanced since the last try at settling
	due     int // the length of the trail at which to try again

	parents []int // scratch for apply
}

// A touch says that the n operations from index on made or deleted the n
// characters from item on, following its rests; or that one made a mark.
type touch struct {
	index, n int
	kind     undo.Kind
	item     *item
	mark     *mark
}

// An effect is told what an operation does to the merged text.
type effect func(op *undo.Op, e piece.Edit)

// A tip is where the last operation's insertion ended, while the next may simply lengthen it.
type tip struct {
	item            *item
	visible, merged int
}

// restart makes a walker new, at a cut where the text has some size. People who
// type at once leave a cut every few keys, so it keeps its memory.
func (w *walker) restart(start, size int) {
	clear(w.trail)
	*w = walker{
		graph: w.graph, start: start, done: start, reach: math.MaxInt,
		items: w.items, version: w.version[:0], trail: w.trail[:0], parents: w.parents,
	}
	w.items.empty()
	w.items.start(w.items.newItem(undo.ID{}, size+1)) // with the virtual newline
}

// size returns the length of the version being prepared.
func (w *walker) size() int { return w.items.total[visible] - 1 }

// apply takes in the next change of the log. With no effect to tell, it only
// brings the state up to date.
func (w *walker) apply(c *undo.Change, tell effect) {
	w.parents = w.graph.parents(w.parents[:0], w.done)
	w.prepare(w.parents)
	id := c.ID
	for i := range c.Ops {
		switch op := &c.Ops[i]; op.Kind {
		case undo.Insert, undo.Copy:
			w.insert(op, id, tell)
		case undo.Delete, undo.Backspace:
			w.tip.item = nil
			w.remove(op, tell)
		case undo.Format:
			w.tip.item = nil
			w.format(op, id, tell)
		}
		id, w.done = id.Add(c.Ops[i].Len), w.done+c.Ops[i].Len
	}
	w.version = append(w.version[:0], w.done-1)
}

func (w *walker) insert(op *undo.Op, id undo.ID, tell effect) {
	t, pos := &w.tip, min(op.Pos, w.size())
	if it := t.item; it != nil && t.visible == pos && it.id.Add(it.size) == id && len(w.marks.unseen) == 0 {
		it.size += op.Len
		w.items.recount(it)
		w.trail[len(w.trail)-1].n += op.Len
	} else {
		t.item = w.items.newItem(id, op.Len)
		w.items.insert(t.item, pos)
		w.trail = append(w.trail, touch{index: w.done, n: op.Len, kind: undo.Insert, item: t.item})
		t.merged = w.items.offset(t.item, merged)
	}
	if tell != nil {
		tell(op, piece.Edit{From: t.merged, To: t.merged, Text: op.Text, Props: w.carried(t.item, op.Props)})
	}
	t.visible, t.merged = pos+op.Len, t.merged+op.Len
}

func (w *walker) remove(op *undo.Op, tell effect) {
	n := min(op.Len, w.size()-op.Pos) // past the end, a deletion does nothing
	first := len(w.trail)
	for done := 0; done < n; {
		it := w.items.isolate(op.Pos, n-done)
		t := touch{index: w.done + done, n: it.size, kind: op.Kind, item: it}
		done += it.size
		if op.Kind == undo.Backspace {
			t.index = w.done + op.Len - done
		}
		w.trail = append(w.trail, t)
		if !it.gone && tell != nil {
			pos := w.items.offset(it, merged)
			tell(op, piece.Edit{From: pos, To: pos + it.size})
		}
		it.deletes, it.gone = 1, true
		w.items.recount(it)
	}
	if op.Kind == undo.Backspace {
		slices.Reverse(w.trail[first:])
	}
}

// prepare moves the state to a version. If that has not seen all that is settled,
// it reports false, and the walker is of no more use.
func (w *walker) prepare(version []int) bool {
	if slices.Equal(version, w.version) {
		return true
	}
	w.tip.item = nil
	// Counts of deletions add up in any order. Birth is one less than none, so
	// the sums come out right even if a deletion is advanced before its target.
	at := len(w.trail)
	w.graph.diff(w.version, version, w.start, func(from, to int, side sides) bool {
		w.reach = min(w.reach, from)
		if from < w.settled {
			return false
		}
		step := 1
		if side == inOld {
			step = -1
		}
		for at = w.trailBefore(to, at); at > 0; at-- {
			t := &w.trail[at-1]
			if t.index+t.n > from {
				w.shift(t, max(from-t.index, 0), min(to-t.index, t.n), step)
			}
			if t.index < from {
				break
			}
		}
		return true
	})
	w.version = append(w.version[:0], version...)
	return w.reach >= w.settled
}

// trailBefore returns how many touches start before an operation. It is known
// to be at most high, and usually near it.
func (w *walker) trailBefore(index, high int) int {
	low := high
	for step := 1; low > 0 && w.trail[low-1].index >= index; step *= 2 {
		high, low = low-1, max(low-step, 0)
	}
	return low + sort.Search(high-low, func(i int) bool { return w.trail[low+i].index >= index })
}

// shift advances (1) or retreats (-1) the operations [from, to) of a touch.
func (w *walker) shift(t *touch, from, to, step int) {
	switch t.kind {
	case undo.Format:
		w.marks.see(t.mark, step > 0)
		return
	case undo.Backspace:
		from, to = t.n-to, t.n-from
	}
	it := t.item
	for from >= it.size {
		from, to, it = from-it.size, to-it.size, it.rest
	}
	it = w.items.split(it, from)
	for n := to - from; n > 0; n, it = n-it.size, it.rest {
		w.items.split(it, n)
		it.deletes += int32(step)
		w.items.recount(it)
	}
}
