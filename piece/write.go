package piece

import "slices"

// The writes of this file take the edge above a subtree, keep its sums right,
// and leave it to their caller to balance that subtree's top node.

// insert adds a piece at pos, and returns by how much the lines grew.
func (w *writer) insert(e *entry, pos int, p *entry) int64 {
	n, before := w.open(e), e.lines
	i, at := n.find(pos)
	switch {
	case !n.isLeaf():
		e.lines += w.insert(&n.entries[i], at, p)
		if len(n.entries[i].child.entries) > w.fanout {
			w.split(n, i)
		}
	case i < len(n.entries) && at == n.entries[i].size && n.entries[i].continues(p):
		n.entries[i].size += p.size
		n.entries[i].lines += p.lines
		e.lines += p.lines
	default:
		stored := i < len(n.entries) && n.entries[i].source.store != nil
		n.put(n.divide(i, at), p)
		if stored {
			e.resum() // its parts may be uncounted, which changes the sum too
			return e.lines - before
		}
		e.lines += p.lines
	}
	e.size += p.size
	return e.lines - before
}

// remove deletes [from, to), which is not empty.
func (w *writer) remove(e *entry, from, to int) {
	n := w.open(e)
	if n.isLeaf() {
		i := n.boundary(from)
		n.entries = slices.Delete(n.entries, i, n.boundary(to))
		n.join(i)
		e.resum()
		return
	}
	first, at := n.find(from + 1)
	if c := &n.entries[first]; at-1+to-from < c.size { // most deletions lie inside one child
		lines := c.lines
		w.remove(c, at-1, at-1+to-from)
		e.size, e.lines = e.size-(to-from), e.lines+c.lines-lines
		if len(c.child.entries) < w.least() || len(c.child.entries) > w.fanout {
			w.balance(n, first)
			e.resum()
		}
		return
	}
	kept, i := first, first
	for start := from + 1 - at; start < to; i++ {
		c := &n.entries[i]
		end := start + c.size
		if from > start || to < end {
			w.remove(c, max(from-start, 0), min(to, end)-start)
			if kept < i {
				n.entries[kept] = *c
			}
			kept++
		}
		start = end
	}
	n.entries = slices.Delete(n.entries, kept, i)
	w.balanceRange(n, first, kept)
	e.resum()
}

// format lays a patch on [from, to). Only the two entries at the ends of the
// range are entered; the rest keep the patch pending.
func (w *writer) format(e *entry, from, to int, patch Props) {
	if from <= 0 && to >= e.size {
		e.patch(patch)
		return
	}
	n := w.open(e)
	from, to = max(from, 0), min(to, e.size)
	if n.isLeaf() {
		first := n.boundary(from)
		last := n.boundary(to)
		for i := first; i < last; i++ {
			n.entries[i].patch(patch)
		}
		for i := last; i >= first; i-- {
			n.join(i)
		}
		e.resum()
		return
	}
	first, at := n.find(from + 1)
	last := first
	for start := from + 1 - at; start < to; last++ {
		size := n.entries[last].size
		w.format(&n.entries[last], from-start, to-start, patch)
		start += size
	}
	w.balanceRange(n, first, last)
	e.resum()
}

// balanceRange balances the children at the two ends of [first, last).
func (w *writer) balanceRange(n *node, first, last int) {
	if last-first > 1 {
		// The first is split before the last can be joined to it, and again
		// balanced after, so that no join is ever more than two nodes long.
		before := len(n.entries)
		w.split(n, first)
		w.balance(n, last-1+len(n.entries)-before)
	}
	if last > first {
		w.balance(n, min(first, len(n.entries)-1))
	}
}

// count fills in the lines of every uncounted piece that now can be counted.
func (w *writer) count(e *entry) {
	switch {
	case e.lines < uncounted:
	case e.child == nil:
		e.lines = e.source.lines(e.off, e.size)
	default:
		n := w.open(e)
		for i := range n.entries {
			w.count(&n.entries[i])
		}
		e.resum()
	}
}
