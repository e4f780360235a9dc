// Package store does a document's work on its journal and its file. It starts
// no goroutine and reaches the disk only through interfaces, so the same code
// runs in the editor and in a simulation.
//
// Its state is how much of each the document has been told: the journal up to
// one record, and one version of the file. Every turn at the journal first
// reads what other windows wrote, and the file is looked at only during such a
// turn. So a document always hears of a save before it sees the saved file.
package store

import (
	"slices"
	"time"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/undo"
)

// Env is the world that a keeper works in.
type Env struct {
	FS       textfile.FS
	StateDir string
	Journal  func(journal.Folder) *journal.Journal
	Author   undo.Author
	Random   func() uint64
	Now      func() time.Time
}

// A Store serves one document. Only Prepare, and the jobs that CopyBase and
// BaseWork return, may run beside its other methods.
type Store struct {
	env     Env
	request document.Request
	place   journal.Folder // "" if the document is private
	journal *journal.Journal

	origin  string
	header  record.Origin // of which that is the id
	unborn  *firstBase    // while the journal has nothing
	owed    *firstBase    // while its Base is partial
	loss    journal.Loss  // that the document has not been told of
	seq     uint64
	theirs  uint64          // the last changes that another window wrote
	backlog document.Commit // what the journal has refused so far
	parcels parcels
	link    record.Link
	latest  int    // the highest generation of a saved version in the journal
	settled int    // the same, of those that are not pending
	replica uint64 // of the last Opening

	fileView
}

// Link returns where the document is shared.
func (k *Store) Link() record.Link { return k.link }

// Path returns the document's file, or "".
func (k *Store) Path() string { return k.request.Path }

// JournalFolder returns where its journal is, or "" if it has none on disk.
func (k *Store) JournalFolder() journal.Folder { return k.place }

// Close lets go of the journal and the file. What the journal has refused is left
// beside it.
func (k *Store) Close() {
	if left := k.backlog.Records; len(left) > 0 && !slices.ContainsFunc(left, record.Discards) {
		k.leave(nil)
	}
	_ = k.journal.Close() // nothing is written by closing
	k.closeFiles()
}

// A task is the work of one turn at the journal. It adds what it finds to the event.
type task func(*journal.Tx, *document.Event) error

// turn takes a turn at the journal. Work is left out if the journal has moved
// on to another history, and the event then reopens the document.
func (k *Store) turn(work task) document.Event { return k.turnIn(k.journal.Locked, work) }

// view is a turn that writes nothing, and whose work may run twice.
func (k *Store) view(work task) document.Event { return k.turnIn(k.journal.View, work) }

func (k *Store) turnIn(lock func(func(*journal.Tx) error) error, work task) document.Event {
	e := document.Event{Journal: &document.JournalNews{}}
	moved := false
	err := lock(func(tx *journal.Tx) (err error) {
		e = document.Event{Journal: &document.JournalNews{}} // only a view's last run counts
		moved, err = k.readNews(tx, e.Journal)
		if moved || err != nil {
			return err
		}
		return work(tx, &e)
	})
	if moved {
		return k.reopen() // if it fails, the next turn meets the same news, and tries again
	}
	e.Journal.Seq = k.seq
	e.Journal.Records = k.withParcels(k.label(), e.Journal.Records)
	if err != nil {
		e.Journal.Failure = err.Error()
	}
	if damage, ok := k.journal.Scavenged(); ok {
		e.Journal.Damage, k.loss = damage.SetAside, max(k.loss, journal.Rebuilt)
	}
	return e
}

// takeNews passes other windows' records on, and reports whether they start
// another history or link. It never reads past such a start: only reopening may.
func (k *Store) takeNews(records []record.Record, news *document.JournalNews) (moved bool) {
	if link, found := record.LinkIn(records); found && link != k.link {
		return true
	}
	for _, r := range records {
		switch r.Kind {
		case record.BaseKind:
			if origin, err := record.OriginOf(r.Data); err == nil && origin.ID != k.origin {
				return true
			}
			k.sawBase(r)
		case record.ChangesKind:
			k.theirs = r.Seq
		}
		k.seq = r.Seq
	}
	k.noteGenerations(records)
	if saved, found := record.SavedIn(records...); found && !saved.Pending {
		k.hash = saved.Hash
	}
	news.Records = changesAndSaves(records)
	return false
}

func (k *Store) noteGenerations(records []record.Record) {
	for i := range records {
		if saved, found := record.SavedIn(records[i]); found {
			if k.latest = max(k.latest, saved.Generation); !saved.Pending {
				k.settled = max(k.settled, saved.Generation)
			}
		}
	}
}

// Poll reads what other windows have written.
func (k *Store) Poll() document.Event {
	return k.view(func(*journal.Tx, *document.Event) error { return nil })
}

// Commit makes commits durable, as one. If that fails they go with the next.
func (k *Store) Commit(commits ...document.Commit) document.Event {
	for _, c := range commits {
		if c.Origin != k.origin {
			continue
		}
		if link, found := record.LinkIn(c.Records); found {
			k.link = link
		}
		k.noteGenerations(c.Records)
		if c.Checkpoint == nil {
			c.Checkpoint, c.Through = k.backlog.Checkpoint, k.backlog.Through
		}
		c.Records = append(k.backlog.Records, c.Records...)
		k.backlog = c
	}
	return k.turn(func(tx *journal.Tx, e *document.Event) error { return k.flush(tx, e) })
}

// flush commits the backlog, and then extra.
func (k *Store) flush(tx *journal.Tx, e *document.Event, extra ...record.Record) error {
	c := k.backlog
	if c.Number == 0 && len(c.Records)+len(extra) == 0 {
		return nil
	}
	first, err := k.firstRecords(slices.Concat(c.Records, extra))
	if err != nil {
		return err
	}
	records := slices.Concat(first, c.Records)
	if c.Checkpoint != nil {
		data, err := c.Checkpoint.Encode()
		if err != nil {
			return err
		}
		records = append(records, record.Record{Kind: record.CheckpointKind, Through: c.Through, Data: data})
	}
	records = append(records, extra...)
	// One window cannot give up edits that another still shows, or that it has not seen.
	if slices.ContainsFunc(records, record.Discards) && tx.Watched() {
		records, c.Keep = slices.DeleteFunc(records, record.Discards), true
	}
	if c.Number > 0 {
		tx.Keep(c.Keep || c.Seen < k.theirs)
	}
	seq, err := tx.Commit(records...)
	if err != nil {
		if saves := changesAndSaves(extra); len(saves) > 0 {
			k.leave(saves)
		}
		return err
	}
	k.seq, k.backlog, k.parcels.saves = seq, document.Commit{}, nil
	if len(first) > 0 {
		k.sawBase(first[0])
	}
	e.Journal.Committed = max(e.Journal.Committed, c.Number)
	if c.Through > 0 {
		_ = tx.Pack(c.Through, record.JoinChanges) // it only saves space
	}
	return nil
}

// Recall reads the whole history.
func (k *Store) Recall() document.Event {
	turn := k.view
	if k.backlog.Number > 0 || len(k.backlog.Records) > 0 {
		turn = k.turn
	}
	e := turn(func(tx *journal.Tx, e *document.Event) error {
		if err := k.flush(tx, e); err != nil {
			e.Journal.Failure = err.Error() // what was committed before can still be read
		}
		records, err := k.history(tx)
		if err == nil {
			e.History = &document.HistoryNews{Records: append(records, k.changesInParcels()...)}
		}
		return err
	})
	if e.History == nil && e.Reopened == nil {
		e.History = &document.HistoryNews{Failure: e.Journal.Failure}
	}
	return e
}
