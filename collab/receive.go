package collab

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"quire/piece"
	"quire/undo"
)

const maxLog = 1 << (bits.UintSize - 4)

// ErrNoHistory is the error for work that reaches behind the checkpoint that a
// replica was opened from. See [Replica.Recall].
var ErrNoHistory = errors.New("the history before the checkpoint is needed")

// Export returns the operations that another replica lacks, given that one's
// Vector, as bytes for its Import. With nil it returns them all.
func (r *Replica) Export(since undo.Vector) ([]byte, error) {
	if !since.Covers(r.log.Floor()) {
		return nil, ErrNoHistory
	}
	return undo.Encode(r.log.Since(since)), nil
}

// Import merges what another replica exported. Damaged bytes change nothing.
func (r *Replica) Import(data []byte) error {
	if r.graph.length == 0 && r.Waiting() == 0 && r.follow == nil && r.importWhole(data) {
		return nil
	}
	changes, err := undo.Decode(data)
	if err != nil {
		return err
	}
	return r.Receive(changes...)
}

// importWhole is Import for a replica that has no log and no follower. Nobody sees
// the steps, so it merges each change as it is read, into a draft. At any fault
// it puts the replica back as it was, and reports false.
func (r *Replica) importWhole(data []byte) bool {
	before := r.Checkpoint()
	r.draft = draftOf(before.Text)
	err := r.log.Feed(data, r.take)
	r.endDraft()
	if err != nil {
		r.table, r.history, r.pending = piece.NewTable(before.Text), historyFrom(before.Version, before.Text.Len()), pending{}
	}
	return err == nil
}

// Receive merges changes, in any order and however often each comes. One whose
// parents are missing waits for them. If any is malformed or conflicts with the
// log, none is merged. If two of them conflict, merging stops at the second.
func (r *Replica) Receive(changes ...undo.Change) error {
	for i := range changes {
		if err := r.check(&changes[i]); err != nil {
			return err
		}
	}
	if r.follow == nil && len(changes) > 16+r.table.Len()/256 { // enough to pay for copying the text
		r.draft = draftOf(r.Text())
		defer r.endDraft()
	}
	for i := range changes {
		if err := r.take(&changes[i]); err != nil {
			return err
		}
	}
	r.shed()
	return nil
}

// take admits a change, and those that waited for it.
func (r *Replica) take(c *undo.Change) error {
	if err := r.admit(c); err != nil || r.count == 0 {
		return err
	}
	return r.wake(c.ID.Replica)
}

// Waiting returns the number of changes that were received and not yet merged.
func (r *Replica) Waiting() int { return r.count + len(r.stranded) }

func (r *Replica) check(c *undo.Change) error {
	if err := c.Check(); err != nil {
		return err
	}
	if _, err := r.checkCopies(c); err != nil {
		return err
	}
	if c.ID.Counter < r.log.Next(c.ID.Replica) {
		return r.log.Compare(*c)
	}
	return nil
}

// checkCopies reports whether c must wait for a Recall to bring the base.
func (r *Replica) checkCopies(c *undo.Change) (needsBase bool, err error) {
	for i := range c.Ops {
		switch op := &c.Ops[i]; {
		case op.Kind != undo.Copy:
		case r.base == nil:
			return true, nil
		case op.From+op.Len > r.base.Len():
			return false, fmt.Errorf("a copy from outside the base: %w", undo.ErrDamaged)
		}
	}
	return false, nil
}

// admit applies what is new in a change, or sets it aside.
func (r *Replica) admit(c *undo.Change) error {
	held := r.log.Next(c.ID.Replica) - c.ID.Counter
	switch {
	case held < 0:
		return r.wait(c, c.ID.Add(-1))
	case r.graph.length > maxLog:
		return fmt.Errorf("too many operations: %w", undo.ErrDamaged)
	case held > 0:
		if err := r.log.Compare(*c); err != nil { // again, as the log may have grown since check
			return err
		}
		r.log.Credit(c)
		if held >= c.Len() {
			return nil
		}
		rest := c.After(held)
		c = &rest
	}
	needsBase, err := r.checkCopies(c) // the base may have come while c waited
	if err != nil {
		return err
	}
	if !needsBase && len(c.Parents) == 1 && len(r.graph.heads) == 1 && c.Parents[0] == r.latest {
		r.applyInOrder(c) // as most are, with no search
		return nil
	}
	var state readiness
	r.parents, state = r.resolve(r.parents[:0], c.Parents)
	switch {
	case state == early:
		missing := slices.IndexFunc(c.Parents, func(id undo.ID) bool { return id.Counter >= r.log.Next(id.Replica) })
		return r.wait(c, c.Parents[missing])
	case state == stranded || needsBase:
		if r.Waiting() >= maxWaiting {
			return fmt.Errorf("%d changes wait: %w", r.Waiting(), ErrNoHistory)
		}
		r.stranded = append(r.stranded, owned(*c))
	default:
		r.apply(c, r.parents)
	}
	return nil
}

type readiness int

const (
	ready    readiness = iota
	early              // it names an operation that has not come
	stranded           // it has not seen all of the floor
)

// resolve appends a version to buf, in the graph's form.
func (r *Replica) resolve(buf []int, heads []undo.ID) ([]int, readiness) {
	for _, id := range heads {
		if index, ok := r.log.Index(id); ok {
			buf = append(buf, index)
		} else if !r.log.Floor().Has(id) {
			return buf, early
		}
	}
	if len(buf) == 0 && slices.ContainsFunc(r.floorHeads, func(id undo.ID) bool { return !slices.Contains(heads, id) }) {
		return buf, stranded
	}
	slices.Sort(buf)
	return slices.Compact(buf), ready
}
