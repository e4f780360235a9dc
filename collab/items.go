package collab

import "quire/undo"

// An item is a run of characters with one history, in a walker. It is a node of
// Fugue's tree, which decides the order, and sits in a sequence, which counts.
type item struct {
	id          undo.ID // of its first character; zero in the placeholder
	size        int
	deletes     int32 // in the version being prepared, or unborn
	gone        bool  // from the merged text
	slotAtLeast uint8 // its place in its leaf, when that was last looked for
	role        role  // only while the walker settles

	// Each character of a run is the right child of the one before. The lists
	// of children are those of the first and last characters, lowest id first.
	children [2]*item
	sibling  *item
	rest     *item // what was split off its end

	leaf *node
}

const notInserted = -1

const (
	left  = 0
	right = 1
)

// A measure is a way to count characters.
type measure int

const (
	every    measure = iota
	inserted         // in the version being prepared
	visible          // in the version being prepared
	merged           // in the text that has every operation so far
	measures
)

func (it *item) width(m measure) int {
	if m == inserted && it.deletes == notInserted || m == visible && it.deletes != 0 || m == merged && it.gone {
		return 0
	}
	return it.size
}

func (s *sequence) newItem(id undo.ID, size int) *item {
	if len(s.spare) == 0 {
		s.slab = make([]item, min(2*len(s.slab)+16, 128))
		s.spare = s.slab
	}
	it := &s.spare[0]
	it.id, it.size, s.spare = id, size, s.spare[1:]
	return it
}

// split cuts an item after n characters, if it is longer, and returns the rest.
func (s *sequence) split(it *item, n int) *item {
	if n == 0 {
		return it
	}
	if n < it.size {
		rest := s.newItem(it.id.Add(n), it.size-n)
		rest.deletes, rest.gone, rest.rest, rest.children[right] = it.deletes, it.gone, it.rest, it.children[right]
		it.size, it.rest, it.children[right] = n, rest, rest
		s.recount(it)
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
	if pos >= s.total[from] {
		return s.total[to]
	}
	it, within := s.seek(pos, from)
	return s.offset(it, to) + min(within, it.width(to))
}
