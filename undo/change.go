package undo

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"quire/piece"
)

// The errors of decoding and of receiving changes.
var (
	ErrDamaged  = errors.New("damaged data")
	ErrNewer    = errors.New("made by a newer version of Quire; upgrade to read it")
	ErrConflict = errors.New("one operation id has two contents")
)

// maxNumber bounds positions, lengths and counters, so that sums cannot overflow.
const maxNumber = min(1<<44, math.MaxInt>>opBits)

// An ID names an operation. The zero ID names none.
type ID struct {
	Replica uint64 `scrub:"id"` // random, never 0, and never used by two processes
	Counter int
}

// Add returns the id of the nth operation after id.
func (id ID) Add(n int) ID { return ID{id.Replica, id.Counter + n} }

// Compare orders ids by replica, then counter.
func (id ID) Compare(other ID) int {
	return cmp.Or(cmp.Compare(id.Replica, other.Replica), cmp.Compare(id.Counter, other.Counter))
}

// A Vector names a set of operations: the first so many of each replica.
type Vector map[uint64]int

// Has reports whether the set holds an operation.
func (v Vector) Has(id ID) bool { return id.Counter < v[id.Replica] }

// Add takes in a change's operations, unless they would leave a gap.
func (v Vector) Add(c *Change) {
	if have := v[c.ID.Replica]; c.ID.Counter <= have {
		v[c.ID.Replica] = max(have, c.ID.Counter+c.Len())
	}
}

// Covers reports whether v holds every operation of other.
func (v Vector) Covers(other Vector) bool {
	for replica, n := range other {
		if v[replica] < n {
			return false
		}
	}
	return true
}

// Select returns the parts of changes that v holds, in their order.
func (v Vector) Select(changes []Change) (parts []Change) {
	for _, c := range changes {
		if n := v[c.ID.Replica] - c.ID.Counter; n > 0 {
			parts = append(parts, c.before(n))
		}
	}
	return parts
}

// An Author is a person. The id lasts across processes; the name is only a claim.
type Author struct {
	ID   uint64 `scrub:"id"`
	Name string `scrub:"words"`
}

// Meta is what a change says about itself. None of it affects the merge.
type Meta struct {
	Author Author
	Time   int64 // seconds since 1970
	Step   ID    // the first operation of its undo step, as Replica.Next gave it then
	Undoes ID    // the step that it undoes, if any
}

// A Change is a sequence of operations with consecutive ids. The first has the
// given parents, and each later one has the one before.
type Change struct {
	ID      ID
	Parents []ID
	Meta
	Ops []Op
}

// Kind tells what an Op does.
type Kind uint8

// The kinds of Op. Their numbers are stored.
const (
	Insert    Kind = iota // Text goes in at Pos, with Props
	Delete                // [Pos, Pos+Len) goes, first byte first
	Backspace             // [Pos, Pos+Len) goes, last byte first
	Format                // Mark is applied; Len is 1
	Copy                  // bytes [From, From+Len) of the base go in at Pos, with no properties
	kinds
)

// An Op is a run of Len operations.
type Op struct {
	Kind     Kind
	Pos, Len int
	Text     string      `scrub:"owner"`
	Props    piece.Props `scrub:"owner"`
	From     int
	Mark     *Mark
}

// A Mark sets a property on everything between two anchors.
type Mark struct {
	Start, End Anchor
	Key, Value string `scrub:"owner"`
}

// An Anchor is a place just before or just after the byte at Pos, and stays
// with that byte. The start of the text is after the byte at -1.
type Anchor struct {
	Pos   int
	After bool
}

// Growth returns by how much op lengthens a text that it fits.
func (op *Op) Growth() int {
	switch op.Kind {
	case Insert, Copy:
		return op.Len
	case Delete, Backspace:
		return -op.Len
	}
	return 0
}

// slice returns the operations [from, to) of a run.
func (op Op) slice(from, to int) Op {
	switch op.Kind {
	case Insert:
		op.Pos, op.Text = op.Pos+from, op.Text[from:to]
	case Copy:
		op.Pos, op.From = op.Pos+from, op.From+from
	case Backspace:
		op.Pos += op.Len - to
		if to-from == 1 {
			op.Kind = Delete // one byte has no direction, and must compare equal
		}
	}
	op.Len = to - from
	return op
}

func (op *Op) valid() bool {
	inRange := func(n, least int) bool { return least <= n && n < maxNumber }
	// A field that the kind does not use must be empty, as it is once decoded.
	if op.Kind != Insert && (op.Text != "" || op.Props != piece.Props{}) || op.Kind != Copy && op.From != 0 {
		return false
	}
	if op.Kind == Format {
		m := op.Mark
		return op.Pos == 0 && op.Len == 1 && m != nil && m.Key != "" && inRange(m.Start.Pos, -1) && inRange(m.End.Pos, -1)
	}
	return op.Kind < kinds && op.Mark == nil && inRange(op.Pos, 0) && inRange(op.Len, 1) && inRange(op.From, 0) &&
		max(op.Pos, op.From)+op.Len <= maxNumber && // so that any part of it is valid too
		(op.Kind != Insert || op.Len == len(op.Text))
}

// Len returns the number of operations.
func (c *Change) Len() (n int) {
	for i := range c.Ops {
		n += c.Ops[i].Len
	}
	return n
}

// Check returns ErrDamaged if c is malformed.
func (c *Change) Check() error {
	next := c.ID.Counter
	ok := c.ID.Replica != 0 && 0 <= next && next < maxNumber && len(c.Ops) > 0
	for _, p := range c.Parents {
		ok = ok && p.Replica != 0 && p.Counter >= 0 && (p.Replica != c.ID.Replica || p.Counter < c.ID.Counter)
	}
	for i := 0; ok && i < len(c.Ops); i++ {
		next += c.Ops[i].Len
		ok = c.Ops[i].valid() && next < maxNumber
	}
	if !ok {
		return fmt.Errorf("malformed change %x:%d: %w", c.ID.Replica, c.ID.Counter, ErrDamaged)
	}
	return nil
}

// After returns c without its first n operations, which must leave some.
func (c Change) After(n int) Change {
	if n <= 0 {
		return c
	}
	c.ID, c.Parents = c.ID.Add(n), []ID{c.ID.Add(n - 1)}
	for n >= c.Ops[0].Len {
		n, c.Ops = n-c.Ops[0].Len, c.Ops[1:]
	}
	c.Ops = append([]Op{c.Ops[0].slice(n, c.Ops[0].Len)}, c.Ops[1:]...)
	return c
}

// before returns at most the first n operations of c. There must be some.
func (c Change) before(n int) Change {
	for i, op := range c.Ops {
		if n < op.Len {
			c.Ops = c.Ops[:i:i]
			if n > 0 {
				c.Ops = append(c.Ops, op.slice(0, n))
			}
			break
		}
		n -= op.Len
	}
	return c
}

// followsOwn reports whether c's one parent is its replica's operation before.
func (c *Change) followsOwn() bool { return len(c.Parents) == 1 && c.Parents[0] == c.ID.Add(-1) }
