package relay

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"quire/collab/wire"
)

// Job is all the work on the store that was waiting: one commit, then some reads.
// The relay has one Job out at a time, so no read sees a write before it is durable.
type Job struct {
	now    time.Time
	limits Limits
	writes []*write
	reads  []*read
	sweep  bool // look for expired documents
	gap    time.Duration

	stored  int64 // the size of all documents
	counted bool  // stored has been read
	commits uint64
	failed  bool
}

// summary is what the relay keeps in memory of a document's head.
type summary struct {
	seq           uint64
	used          uint64
	needsSnapshot bool // the tail is larger than the snapshot
	closing       []byte
}

// Run does the job. It does not touch the Relay, so it may run beside it. Hand
// the job to Done whatever happens: the error is only for the operator's log.
func (j *Job) Run(store Store) error {
	var surveyed error
	if j.sweep || len(j.writes) > 0 {
		surveyed = store.View(j.readCatalog)
	}
	failure := j.commit(store, j.writes, surveyed)
	if errors.Is(failure, ErrDamaged) && len(j.writes) > 1 {
		// One damaged document must not hold up the others.
		for i := range j.writes {
			_ = j.commit(store, j.writes[i:i+1], surveyed)
		}
	}
	for _, r := range j.reads {
		err := store.View(func(tx Tx) error {
			l := openDoc(tx, r.doc)
			l.read(r)
			r.summary = l.summary(j.limits)
			return l.err
		})
		if err != nil {
			r.failed, failure = true, err
		}
	}
	failure = cmp.Or(failure, surveyed)
	j.failed = failure != nil
	return failure
}

func (j *Job) commit(store Store, writes []*write, surveyed error) error {
	if len(writes) == 0 {
		return nil
	}
	var stored int64
	err := surveyed
	if err == nil || errors.Is(err, ErrDamaged) {
		err = store.Update(func(tx Tx) (err error) {
			stored, err = j.writeAll(tx, writes)
			return err
		})
	}
	if err != nil {
		for _, w := range writes {
			w.result = result{verdict: failed}
		}
		return err
	}
	j.stored, j.counted = stored, true
	j.commits++
	return nil
}

// writeAll reads and writes each document's head once, and returns the size of all documents.
func (j *Job) writeAll(tx Tx, writes []*write) (int64, error) {
	// In one order, so that relays that share a store cannot deadlock.
	writes = slices.Clone(writes)
	slices.SortStableFunc(writes, byDocument)
	var t catalogChange
	for len(writes) > 0 {
		l := openDoc(tx, writes[0].doc)
		used := l.used
		for ; len(writes) > 0 && writes[0].doc == l.id; writes = writes[1:] {
			w, size := writes[0], l.size()
			w.result = l.write(w, j, j.stored+t.grown)
			w.summary = l.summary(j.limits)
			t.grown += l.size() - size
		}
		if l.known {
			l.put(key(headTable), l.encode())
		}
		if l.err != nil {
			return 0, l.err
		}
		if l.used != used {
			t.moves = append(t.moves, move{doc: l.id, from: used, to: l.used})
		}
	}
	return t.apply(tx)
}

func (l *docTx) summary(limits Limits) summary {
	return summary{
		seq:           l.at.Seq,
		used:          l.used,
		needsSnapshot: l.total-l.covered > max(l.snapshotSize, uint64(limits.SnapshotAfter)),
		closing:       l.closing,
	}
}

// Written returns the documents that the job writes to, so that a shared store
// can lock them all at once, in an order that cannot deadlock.
func (j *Job) Written() (docs []wire.ID) {
	for _, w := range j.writes {
		docs = append(docs, w.doc)
	}
	return docs
}
