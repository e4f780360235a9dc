package collab

const fanout = 32

// A sequence is the items of a walker in order, as a B-tree that counts them by
// every measure. It is never empty, and nothing is ever taken out of it.
type sequence struct {
	root  *node
	total [measures]int
	slab  []item // that new items are cut from
	spare []item // what is left of it
}

// A node has either kids or items.
type node struct {
	up     *node
	slot   int // among up's kids
	n      int
	kids   *[fanout]*node
	items  [fanout]*item
	widths [measures][fanout]int
}

// empty drops every item, and keeps some of their memory.
func (s *sequence) empty() {
	if s.root == nil {
		s.root = new(node)
	}
	clear(s.slab[:len(s.slab)-len(s.spare)])
	*s.root, s.total, s.spare = node{}, [measures]int{}, s.slab
}

// start gives an empty sequence its first item.
func (s *sequence) start(first *item) {
	s.root.n, s.root.items[0], first.leaf = 1, first, s.root
	s.recount(first)
}

// slot finds an item in its leaf, where it only ever moves up.
func (it *item) slot() int {
	for it.leaf.items[it.slotAtLeast] != it {
		it.slotAtLeast++
	}
	return int(it.slotAtLeast)
}

// recount brings the counts up to date with an item's size and state.
func (s *sequence) recount(it *item) { s.recountAt(it, it.slot()) }

func (s *sequence) recountAt(it *item, slot int) {
	leaf := it.leaf
	all, born, shown, kept := it.size, it.width(inserted), it.width(visible), it.width(merged)
	all, born = all-leaf.widths[every][slot], born-leaf.widths[inserted][slot]
	shown, kept = shown-leaf.widths[visible][slot], kept-leaf.widths[merged][slot]
	for n := leaf; n != nil; n, slot = n.up, n.slot {
		n.widths[every][slot] += all
		n.widths[inserted][slot] += born
		n.widths[visible][slot] += shown
		n.widths[merged][slot] += kept
	}
	s.total[every] += all
	s.total[inserted] += born
	s.total[visible] += shown
	s.total[merged] += kept
}

// offset returns how many characters come before an item.
func (s *sequence) offset(it *item, m measure) (pos int) {
	for n, at := it.leaf, it.slot(); n != nil; n, at = n.up, n.slot {
		pos += sum(n.widths[m][:at])
	}
	return pos
}

func sum(widths []int) (total int) {
	for _, width := range widths {
		total += width
	}
	return total
}

// seek returns the item that holds character pos, and pos within it.
func (s *sequence) seek(pos int, m measure) (*item, int) {
	for n := s.root; ; {
		at, widths := 0, &n.widths[m]
		for ; pos >= widths[at]; at++ {
			pos -= widths[at]
		}
		if n.kids == nil {
			return n.items[at], pos
		}
		n = n.kids[at]
	}
}

// place puts a new item right beside one that is in the sequence.
func (s *sequence) place(it *item, side int, beside *item) {
	if beside.leaf.n == fanout {
		s.divide(beside.leaf)
	}
	leaf, at := beside.leaf, beside.slot()+side
	copy(leaf.items[at+1:], leaf.items[at:leaf.n])
	leaf.open(at)
	leaf.items[at], it.leaf, it.slotAtLeast = it, leaf, uint8(at)
	s.recountAt(it, at)
}

// open makes room in the widths for an entry of none.
func (n *node) open(at int) {
	for m := range n.widths {
		copy(n.widths[m][at+1:], n.widths[m][at:n.n])
		n.widths[m][at] = 0
	}
	n.n++
}

// divide moves the later half of a full node to a new one.
func (s *sequence) divide(n *node) {
	const half = fanout / 2
	if n.up == nil {
		s.root = &node{n: 1, kids: &[fanout]*node{n}}
		n.up = s.root
	} else if n.up.n == fanout {
		s.divide(n.up)
	}
	later, up, at := &node{n: half}, n.up, n.slot+1
	n.n = half
	if n.kids != nil {
		later.kids = new([fanout]*node)
		copy(later.kids[:], n.kids[half:])
		later.adopt(0)
	} else {
		for i, it := range n.items[half:] {
			later.items[i], it.leaf, it.slotAtLeast = it, later, uint8(i)
		}
	}
	copy(up.kids[at+1:], up.kids[at:up.n])
	up.open(at)
	up.kids[at] = later
	up.adopt(at)
	for m := range n.widths {
		copy(later.widths[m][:], n.widths[m][half:])
		up.widths[m][at-1], up.widths[m][at] = sum(n.widths[m][:half]), sum(later.widths[m][:half])
	}
}

// adopt tells the kids from a slot on where they are.
func (n *node) adopt(from int) {
	for at := from; at < n.n; at++ {
		n.kids[at].up, n.kids[at].slot = n, at
	}
}

// all yields the items below a node, in order.
func (n *node) all(yield func(*item) bool) { n.each(yield) }

func (n *node) each(yield func(*item) bool) bool {
	for at := range n.n {
		if n.kids == nil && !yield(n.items[at]) || n.kids != nil && !n.kids[at].each(yield) {
			return false
		}
	}
	return true
}
