package collab

// insert puts a new item where its author saw position pos, by Fugue's rule:
// it is a right child of the character before it, unless that had one already.
// Then it is a left child of the next character, deleted or not.
func (s *sequence) insert(it *item, pos int) {
	next := 0
	if pos > 0 {
		before, within := s.seek(pos-1, visible)
		s.split(before, within+1)
		if !before.hasInsertedRightChild() {
			s.addChild(before, right, it)
			return
		}
		next = s.offset(before, inserted) + before.size
	}
	after, _ := s.seek(next, inserted)
	s.addChild(after, left, it)
}

func (it *item) hasInsertedRightChild() bool {
	for child := it.children[right]; child != nil; child = child.sibling {
		if child.deletes != notInserted {
			return true
		}
	}
	return false
}

// addChild puts an item among its siblings, which are all concurrent with it.
// Each keeps its whole subtree beside it, so runs never interleave.
func (s *sequence) addChild(parent *item, side int, it *item) {
	link := &parent.children[side]
	for *link != nil && (*link).id.Compare(it.id) < 0 {
		link = &(*link).sibling
	}
	switch {
	case *link != nil:
		s.place(it, left, (*link).first())
	case side == left:
		s.place(it, left, parent)
	default:
		s.place(it, right, parent.last())
	}
	it.sibling, *link = *link, it
}

// first returns the first item of a Fugue subtree.
func (it *item) first() *item {
	for it.children[left] != nil {
		it = it.children[left]
	}
	return it
}

// last returns the last item of a Fugue subtree.
func (it *item) last() *item {
	for it.children[right] != nil {
		for it = it.children[right]; it.sibling != nil; {
			it = it.sibling
		}
	}
	return it
}
