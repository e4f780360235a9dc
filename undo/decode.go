package undo

import (
	"bytes"
	"fmt"
	"slices"
	"unsafe"
)

type decoder struct {
	columns  [changeColumns]column
	replicas []*prediction
	last     *prediction
	time     int64

	flags []byte // of each change

	// The changes' slices are cut from these, to spare allocations. If the
	// changes are not kept, each is cut from the start.
	ops  []Op
	ids  []ID
	kept bool
}

func (d *decoder) open(data []byte) error {
	if err := unpack(tagChanges, data, d.columns[:]); err != nil {
		return err
	}
	d.flags = d.columns[colFlags].take(len(d.columns[colFlags].data))
	if len(d.flags) > len(d.columns[colOps].data) {
		return fmt.Errorf("more changes than operations: %w", ErrDamaged)
	}
	return nil
}

// Decode reads what Encode wrote. Every change that it returns passes Check.
// It fails with ErrDamaged or ErrNewer.
func Decode(data []byte) ([]Change, error) {
	d := decoder{kept: true}
	if err := d.open(data); err != nil {
		return nil, err
	}
	changes := make([]Change, len(d.flags))
	d.ops = make([]Op, countNumbers(d.columns[colOps].data))
	d.ids = make([]ID, len(d.flags)+len(d.columns[colParents].data)/2)
	for i := range changes {
		if err := d.change(&changes[i], d.flags[i]); err != nil {
			return nil, err
		}
	}
	if err := finish(d.columns[:]); err != nil {
		return nil, err
	}
	return changes, nil
}

// Feed is [Decode] for a long history that is meant for this log. It makes room,
// and hands each change to add, which may append it and must not keep its slices.
// It stops at the first error, so damage may come to light after some were added.
func (l *Log) Feed(data []byte, add func(*Change) error) error {
	var d decoder
	if err := d.open(data); err != nil {
		return err
	}
	l.entries = slices.Grow(l.entries, len(d.flags))
	l.parents = slices.Grow(l.parents, len(d.columns[colParents].data)/2)
	places := d.columns[colPlaces].data // a zero mostly goes on with the run before
	l.runs = slices.Grow(l.runs, len(places)-bytes.Count(places, []byte{0}))
	l.text.Grow(len(d.columns[colText].data))
	var c Change
	for _, flags := range d.flags {
		if err := d.change(&c, flags); err != nil {
			return err
		}
		if err := add(&c); err != nil {
			return err
		}
	}
	return finish(d.columns[:])
}

// cut returns room for n values. Unless they are kept, the next cut reuses it.
func cut[T Op | ID](from *[]T, n int, kept bool) []T {
	if n > len(*from) {
		*from = make([]T, n)
	}
	room := (*from)[:n:n]
	if kept {
		*from = (*from)[n:]
	}
	return room
}

func countNumbers(data []byte) (n int) {
	for _, b := range data {
		n += int(^b >> 7)
	}
	return n
}

// view returns bytes that nothing will write again as a string, with no copy.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

func (d *decoder) replica(col int) *prediction {
	n := d.columns[col].number(len(d.replicas))
	if n == len(d.replicas) {
		d.replicas = append(d.replicas, &prediction{next: ID{Replica: d.columns[colNames].fixed()}})
		// Only a name that is really there may cost memory.
		d.columns[col].bad = d.columns[col].bad || d.columns[colNames].bad
	}
	return d.replicas[n]
}

func (d *decoder) id(col int) ID {
	p := d.replica(col)
	return p.next.Add(-1 - d.columns[col].signed())
}

func (d *decoder) change(c *Change, flags byte) error {
	if flags&otherReplica != 0 || d.last == nil {
		d.last = d.replica(colIDs)
	}
	p := d.last
	if flags&otherCounter != 0 {
		p.next.Counter += d.columns[colIDs].signed()
	}
	c.ID = p.next
	d.parents(c, flags)
	if flags&otherTime != 0 {
		d.time += int64(d.columns[colTimes].signed())
	}
	if flags&startsStep != 0 {
		p.step = c.ID
	} else if flags&otherStep != 0 {
		p.step = d.id(colIDs)
	}
	c.Undoes = ID{}
	if flags&undoesStep != 0 {
		c.Undoes = d.id(colIDs)
	}
	if flags&otherAuthor != 0 {
		p.author = Author{d.columns[colNames].fixed(), d.columns[colNames].string()}
	}
	c.Time, c.Step, c.Author = d.time, p.step, p.author
	c.Ops = cut(&d.ops, d.columns[colCounts].number(len(d.columns[colOps].data)), d.kept)
	for i := range c.Ops {
		d.op(&c.Ops[i], p)
		if c.Ops[i].Kind >= kinds {
			return fmt.Errorf("an operation of kind %d was %w", c.Ops[i].Kind, ErrNewer)
		}
	}
	if d.columns[colIDs].bad || d.columns[colParents].bad {
		return fmt.Errorf("unreadable ids: %w", ErrDamaged)
	}
	return c.Check()
}

func (d *decoder) parents(c *Change, flags byte) {
	column := &d.columns[colParents]
	if flags&otherParents == 0 {
		c.Parents = cut(&d.ids, 1, d.kept)
		c.Parents[0] = c.ID.Add(-1)
		return
	}
	c.Parents = nil
	if n := column.number(len(column.data) / 2); n > 0 {
		c.Parents = cut(&d.ids, n, d.kept)
	}
	for i := 0; i < len(c.Parents) && !column.bad; i++ {
		c.Parents[i] = d.id(colParents)
	}
}

func (d *decoder) op(op *Op, p *prediction) {
	head, names, places := d.columns[colOps].number(maxNumber<<opBits), &d.columns[colNames], &d.columns[colPlaces]
	*op = Op{Kind: Kind(head & (otherProps - 1)), Len: head >> opBits}
	p.next.Counter += op.Len
	switch op.Kind {
	case Format:
		op.Mark = &Mark{Key: names.string(), Value: names.string()}
		for _, a := range []*Anchor{&op.Mark.Start, &op.Mark.End} {
			n := places.number(2 * maxNumber)
			*a = Anchor{n/2 - 1, n%2 == 1}
		}
		return
	case Insert:
		if head&otherProps != 0 {
			p.props = names.props()
		}
		op.Text, op.Props = view(d.columns[colText].take(op.Len)), p.props
	case Copy:
		op.From = places.number(maxNumber)
	}
	op.Pos = p.cursor + places.signed() + min(op.Growth(), 0)
	p.moveCursor(op)
}
