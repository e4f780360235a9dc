package piece

import "slices"

// An entry is a piece if it has a source, and otherwise the edge to a child.
type entry struct {
	size   int
	lines  int64 // see uncounted
	off    int
	source *Source
	child  *node
	props  Props // a piece's properties, or an edge's pending patch
}

type node struct {
	owner   *writer
	entries []entry
}

// A writer is the right to change the nodes that name it as their owner.
type writer struct {
	fanout int
}

func (n *node) isLeaf() bool { return len(n.entries) == 0 || n.entries[0].child == nil }

func edgeTo(n *node) entry {
	e := entry{child: n}
	e.resum()
	return e
}

func (e *entry) resum() {
	size, lines, below := 0, int64(0), e.child.entries
	for i := range below {
		size += below[i].size
		lines += below[i].lines
	}
	e.size, e.lines = size, lines
}

// patch applies a patch to a piece, or leaves it pending on an edge.
func (e *entry) patch(p Props) { e.props = e.props.merge(p, e.child != nil) }

// continues reports whether the piece next can be absorbed by the piece e.
func (e *entry) continues(next *entry) bool {
	return e.source == next.source && e.off+e.size == next.off && e.props == next.props &&
		e.lines < uncounted && next.lines < uncounted
}

// splitPiece makes two copies of a piece its two parts, counting the lines of the shorter.
func splitPiece(left, right *entry, at int) {
	lines := left.lines
	left.size, right.size, right.off = at, right.size-at, right.off+at
	if lines == 0 {
		return
	}
	short, long := left, right
	if short.size > long.size {
		short, long = long, short
	}
	short.lines = short.source.lines(short.off, short.size)
	long.lines = uncounted
	if short.lines < uncounted && lines < uncounted {
		long.lines = lines - short.lines
	}
}

func (w *writer) node(entries []entry) *node {
	// An edit adds at most two entries before the node is split.
	return &node{owner: w, entries: append(make([]entry, 0, max(w.fanout+2, len(entries))), entries...)}
}

// open makes an edge's child writable, and pushes the pending patch into it.
func (w *writer) open(e *entry) *node {
	if e.child.owner != w {
		// With a snapshot after every key, most copies take one edit and are copied again.
		e.child = &node{owner: w, entries: append(make([]entry, 0, len(e.child.entries)+2), e.child.entries...)}
	}
	if e.props.pairs != "" {
		for i := range e.child.entries {
			e.child.entries[i].patch(e.props)
		}
		e.props = Props{}
	}
	return e.child
}

// find returns the entry that holds or ends at pos, and pos within it.
func (n *node) find(pos int) (int, int) {
	entries := n.entries
	for i := range entries {
		if pos <= entries[i].size {
			return i, pos
		}
		pos -= entries[i].size
	}
	return len(entries), 0
}

// boundary makes pos fall between two pieces of a leaf, and returns the index
// of the later one.
func (n *node) boundary(pos int) int { return n.divide(n.find(pos)) }

// divide is boundary, for a place that find returned.
func (n *node) divide(i, at int) int {
	if at == 0 {
		return i
	}
	if at < n.entries[i].size {
		n.entries = append(n.entries, entry{})
		copy(n.entries[i+1:], n.entries[i:])
		splitPiece(&n.entries[i], &n.entries[i+1], at)
	}
	return i + 1
}

func (n *node) put(i int, e *entry) {
	n.entries = append(n.entries, entry{})
	copy(n.entries[i+1:], n.entries[i:])
	n.entries[i] = *e
}

// join absorbs piece i into the one before it, if it continues it.
func (n *node) join(i int) {
	if 0 < i && i < len(n.entries) && n.entries[i-1].continues(&n.entries[i]) {
		n.entries[i-1].size += n.entries[i].size
		n.entries[i-1].lines += n.entries[i].lines
		n.entries = slices.Delete(n.entries, i, i+1)
	}
}

func (w *writer) least() int { return max(2, w.fanout/4) }

// balance splits child i if it is too full, or joins it to its neighbours
// until it is full enough.
func (w *writer) balance(n *node, i int) {
	for len(n.entries) > 1 && len(n.entries[i].child.entries) < w.least() {
		i = min(i, len(n.entries)-2)
		left, right := w.open(&n.entries[i]), w.open(&n.entries[i+1])
		seam := len(left.entries)
		left.entries = append(left.entries, right.entries...)
		if !left.isLeaf() { // a lone child had no neighbour to join until now
			w.balance(left, seam)
			w.balance(left, min(seam, len(left.entries))-1)
		}
		n.entries = slices.Delete(n.entries, i+1, i+2)
		n.entries[i].resum()
	}
	w.split(n, i)
}

func (w *writer) split(n *node, i int) {
	if len(n.entries[i].child.entries) <= w.fanout {
		return
	}
	child := w.open(&n.entries[i])
	half := len(child.entries) / 2
	right := edgeTo(w.node(child.entries[half:]))
	child.entries = slices.Delete(child.entries, half, len(child.entries))
	n.entries[i].resum()
	n.put(i+1, &right)
}
