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
	hands    []hand
	parents  []ID
	runs     []run
	text     strings.Builder // all that the runs inserted
	extras   []extra
	replicas map[uint64]*replica
	floor    Vector
	length   int
	last     *replica // of the last entry

	start int // the number of the first entry's first operation; earlier ones are on shelves
	shelves
}

// An entry is a change. It ends where the next begins. Typing makes one every few
// keys, so it is short, and has no pointer for the collector to follow.
type entry struct {
	index, counter int
	time           int64
	step           int   // the counter of its step
	hand           int32 // an index into hands
	parents        int32 // where its own end in parents; none stands for its replica's operation before
}

// A hand is the part of a change's id and Meta that seldom differs from the last.
type hand struct {
	replica, stepReplica uint64
	author               Author
	undoes               ID
}

func (h *hand) wrote(c *Change) bool {
	return h.stepReplica == c.Step.Replica && h.undoes == c.Undoes && h.author == c.Author
}

// A run is an Op, as short and plain. An insertion may go on through several entries.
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
	id      uint64
	next    int
	hand    int32 // of its last entry
	entries []int32
}

// NewLog returns a log that goes on from the operations in floor.
func NewLog(floor Vector) *Log {
	l := &Log{replicas: map[uint64]*replica{}, floor: maps.Clone(floor)}
	for id, next := range floor {
		l.replicas[id] = &replica{id: id, next: next}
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
	if l.last != nil && l.last.id == id {
		return l.last
	}
	return l.replicas[id]
}

// Append adds a change that passes Check and starts at its replica's Next.
func (l *Log) Append(c *Change) {
	straight := c.followsOwn()
	same := l.last != nil && l.last.id == c.ID.Replica && l.hands[l.last.hand].wrote(c)
	goesOn := false
	if straight && same {
		e := &l.entries[len(l.entries)-1]
		goesOn = e.time == c.Time && e.step == c.Step.Counter
	}
	if !same {
		l.changeHands(c)
	}
	if !goesOn {
		l.addEntry(c, straight)
	}
	if len(c.Ops) > 2 {
		l.makeRoom(c.Ops)
	}
	for i := range c.Ops {
		op := &c.Ops[i]
		// A deletion that went on from another change could come back in other runs.
		if len(l.runs) == 0 || !goesOn && i == 0 && op.Kind != Insert || !l.extend(op) {
			l.addRun(op)
		}
		if len(op.Text) == 1 {
			l.text.WriteByte(op.Text[0])
		} else {
			l.text.WriteString(op.Text)
		}
		l.length += op.Len
		l.last.next += op.Len
	}
}

// changeHands makes c's replica the last, with c's hand.
func (l *Log) changeHands(c *Change) {
	r := l.replica(c.ID.Replica)
	if r == nil {
		r = &replica{id: c.ID.Replica}
		l.replicas[r.id] = r
	}
	if len(r.entries) == 0 || !l.hands[r.hand].wrote(c) {
		r.hand, l.hands = int32(len(l.hands)), append(l.hands, hand{r.id, c.Step.Replica, c.Author, c.Undoes})
	}
	l.last = r
}

func (l *Log) addEntry(c *Change, straight bool) {
	switch {
	case len(c.Parents) == 0:
		l.parents = append(l.parents, ID{})
	case !straight:
		l.parents = append(l.parents, c.Parents...)
	}
	l.last.entries = append(grown(l.last.entries), int32(len(l.entries)))
	l.entries = append(grown(l.entries), entry{l.length, c.ID.Counter, c.Time, c.Step.Counter, l.last.hand, int32(len(l.parents))})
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
func grown[T entry | run | int32](s []T) []T {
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
	_, e := l.entryOf(id)
	if e == nil {
		return 0, false
	}
	return e.index + id.Counter - e.counter, true
}

// entryOf also returns the part of the log that the entry is in.
func (l *Log) entryOf(id ID) (*Log, *entry) {
	r := l.replica(id.Replica)
	if r == nil || id.Counter >= r.next {
		return nil, nil
	}
	if i := searchBack(len(r.entries), func(i int) bool { return l.entries[r.entries[i]].counter <= id.Counter }); i >= 0 {
		return l, &l.entries[r.entries[i]]
	}
	if part := l.shelfOf(id); part != nil {
		return part.entryOf(id)
	}
	return nil, nil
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
	l = l.partAt(index)
	e := &l.entries[len(l.entries)-1]
	if index < e.index {
		e = &l.entries[l.entryAt(index)]
	}
	return ID{l.hands[e.hand].replica, e.counter + index - e.index}
}

func (l *Log) entryEnd(i int) int {
	if i+1 < len(l.entries) {
		return l.entries[i+1].index
	}
	return l.length
}

// Changes returns the operations numbered [from, to). Their parents and marks
// are the log's own, and must not be changed.
func (l *Log) Changes(from, to int) (changes []Change) {
	for from, to = max(from, 0), min(to, l.length); from < to; {
		part := l.partAt(from)
		changes, from = part.appendChanges(changes, from, min(to, part.length)), part.length
	}
	return changes
}

func (l *Log) appendChanges(changes []Change, from, to int) []Change {
	first, last := l.entryAt(from), l.entryAt(to-1)
	at, lastRun := l.runsOver(from, to)
	changes = slices.Grow(changes, last-first+1)
	ops, own := make([]Op, 0, lastRun-at+last-first+1), make([]ID, last-first+1)
	for i := first; i <= last; i++ {
		e := &l.entries[i]
		h := &l.hands[e.hand]
		c := Change{ID: ID{h.replica, e.counter + from - e.index}, Parents: l.parentsOf(i), Meta: Meta{h.author, e.time, ID{h.stepReplica, e.step}, h.undoes}}
		if len(c.Parents) == 0 || from > e.index {
			own[0] = c.ID.Add(-1)
			c.Parents, own = own[:1:1], own[1:]
		} else if c.Parents[0] == (ID{}) {
			c.Parents = nil
		}
		for end := min(to, l.entryEnd(i)); from < end; {
			op, start := l.op(at), l.runs[at].index
			ops = append(ops, op.slice(from-start, min(end-start, op.Len)))
			from = min(end, start+op.Len)
			if from == start+op.Len {
				at++
			}
		}
		c.Ops, ops = slices.Clip(ops), ops[len(ops):]
		changes = append(changes, c)
	}
	return changes
}

// parentsOf returns what is stored of an entry's parents. The zero ID says that it has none.
func (l *Log) parentsOf(i int) []ID {
	var from int32
	if i > 0 {
		from = l.entries[i-1].parents
	}
	return slices.Clip(l.parents[from:l.entries[i].parents])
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
	for from < l.start {
		part := l.partAt(from)
		growth, from = growth+part.Growth(from, to), part.length
		if from >= to {
			return growth
		}
	}
	first, last := l.runsOver(from, to)
	for i := last; i >= first; i-- {
		start := max(from, l.runs[i].index)
		op := Op{Kind: l.runs[i].kind, Len: to - start}
		growth, to = growth+op.Growth(), start
	}
	return growth
}

func (l *Log) op(i int) Op {
	r, end := &l.runs[i], l.length
	if i+1 < len(l.runs) {
		end = l.runs[i+1].index
	}
	x := l.extra(r)
	op := Op{Kind: r.kind, Pos: r.pos, Len: end - r.index, Props: x.props, Mark: x.mark}
	if r.kind == Insert {
		op.Text = l.text.String()[r.from : r.from+op.Len]
	} else {
		op.From = r.from
	}
	return op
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
		part := l.partAt(index)
		n := min(end-at, part.entryEnd(part.entryAt(index))-index)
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
	part, e := l.entryOf(c.ID)
	if e == nil || e.counter != c.ID.Counter {
		return
	}
	h := part.hands[e.hand]
	if cmp.Or(cmp.Compare(c.Time, e.time), cmp.Compare(c.Author.ID, h.author.ID)) >= 0 {
		return
	}
	h.author = c.Author
	e.time, e.hand, part.hands = c.Time, int32(len(part.hands)), append(part.hands, h)
	if r := part.replicas[h.replica]; e == &part.entries[r.entries[len(r.entries)-1]] {
		r.hand = e.hand
	}
	if part != l {
		l.putBack(part)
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
