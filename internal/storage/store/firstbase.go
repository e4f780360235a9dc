package store

import (
	"slices"
	"strings"
	"sync"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// A longer text takes so long to compress that the first keys must not wait for
// it. Their commit has a partial Base, which names the file by its hash.
const longBase = 1 << 20

// A firstBase is the base of a history that starts from the file, until the
// journal has all of it.
type firstBase struct {
	opening document.Opening
	records func() ([]record.Record, error) // the Base and its Saved, made once, on any goroutine
	begun   bool                            // BaseWork has handed that out
}

func newFirstBase(o document.Opening) *firstBase {
	o.Journal = document.JournalNews{}
	return &firstBase{opening: o, records: sync.OnceValues(func() ([]record.Record, error) { return document.FirstRecords(o) })}
}

// isBaseOf reports whether a file is the one that originAt started a history from.
func isBaseOf(disk record.Disk, origin record.Origin) bool {
	return len(disk.Hash) > 32 && strings.HasPrefix(origin.ID, disk.Hash[:32]+"-")
}

// firstRecords returns what the journal must have ahead of some records.
func (k *Store) firstRecords(next []record.Record) ([]record.Record, error) {
	// Once a save is noted, the file may stop being the base.
	saving := slices.ContainsFunc(next, func(r record.Record) bool { return r.Kind == record.SavedKind })
	switch first := k.unborn; {
	case k.owed != nil && saving:
		return k.owed.base()
	case first == nil:
		return nil, nil
	case len(first.opening.Disk.Data) > longBase && k.request.Path != "" && !saving:
		return document.PartialFirstRecords(first.opening)
	default:
		records, err := first.records()
		return slices.Clone(records), err
	}
}

func (f *firstBase) base() ([]record.Record, error) {
	records, err := f.records()
	if err != nil {
		return nil, err
	}
	return []record.Record{records[0]}, nil
}

// sawBase notes that the journal has this history's Base, or a part of it.
func (k *Store) sawBase(base record.Record) {
	switch {
	case !base.Partial:
		k.owed = nil
	case k.unborn != nil:
		k.owed = k.unborn
	}
	k.unborn = nil
}

// BaseWork returns, once, the slow part of CompleteBase, which may run beside the
// other methods. It returns nil unless the journal's Base is partial.
func (k *Store) BaseWork() func() {
	owed := k.owed
	if owed == nil || owed.begun {
		return nil
	}
	owed.begun = true
	return func() { _, _ = owed.records() } // CompleteBase meets the same error
}

// CompleteBase gives the journal the text that a partial Base only names.
func (k *Store) CompleteBase() document.Event {
	if k.owed == nil {
		return document.Event{}
	}
	k.owed.begun = false // after a failure, it is tried again
	return k.turn(func(tx *journal.Tx, _ *document.Event) error { return k.writeBase(tx) })
}

func (k *Store) writeBase(tx *journal.Tx) error {
	if k.owed == nil {
		return nil
	}
	base, err := k.owed.base()
	if err != nil {
		return err
	}
	seq, err := tx.Commit(base...)
	if err == nil {
		k.seq, k.owed = seq, nil
	}
	return err
}

// history returns the journal's Base and Changes, with the text of a partial Base.
func (k *Store) history(tx *journal.Tx) ([]record.Record, error) {
	records, err := tx.History()
	if err != nil || k.owed == nil {
		return records, err
	}
	base, err := k.owed.base()
	return append(base, slices.DeleteFunc(records, func(r record.Record) bool { return r.Partial })...), err
}
