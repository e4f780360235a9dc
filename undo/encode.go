package undo

import "quire/piece"

// The columns of encoded changes. Each value is written as its difference from
// what the changes before it predict, so that typing is mostly zeros.
const (
	colText    = iota
	colNames   // each replica, author, set of properties and mark, where first met
	colFlags   // one for each change
	colIDs     // replicas, counters, steps
	colParents // counts and ids
	colTimes
	colCounts // of each change's runs
	colOps    // length, kind, and whether the properties change
	colPlaces
	changeColumns
)

// A change's flags say which predictions fail.
const (
	otherReplica = 1 << iota // than the change before
	otherParents             // than its replica's operation before
	otherTime                // than the change before
	startsStep
	otherStep   // than its replica's change before
	otherAuthor // likewise
	otherCounter
	undoesStep
)

const (
	kindBits   = 3
	otherProps = 1 << kindBits
	opBits     = kindBits + 1
)

// A prediction is what a replica's earlier changes suggest about its next.
type prediction struct {
	next   ID
	number int // in the order that replicas were met
	author Author
	step   ID
	cursor int
	props  piece.Props
}

func (p *prediction) moveCursor(op *Op) {
	p.cursor = op.Pos + max(op.Growth(), 0)
}

type encoder struct {
	columns  [changeColumns]column
	replicas map[uint64]*prediction
	last     *prediction
	time     int64
}

// Encode returns changes, which must pass Check, in their stored form.
func Encode(changes []Change) []byte {
	e := encoder{replicas: map[uint64]*prediction{}}
	for i := range changes {
		e.change(&changes[i])
	}
	return pack(tagChanges, e.columns[:])
}

func (e *encoder) replica(col int, id uint64) *prediction {
	p := e.replicas[id]
	if p == nil {
		p = &prediction{next: ID{Replica: id}, number: len(e.replicas)}
		e.replicas[id] = p
		e.columns[colNames].putFixed(id)
	}
	e.columns[col].putNumber(p.number)
	return p
}

func (e *encoder) id(col int, id ID) {
	p := e.replica(col, id.Replica)
	e.columns[col].putSigned(p.next.Counter - 1 - id.Counter)
}

func (e *encoder) change(c *Change) {
	flags := 0
	unless := func(predicted bool, flag int) bool {
		if !predicted {
			flags |= flag
		}
		return !predicted
	}
	if unless(e.last != nil && e.last.next.Replica == c.ID.Replica, otherReplica) {
		e.last = e.replica(colIDs, c.ID.Replica)
	}
	p := e.last
	if unless(p.next == c.ID, otherCounter) {
		e.columns[colIDs].putSigned(c.ID.Counter - p.next.Counter)
		p.next = c.ID
	}
	if unless(c.followsOwn(), otherParents) {
		e.columns[colParents].putNumber(len(c.Parents))
		for _, parent := range c.Parents {
			e.id(colParents, parent)
		}
	}
	if unless(c.Time == e.time, otherTime) {
		e.columns[colTimes].putSigned(int(c.Time - e.time))
	}
	if !unless(c.Step != c.ID, startsStep) && unless(c.Step == p.step, otherStep) {
		e.id(colIDs, c.Step)
	}
	if unless(c.Undoes == ID{}, undoesStep) {
		e.id(colIDs, c.Undoes)
	}
	if unless(c.Author == p.author, otherAuthor) {
		e.columns[colNames].putFixed(c.Author.ID)
		e.columns[colNames].putString(c.Author.Name)
	}
	e.time, p.step, p.author = c.Time, c.Step, c.Author
	e.columns[colFlags].data = append(e.columns[colFlags].data, byte(flags))
	e.columns[colCounts].putNumber(len(c.Ops))
	for i := range c.Ops {
		e.op(&c.Ops[i], p)
	}
}

func (e *encoder) op(op *Op, p *prediction) {
	head, names, places := op.Len<<opBits|int(op.Kind), &e.columns[colNames], &e.columns[colPlaces]
	p.next.Counter += op.Len
	if op.Kind == Insert && op.Props != p.props {
		head, p.props = head|otherProps, op.Props
		names.putProps(op.Props)
	}
	e.columns[colOps].putNumber(head)
	switch op.Kind {
	case Format:
		names.putString(op.Mark.Key)
		names.putString(op.Mark.Value)
		for _, a := range []Anchor{op.Mark.Start, op.Mark.End} {
			side := 0
			if a.After {
				side = 1
			}
			places.putNumber(2*(a.Pos+1) + side)
		}
		return
	case Insert:
		e.columns[colText].data = append(e.columns[colText].data, op.Text...)
	case Copy:
		places.putNumber(op.From)
	}
	// A deletion is placed by its end, which is where Backspace finds the cursor.
	places.putSigned(op.Pos - min(op.Growth(), 0) - p.cursor)
	p.moveCursor(op)
}
