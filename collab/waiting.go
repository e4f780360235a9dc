package collab

import (
	"cmp"
	"fmt"
	"slices"

	"quire/undo"
)

const maxWaiting = 1 << 18

// pending holds the changes that cannot be applied yet.
type pending struct {
	waiting  map[uint64]waiters // by the replica that they wait for
	count    int
	arrivals int
	stranded []undo.Change // concurrent with the floor, or in need of the base
}

type waiter struct {
	counter, arrival int
	change           undo.Change
}

func (w *waiter) before(other *waiter) bool {
	return cmp.Or(cmp.Compare(w.counter, other.counter), cmp.Compare(w.arrival, other.arrival)) < 0
}

// waiters is a binary heap, soonest first and then in order of arrival. A sorted list
// would take quadratic time for changes that come backwards.
type waiters []*waiter

func (h waiters) with(w *waiter) waiters {
	h = append(h, w)
	for i := len(h) - 1; i > 0 && w.before(h[(i-1)/2]); i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], w
	}
	return h
}

func (h waiters) withoutFirst() waiters {
	n := len(h) - 1
	h[0], h[n] = h[n], nil
	for i, kid := 0, 1; kid < n; i, kid = kid, 2*kid+1 {
		if kid+1 < n && h[kid+1].before(h[kid]) {
			kid++
		}
		if h[i].before(h[kid]) {
			break
		}
		h[i], h[kid] = h[kid], h[i]
	}
	return h[:n]
}

func (r *Replica) wait(c *undo.Change, missing undo.ID) error {
	if r.count >= maxWaiting {
		return fmt.Errorf("%d changes wait for parents that never came: %w", r.count, undo.ErrDamaged)
	}
	if r.waiting == nil {
		r.waiting = map[uint64]waiters{}
	}
	r.count, r.arrivals = r.count+1, r.arrivals+1
	r.waiting[missing.Replica] = r.waiting[missing.Replica].with(&waiter{missing.Counter, r.arrivals, owned(*c)})
	return nil
}

// wake admits the changes that waited for a replica, and then those that
// waited for them.
func (r *Replica) wake(replica uint64) (err error) {
	for moved := []uint64{replica}; len(moved) > 0; {
		id := moved[len(moved)-1]
		list := r.waiting[id]
		if len(list) == 0 {
			delete(r.waiting, id)
		}
		if len(list) == 0 || list[0].counter >= r.log.Next(id) {
			moved = moved[:len(moved)-1]
			continue
		}
		c := list[0].change
		r.waiting[id], r.count = list.withoutFirst(), r.count-1
		err = cmp.Or(err, r.admit(&c)) // a bad one holds up no others
		if c.ID.Replica != id {
			moved = append(moved, c.ID.Replica)
		}
	}
	return err
}

// owned returns c with slices that its caller cannot write again.
func owned(c undo.Change) undo.Change {
	c.Parents, c.Ops = slices.Clone(c.Parents), slices.Clone(c.Ops)
	return c
}
