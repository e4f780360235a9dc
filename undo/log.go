package undo

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sort"
	"strings"

	"quire/piece"
)

// A Log stores changes in order of arrival. A change that goes on where the
// one before stopped, with the same Meta, becomes part of it.
type Log struct {
	entries  []entry
	runs     []run
	text     strings.Builder // all that was ever inserted
	extras   []extra
	replicas map[uint64]*replica
	floor    Vector
	length   int
	last     *replica // of the last entry
}

// An entry is a change. It ends where the next begins.
type entry struct {
	index   int
	id      ID
	parents []ID
	Meta
}

// A run is an Op, in few bytes and with no pointer for the collector to follow.
type run struct {
	index, pos int
	from       int   // an offset in the log's text, or in the base
	extra      int32 // one more than an index into extras, or 0
	kind       Kind
}

type extra struct {
	props piece.Props
	mark  *Mark
}

type replica struct {
	next    int
	entries []int
}

// NewLog returns a log that goes on from the operations in floor.
func NewLog(floor Vector) *Log {
	l := &Log{replicas: map[uint64]*replica{}, floor: maps.Clone(floor)}
	for id, next := range floor {
		l.replicas[id] = &replica{next: next}
	}
	return l
}

// Len returns the number of operations above the floor.
func (l *Log) Len() int { return l.length }

// Floor returns the operations that came before the log. It must not be changed.
func (l *Log) Floor() Vector { return l.floor }

// Vector returns all the operations, the floor included.
func (l *Log) Vector() Vector {
	v := make(Vector, len(l.replicas))
	for id, r := range l.replicas {
		v[id] = r.next
	}
	return v
}

// Next returns the first counter of a replica that the log lacks.
func (l *Log) Next(id uint64) int {
	if r := l.replica(id); r != nil {
		return r.next
	}
	return 0
}

func (l *Log) replica(id uint64) *replica {
	if l.last != nil && l.entries[len(l.entries)-1].id.Replica == id {
		return l.last
	}
	return l.replicas[id]
}

// Append adds a change that passes Check and starts at its replica's Next.
func (l *Log) Append(c *Change) {
	n := len(l.entries)
	goesOn := n > 0 && c.followsOwn() && l.entries[n-1].id.Replica == c.ID.Replica && l.entries[n-1].Meta == c.Meta
	if !goesOn {
		r := l.replica(c.ID.Replica)
		if r == nil {
			r = &replica{}
			l.replicas[c.ID.Replica] = r
		}
		l.last, r.entries = r, append(r.entries, n)
		l.entries = append(grown(l.entries), entry{l.length, c.ID, slices.Clone(c.Parents), c.Meta})
	}
	if len(c.Ops) > 2 {
		l.makeRoom(c.Ops)
	}
	for i := range c.Ops {
		op := &c.Ops[i]
		if !goesOn && i == 0 || !l.extend(op) {
			l.addRun(op)
		}
		l.text.WriteString(op.Text)
		l.length += op.Len
		l.last.next += op.Len
	}
}

// makeRoom grows the log once for a long change, and not again and again.
func (l *Log) makeRoom(ops []Op) {
	text := 0
	for i := range ops {
		text += len(ops[i].Text)
	}
	l.text.Grow(text)
	if len(l.runs)+len(ops) > cap(l.runs) {
		l.runs = slices.Grow(l.runs, len(l.runs)+len(ops))
	}
}

// grown doubles a full slice. Append would grow a long one by a quarter, and
// so copy it four times as much.
func grown[T entry | run](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return slices.Grow(s, len(s)+4)
}

func (l *Log) addRun(op *Op) {
	r := run{index: l.length, pos: op.Pos, from: op.From, kind: op.Kind}
	if op.Kind == Insert {
		r.from = l.text.Len()
	}
	if x := (extra{op.Props, op.Mark}); x != (extra{}) {
		if len(l.extras) == 0 || l.extras[len(l.extras)-1] != x {
			l.extras = append(l.extras, x)
		}
		r.extra = int32(len(l.extras))
	}
	l.runs = append(grown(l.runs), r)
}

// extend makes op part of the last run, if it goes on from there.
func (l *Log) extend(op *Op) bool {
	r := &l.runs[len(l.runs)-1]
	n := l.length - r.index
	switch {
	case op.Kind == Insert:
		return r.kind == Insert && op.Pos == r.pos+n && op.Props == l.extra(r).props
	case op.Kind == Delete && r.kind == Delete && op.Pos == r.pos:
		return true
	case (op.Kind == Backspace || op.Kind == Delete && op.Len == 1) &&
		(r.kind == Backspace || r.kind == Delete && n == 1) && op.Pos+op.Len == r.pos:
		r.kind, r.pos = Backspace, op.Pos
		return true
	}
	return false
}

func (l *Log) extra(r *run) extra {
	if r.extra == 0 {
		return extra{}
	}
	return l.extras[r.extra-1]
}

// Index returns the number of an operation, if it is in the log.
func (l *Log) Index(id ID) (int, bool) {
	e := l.entryOf(id)
	if e == nil {
		return 0, false
	}
	return e.index + id.Counter - e.id.Counter, true
}

func (l *Log) entryOf(id ID) *entry {
	r := l.replica(id.Replica)
	if r == nil || id.Counter >= r.next {
		return nil
	}
	i := searchBack(len(r.entries), func(i int) bool { return l.entries[r.entries[i]].id.Counter <= id.Counter })
	if i < 0 {
		return nil
	}
	return &l.entries[r.entries[i]]
}

// searchBack returns the last i below n for which ok holds, or -1. It gallops
// from the end, so that a recent operation costs the same in any history.
func searchBack(n int, ok func(int) bool) int {
	low := n - 1
	for step := 1; low >= 0 && !ok(low); step *= 2 {
		n, low = low, low-step
	}
	low = max(low, -1)
	return low + sort.Search(n-low-1, func(i int) bool { return !ok(low + 1 + i) })
}

func (l *Log) entryAt(index int) int {
	return searchBack(len(l.entries), func(i int) bool { return l.entries[i].index <= index })
}

// ID returns the id of the operation with the given number.
func (l *Log) ID(index int) ID {
	e := &l.entries[len(l.entries)-1]
	if index < e.index {
		e = &l.entries[l.entryAt(index)]
	}
	return e.id.Add(index - e.index)
}

func (l *Log) entryEnd(i int) int {
	if i+1 < len(l.entries) {
		return l.entries[i+1].index
	}
	return l.length
}

// Changes returns the operations numbered [from, to). Their parents and marks
// are the log's own, and must not be changed.
func (l *Log) Changes(from, to int) []Change {
	from, to = max(from, 0), min(to, l.length)
	if from >= to {
		return nil
	}
	first, last := l.entryAt(from), l.entryAt(to-1)
	ops, changes := l.ops(from, to), make([]Change, 0, last-first+1)
	for i := first; i <= last; i++ {
		e := &l.entries[i]
		c := Change{ID: e.id, Parents: e.parents, Meta: e.Meta}
		if from > e.index {
			c.ID = e.id.Add(from - e.index)
			c.Parents = []ID{c.ID.Add(-1)}
		}
		n := 0
		for end := min(to, l.entryEnd(i)); from < end; n++ {
			from += ops[n].Len
		}
		c.Ops, ops = ops[:n:n], ops[n:]
		changes = append(changes, c)
	}
	return changes
}

// runsOver returns the first and last runs that hold any of [from, to).
func (l *Log) runsOver(from, to int) (first, last int) {
	last = searchBack(len(l.runs), func(i int) bool { return l.runs[i].index < to })
	return searchBack(last+1, func(i int) bool { return l.runs[i].index <= from }), last
}

// Growth returns the sum of [Op.Growth] over the operations numbered [from, to).
func (l *Log) Growth(from, to int) (growth int) {
	from, to = max(from, 0), min(to, l.length)
	if from >= to {
		return 0
	}
	first, last := l.runsOver(from, to)
	for i := last; i >= first; i-- {
		start := max(from, l.runs[i].index)
		op := Op{Kind: l.runs[i].kind, Len: to - start}
		growth, to = growth+op.Growth(), start
	}
	return growth
}

func (l *Log) ops(from, to int) []Op {
	first, last := l.runsOver(from, to)
	ops, text := make([]Op, 0, last-first+1), l.text.String()
	for i := first; i <= last; i++ {
		r, end := &l.runs[i], l.length
		if i+1 < len(l.runs) {
			end = l.runs[i+1].index
		}
		x := l.extra(r)
		op := Op{Kind: r.kind, Pos: r.pos, Len: end - r.index, Props: x.props, Mark: x.mark}
		if r.kind == Insert {
			op.Text = text[r.from : r.from+op.Len]
		} else {
			op.From = r.from
		}
		ops = append(ops, op.slice(max(from-r.index, 0), min(to, end)-r.index))
	}
	return ops
}

// Since returns the operations above the floor that v lacks, in the log's order.
func (l *Log) Since(v Vector) []Change {
	first := l.length
	for id, r := range l.replicas {
		if have := v[id]; have < r.next {
			if index, ok := l.Index(ID{id, max(have, l.floor[id])}); ok {
				first = min(first, index)
			}
		}
	}
	changes := l.Changes(first, l.length)
	lacked := changes[:0]
	for _, c := range changes {
		if have := v[c.ID.Replica] - c.ID.Counter; have < c.Len() {
			lacked = append(lacked, c.After(have))
		}
	}
	return lacked
}

// Compare returns ErrConflict if the log holds one of c's ids with other
// contents or parents.
func (l *Log) Compare(c Change) error {
	end := min(c.ID.Counter+c.Len(), l.Next(c.ID.Replica))
	for at := max(c.ID.Counter, l.floor[c.ID.Replica]); at < end; {
		c = c.After(at - c.ID.Counter)
		index, _ := l.Index(c.ID)
		n := min(end-at, l.entryEnd(l.entryAt(index))-index)
		held := l.Changes(index, index+n)[0]
		if !sameOps(held.Ops, c.Ops) || !slices.Equal(sorted(held.Parents), sorted(c.Parents)) {
			return fmt.Errorf("change %x:%d: %w", c.ID.Replica, c.ID.Counter, ErrConflict)
		}
		at += n
	}
	return nil
}

// Credit settles who made a change that was made twice, as the same change to
// a file on two machines is: the earlier time wins, then the lower author.
func (l *Log) Credit(c *Change) {
	if e := l.entryOf(c.ID); e != nil && e.id == c.ID &&
		cmp.Or(cmp.Compare(c.Time, e.Time), cmp.Compare(c.Author.ID, e.Author.ID)) < 0 {
		e.Time, e.Author = c.Time, c.Author
	}
}

func sorted(ids []ID) []ID {
	return slices.Compact(slices.SortedFunc(slices.Values(ids), ID.Compare))
}

// sameOps reports whether b starts with a's operations, however each is cut
// into runs.
func sameOps(a, b []Op) bool {
	for i, j := 0, 0; len(a) > 0; {
		n := min(a[0].Len-i, b[0].Len-j)
		x, y := a[0].slice(i, i+n), b[0].slice(j, j+n)
		if x.Mark != nil && y.Mark != nil && *x.Mark == *y.Mark {
			x.Mark = y.Mark
		}
		if x != y {
			return false
		}
		i += n
		if i == a[0].Len {
			a, i = a[1:], 0
		}
		j += n
		if j == b[0].Len {
			b, j = b[1:], 0
		}
	}
	return true
}
