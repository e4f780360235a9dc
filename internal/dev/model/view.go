package model

import (
	"math/big"
	"slices"
)

// A view is the tree as a set of operations shows it. Both lists start with the
// root and end with the virtual newline.
type view struct {
	set   *big.Int
	order []*char // deleted ones too
	shown []*char
}

func (m *Model) view(set *big.Int) *view {
	most := len(m.base) + len(m.ops) + 2
	v := &view{set, make([]*char, 0, most), make([]*char, 0, most)}
	v.walk(m.root)
	return v
}

func (v *view) walk(c *char) {
	if !v.has(c) {
		return
	}
	for _, child := range c.children[before] {
		v.walk(child)
	}
	v.order = append(v.order, c)
	if v.shows(c) {
		v.shown = append(v.shown, c)
	}
	for _, child := range c.children[after] {
		v.walk(child)
	}
}

func (v *view) has(c *char) bool { return c.born.in(v.set) }

func (v *view) shows(c *char) bool {
	return !slices.ContainsFunc(c.killers, func(op *operation) bool { return op.in(v.set) })
}

func (v *view) size() int { return len(v.shown) - 2 }

// at returns the byte at pos: the root at -1, the virtual newline past the end.
func (v *view) at(pos int) *char { return v.shown[min(pos, v.size())+1] }

// insert puts c straight after the visible byte on its left, before deleted ones.
func (v *view) insert(pos int, c *char) {
	left := v.at(min(pos, v.size()) - 1)
	siblings := &left.children[after]
	if slices.ContainsFunc(*siblings, v.has) {
		siblings = &v.order[slices.Index(v.order, left)+1].children[before]
	}
	*siblings = append(*siblings, c)
	slices.SortFunc(*siblings, func(a, b *char) int { return a.born.id.Compare(b.born.id) })
}

func (v *view) remove(pos int, op *operation) {
	if pos < v.size() {
		v.at(pos).killers = append(v.at(pos).killers, op)
	}
}
