package undo

import (
	"maps"
	"slices"
	"sort"
)

const shelfLength = 1 << 14 // changes, which are unpacked together

// shelves hold the early part of a log in its stored form.
type shelves struct {
	packed []shelf
	opened [2]*Log // the last to be read, latest first: a change's parents may be on the shelf before
}

// A shelf ends where the next begins.
type shelf struct {
	start         int
	before, after Vector
	data          []byte
}

// Shelve packs the changes that end before the operation numbered n. They then
// take a small part of the memory, and longer to read. The last is never packed.
func (l *Log) Shelve(n int) {
	n = min(n, l.length-1)
	if n <= l.start {
		return
	}
	has, packed, kept := Vector{}, l.packed, l.entryAt(n)
	maps.Copy(has, l.floor)
	if len(packed) > 0 {
		maps.Copy(has, packed[len(packed)-1].after)
	}
	for i := 0; i < kept; i += shelfLength {
		s := shelf{start: l.entries[i].index, before: has, after: maps.Clone(has)}
		changes := l.Changes(s.start, l.entries[min(i+shelfLength, kept)].index)
		for j := range changes {
			s.after.Add(&changes[j])
		}
		s.data = slices.Clone(Encode(changes)) // without the spare room
		packed, has = append(packed, s), s.after
	}
	start, floor := l.entries[kept].index, l.floor
	rest := l.Changes(start, l.length)
	*l = *NewLog(has)
	l.floor, l.packed = floor, packed
	l.fill(start, rest)
}

// fill gives a new log its changes, and numbers their operations from start.
func (l *Log) fill(start int, changes []Change) {
	parents := 0
	for i := range changes {
		parents += len(changes[i].Parents)
	}
	l.start, l.length, l.entries, l.parents = start, start, make([]entry, 0, len(changes)), make([]ID, 0, parents)
	for i := range changes {
		l.Append(&changes[i])
	}
}

// partAt returns the log itself, or the shelf that holds an operation, as a log.
func (l *Log) partAt(index int) *Log {
	if index >= l.start {
		return l
	}
	return l.open(l.shelfAt(index))
}

func (s *shelves) shelfAt(index int) *shelf {
	return &s.packed[sort.Search(len(s.packed), func(i int) bool { return s.packed[i].start > index })-1]
}

// shelfOf returns the shelf that holds an operation, as a log, or nil.
func (s *shelves) shelfOf(id ID) *Log {
	i := sort.Search(len(s.packed), func(i int) bool { return s.packed[i].after.Has(id) })
	if i == len(s.packed) || s.packed[i].before.Has(id) {
		return nil
	}
	return s.open(&s.packed[i])
}

func (s *shelves) open(wanted *shelf) *Log {
	for _, part := range s.opened {
		if part != nil && part.start == wanted.start {
			return part
		}
	}
	changes, err := Decode(wanted.data)
	if err != nil {
		panic("undo: the log cannot read what it packed: " + err.Error())
	}
	part := NewLog(wanted.before)
	part.fill(wanted.start, changes)
	s.opened = [2]*Log{part, s.opened[0]}
	return part
}

// putBack packs an opened shelf again, once it has changed.
func (s *shelves) putBack(part *Log) {
	s.shelfAt(part.start).data = Encode(part.Changes(part.start, part.length))
}
