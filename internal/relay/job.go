package relay

import (
	"errors"
	"time"
)

// Job is all the work on the store that was waiting: one commit, then some reads.
// The relay has one Job out at a time, so no read sees a write before it is durable.
type Job struct {
	now    time.Time
	limits Limits
	writes []*write
	reads  []*read
}

// summary is what the relay keeps in memory of a document's head.
type summary struct {
	seq      uint64
	outgrown bool // the tail is larger than the snapshot
	closing  []byte
}

// Run does the job. It does not touch the Relay, so it may run beside it. Hand
// the job to Done whatever happens: the error is only for the operator's log.
func (j *Job) Run(store Store) error {
	failure := j.commit(store, j.writes)
	if errors.Is(failure, ErrDamaged) && len(j.writes) > 1 {
		// One damaged document must not hold up the others.
		for i := range j.writes {
			_ = j.commit(store, j.writes[i:i+1])
		}
	}
	for _, r := range j.reads {
		err := store.View(func(tx Tx) error {
			l := openLedger(tx, r.doc)
			l.read(r)
			r.summary = l.summary(j.limits)
			return l.err
		})
		if err != nil {
			r.failed, failure = true, err
		}
	}
	return failure
}

func (j *Job) commit(store Store, writes []*write) error {
	if len(writes) == 0 {
		return nil
	}
	err := store.Update(func(tx Tx) error {
		for _, w := range writes {
			l := openLedger(tx, w.doc)
			w.result = l.write(w, j.now)
			w.summary = l.summary(j.limits)
			if l.err != nil {
				return l.err
			}
		}
		return nil
	})
	if err != nil {
		for _, w := range writes {
			w.result = result{verdict: failed}
		}
	}
	return err
}

func (l *ledger) summary(limits Limits) summary {
	return summary{
		seq:      l.at.Seq,
		outgrown: l.total-l.covered > max(l.weight, uint64(limits.SnapshotAfter)),
		closing:  l.closing,
	}
}
