package collab

import "quire/undo"

// An item is a run of characters with one history, in a walker. It is a node
// of two trees: Fugue's, which decides the order, and a splay tree in that
// order, which counts. Edits cluster, and a splay tree keeps the recent ones
// near its root however long the window grows.
type item struct {
	id      undo.ID // of its first character; zero in the placeholder
	size    int
	deletes int  // in the version being prepared, or unborn
	gone    bool // from the merged text
	stale   bool // its totals are out of date

	// Each character of a run is the right child of the one before. The lists
	// of children are those of the first and last characters, lowest id first.
	children [2]*item
	sibling  *item
	rest     *item // what was split off its end

	up    *item
	kids  [2]*item
	total [measures]int
}

const unborn = -1

const (
	left  = 0
	right = 1
)

// A measure is a way to count characters.
type measure int

const (
	every   measure = iota
	born            // in the version being prepared
	visible         // in the version being prepared
	merged          // in the text that has every operation so far
	measures
)

func (it *item) width(m measure) int {
	if m == born && it.deletes == unborn || m == visible && it.deletes != 0 || m == merged && it.gone {
		return 0
	}
	return it.size
}

func (it *item) recount() {
	t := [measures]int{it.size, it.width(born), it.width(visible), it.width(merged)}
	for _, kid := range it.kids {
		if kid != nil {
			t[0], t[1], t[2], t[3] = t[0]+kid.total[0], t[1]+kid.total[1], t[2]+kid.total[2], t[3]+kid.total[3]
		}
	}
	it.total = t
}

func (it *item) side() int {
	if it.up.kids[right] == it {
		return right
	}
	return left
}

func (it *item) adopt(side int, kid *item) {
	if it.kids[side] = kid; kid != nil {
		kid.up = it
	}
}

// rotate lifts an item above its parent.
func (it *item) rotate() {
	parent, side := it.up, it.side()
	if it.up = parent.up; it.up != nil {
		it.up.kids[parent.side()] = it
	}
	parent.adopt(side, it.kids[1-side])
	it.adopt(1-side, parent)
	it.total = parent.total
	parent.recount()
}

// A sequence is the splay tree. It is never empty.
type sequence struct {
	root  *item
	spare []item
	deep  []*item // that were far from the root when they changed
}

func (s *sequence) newItem(id undo.ID, size int) *item {
	if len(s.spare) == 0 {
		s.spare = make([]item, 16)
	}
	it := &s.spare[0]
	it.id, it.size, s.spare = id, size, s.spare[1:]
	return it
}

func (s *sequence) splay(it *item) {
	for it.up != nil {
		switch {
		case it.up.up == nil:
		case it.side() == it.up.side():
			it.up.rotate()
		default:
			it.rotate()
		}
		it.rotate()
	}
	s.root = it
}

// changed notes that an item's widths have changed. Until refresh, the counts
// are wrong. Many changes so share the work on the paths above them.
func (s *sequence) changed(it *item) {
	const far = 48
	steps := 0
	for above := it; above != nil && !above.stale; above = above.up {
		above.stale = true
		steps++
	}
	if steps > far {
		s.deep = append(s.deep, it)
	}
}

// refresh puts the counts right. It then splays the deep items, which pays for
// the walk to them.
func (s *sequence) refresh() {
	for it := s.root; it != nil && it.stale; {
		switch l, r := it.kids[left], it.kids[right]; {
		case l != nil && l.stale:
			it = l
		case r != nil && r.stale:
			it = r
		default:
			it.recount()
			it.stale, it = false, it.up
		}
	}
	for _, it := range s.deep {
		s.splay(it)
	}
	s.deep = s.deep[:0]
}

// offset returns how many characters come before an item.
func (s *sequence) offset(it *item, m measure) int {
	if s.splay(it); it.kids[left] == nil {
		return 0
	}
	return it.kids[left].total[m]
}

// seek returns the item that holds character pos, and pos within it.
func (s *sequence) seek(pos int, m measure) (*item, int) {
	for it := s.root; ; {
		if kid := it.kids[left]; kid != nil {
			if pos < kid.total[m] {
				it = kid
				continue
			}
			pos -= kid.total[m]
		}
		if pos < it.width(m) {
			s.splay(it)
			return it, pos
		}
		pos, it = pos-it.width(m), it.kids[right]
	}
}

// place puts a new item right beside one that is in the sequence.
func (s *sequence) place(it *item, side int, beside *item) {
	s.splay(beside)
	it.adopt(side, beside.kids[side])
	beside.kids[side] = nil
	it.adopt(1-side, beside)
	beside.recount()
	it.recount()
	s.root = it
}

// split cuts an item after n characters, if it is longer, and returns the rest.
func (s *sequence) split(it *item, n int) *item {
	if n == 0 {
		return it
	}
	if n < it.size {
		s.refresh()
		s.splay(it)
		rest := s.newItem(it.id.Add(n), it.size-n)
		rest.deletes, rest.gone, rest.rest, rest.children[right] = it.deletes, it.gone, it.rest, it.children[right]
		it.size, it.rest, it.children[right] = n, rest, rest
		s.place(rest, right, it)
	}
	return it.rest
}

// isolate returns an item that starts at visible character pos, and is at most
// n long.
func (s *sequence) isolate(pos, n int) *item {
	it := s.split(s.seek(pos, visible))
	s.split(it, n)
	return it
}

// convert turns a position between characters from one measure to another.
func (s *sequence) convert(pos int, from, to measure) int {
	if pos >= s.root.total[from] {
		return s.root.total[to]
	}
	it, within := s.seek(pos, from)
	return s.offset(it, to) + min(within, it.width(to))
}
