package store

import (
	"context"
	"slices"
	"strings"
	"sync"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// A text longer than this takes too long to compress for the first keys to wait.
// Their commit has a partial Base, which names the file by its hash.
const longBase = 1 << 20

// A baseState says how much of a history's Base is in the journal. The first
// commit ends baseAbsent. A save or CompleteBase ends basePartial.
type baseState int

const (
	baseStored  baseState = iota // there is nothing left to write
	baseAbsent                   // the journal has nothing of this history
	basePartial                  // the journal has a Base that only names the file
)

// An initialBase is the Base of a history that starts from the file. It holds the
// file's text until the journal has all of it.
type initialBase struct {
	state   baseState
	opening document.Opening
	records func() ([]record.Record, error) // the Base and its Saved; made once, on any goroutine
	started bool                            // a baseTask is under way
}

func newInitialBase(state baseState, o document.Opening) initialBase {
	o.Journal = document.JournalNews{}
	records := sync.OnceValues(func() ([]record.Record, error) { return document.FirstRecords(o) })
	return initialBase{state: state, opening: o, records: records}
}

// isBaseOf reports whether a file is the one that originAt started a history from.
func isBaseOf(disk record.Disk, origin record.Origin) bool {
	return len(disk.Hash) > 32 && strings.HasPrefix(origin.ID, disk.Hash[:32]+"-")
}

// recordsBefore returns what must be committed ahead of next.
func (b *initialBase) recordsBefore(next []record.Record) ([]record.Record, error) {
	// After a save the file has other text, so a partial Base would name nothing.
	saving := record.Index(next, record.SavedKind) >= 0
	switch {
	case b.state == basePartial && saving:
		return b.whole()
	case b.state != baseAbsent:
		return nil, nil
	case len(b.opening.Disk.Data) > longBase && b.opening.Path != "" && !saving:
		return document.PartialFirstRecords(b.opening)
	}
	records, err := b.records()
	return slices.Clone(records), err
}

// whole returns just the Base record, with its text.
func (b *initialBase) whole() ([]record.Record, error) {
	records, err := b.records()
	if err != nil {
		return nil, err
	}
	return []record.Record{records[0]}, nil
}

// noteStored records that the journal has this Base, which may be partial.
func (b *initialBase) noteStored(base record.Record) {
	switch {
	case !base.Partial:
		*b = initialBase{}
	case b.state == baseAbsent:
		b.state = basePartial
	}
}

// A baseTask compresses a long text, and then completes a partial Base with it.
type baseTask struct {
	store    *Store
	compress func() ([]record.Record, error)
}

// Run implements Task. If it fails, Finish gets the same error.
func (t baseTask) Run(context.Context, func(int64)) { _, _ = t.compress() }

// Finish implements Task.
func (t baseTask) Finish() document.Event { return t.store.CompleteBase() }

// StartCompleteBase returns CompleteBase as a Task. It returns nil if the
// journal's Base is not partial, or if such a task is already under way.
func (s *Store) StartCompleteBase() Task {
	b := &s.journal.base
	if b.state != basePartial || b.started {
		return nil
	}
	b.started = true
	return baseTask{s, b.records}
}

// CompleteBase gives the journal the text that a partial Base only names. Until
// this is called, or the file is saved, a long first text is not in the journal.
func (s *Store) CompleteBase() document.Event {
	if s.journal.base.state != basePartial {
		return document.Event{}
	}
	s.journal.base.started = false // so that it can be tried again after a failure
	return s.update(func(tx *journal.Tx, _ *document.Event) error { return s.journal.completeBase(tx) })
}

func (j *journalSide) completeBase(tx *journal.Tx) error {
	if j.base.state != basePartial {
		return nil
	}
	base, err := j.base.whole()
	if err != nil {
		return err
	}
	seq, err := tx.Commit(base...)
	if err == nil {
		j.seq, j.base = seq, initialBase{}
	}
	return err
}
