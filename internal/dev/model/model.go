// Package model is the slow and obvious statement of what a merge must give.
// Tests hold the real merge against it.
//
// A Model is a Fugue tree of every byte that there ever was, with every
// deletion and format beside it. It forgets nothing, takes one operation at a
// time, and reads each in exactly the operations that its author had seen.
package model

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"quire/piece"
	"quire/undo"
)

// A Model is a base and a set of operations.
type Model struct {
	root    *char
	base    string
	ops     map[undo.ID]*operation
	formats []format // ascending in rank
}

type operation struct {
	id      undo.ID
	number  int      // its bit in a set
	past    *big.Int // the set that its author had seen
	lamport int
}

// in reports whether a set holds op. Every set holds nil, which made the base.
func (op *operation) in(set *big.Int) bool { return op == nil || set.Bit(op.number) == 1 }

const (
	before = 0
	after  = 1
)

// A char is one byte, or the root, or the virtual newline.
type char struct {
	value    byte
	carried  piece.Props
	born     *operation
	killers  []*operation
	children [2][]*char // lowest id first
}

type format struct {
	*operation
	undo.Mark
	first, last *char
}

// New returns the model of a base text, with no operations.
func New(base piece.Text) *Model {
	m := &Model{root: &char{}, base: base.String(), ops: map[undo.ID]*operation{}}
	last := m.root
	for i, value := range []byte(m.base + "\n") {
		c := &char{value: value, carried: base.PropsAt(i)}
		last.children[after], last = []*char{c}, c
	}
	return m
}

// Add takes in well-formed changes, each after its parents. It skips the
// operations that it already has.
func (m *Model) Add(changes ...undo.Change) error {
	for _, c := range changes {
		id, parents := c.ID, c.Parents
		for _, run := range c.Ops {
			for i := range run.Len {
				if err := m.add(id, parents, run, i); err != nil {
					return err
				}
				id, parents = id.Add(1), []undo.ID{id}
			}
		}
	}
	return nil
}

// add takes in operation i of a run.
func (m *Model) add(id undo.ID, parents []undo.ID, run undo.Op, i int) error {
	if m.ops[id] != nil {
		return nil
	}
	past, err := m.seenBy(parents)
	if err != nil {
		return err
	}
	op := &operation{id: id, number: len(m.ops), past: past}
	for _, p := range parents {
		op.lamport = max(op.lamport, m.ops[p].lamport+1)
	}
	m.ops[id] = op
	v := m.view(past)
	switch run.Kind {
	case undo.Insert:
		v.insert(run.Pos+i, &char{value: run.Text[i], carried: run.Props, born: op})
	case undo.Copy:
		v.insert(run.Pos+i, &char{value: m.base[run.From+i], born: op})
	case undo.Delete:
		v.remove(run.Pos, op)
	case undo.Backspace:
		v.remove(run.Pos+run.Len-1-i, op)
	case undo.Format:
		m.formats = append(m.formats, format{op, *run.Mark, v.at(run.Mark.Start.Pos), v.at(run.Mark.End.Pos)})
		slices.SortFunc(m.formats, func(a, b format) int {
			return cmp.Or(cmp.Compare(a.lamport, b.lamport), a.id.Compare(b.id))
		})
	}
	return nil
}

// seenBy returns the set of some operations and all their ancestors.
func (m *Model) seenBy(heads []undo.ID) (*big.Int, error) {
	set := new(big.Int)
	for _, id := range heads {
		op := m.ops[id]
		if op == nil {
			return nil, fmt.Errorf("the model lacks operation %x:%d", id.Replica, id.Counter)
		}
		set.Or(set, op.past).SetBit(set, op.number, 1)
	}
	return set, nil
}

func (m *Model) setOf(has func(undo.ID) bool) *big.Int {
	set := new(big.Int)
	for id, op := range m.ops {
		if has(id) {
			set.SetBit(set, op.number, 1)
		}
	}
	return set
}
