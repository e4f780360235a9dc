package undo

import (
	"fmt"
	"unsafe"
)

type decoder struct {
	columns  [changeColumns]column
	replicas []*prediction
	last     *prediction
	time     int64

	// The changes' slices are cut from these, to spare allocations.
	ops []Op
	ids []ID
}

// Decode reads what Encode wrote. Every change that it returns passes Check.
// It fails with ErrDamaged or ErrNewer.
func Decode(data []byte) ([]Change, error) {
	var d decoder
	if err := unpack(tagChanges, data, d.columns[:]); err != nil {
		return nil, err
	}
	flags := d.columns[colFlags].take(len(d.columns[colFlags].data))
	if len(flags) > len(d.columns[colOps].data) {
		return nil, fmt.Errorf("more changes than operations: %w", ErrDamaged)
	}
	changes := make([]Change, len(flags))
	d.ops = make([]Op, countNumbers(d.columns[colOps].data))
	d.ids = make([]ID, len(flags)+len(d.columns[colParents].data)/2)
	for i := range changes {
		if err := d.change(&changes[i], flags[i]); err != nil {
			return nil, err
		}
	}
	if err := finish(d.columns[:]); err != nil {
		return nil, err
	}
	return changes, nil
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
	if flags&undoesStep != 0 {
		c.Undoes = d.id(colIDs)
	}
	if flags&otherAuthor != 0 {
		p.author = Author{d.columns[colNames].fixed(), d.columns[colNames].string()}
	}
	c.Time, c.Step, c.Author = d.time, p.step, p.author
	n := d.columns[colCounts].number(len(d.ops))
	c.Ops, d.ops = d.ops[:n:n], d.ops[n:]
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
	if flags&otherParents == 0 && len(d.ids) > 0 {
		c.Parents, d.ids = d.ids[:1:1], d.ids[1:]
		c.Parents[0] = c.ID.Add(-1)
		return
	}
	if n := column.number(len(d.ids)); n > 0 {
		c.Parents, d.ids = d.ids[:n:n], d.ids[n:]
	}
	for i := 0; i < len(c.Parents) && !column.bad; i++ {
		c.Parents[i] = d.id(colParents)
	}
}

func (d *decoder) op(op *Op, p *prediction) {
	head, names, places := d.columns[colOps].number(maxNumber<<opBits), &d.columns[colNames], &d.columns[colPlaces]
	op.Kind, op.Len = Kind(head&(otherProps-1)), head>>opBits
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
