// Package store does a document's work on its journal and its file. It starts
// no goroutine and reaches the disk only through interfaces, so the same code
// runs in the editor and in a simulation.
//
// Its state is how much the document has been told, in three parts:
//
//   - journalSide: the journal up to one record, and the commits that the
//     journal has refused so far. It includes a spool, for records that others
//     must see while the journal is locked.
//   - fileSide: one version of the file, and the files that are kept open.
//   - reviewSide: the records of its threads, up to one.
//
// A save under way is a [Task] that the caller holds. The Store has no note of it.
//
// The invariants are:
//
//   - Every transaction first reads what other windows wrote, and the file is
//     checked only inside one. So a document always hears of a save before it
//     sees the saved file.
//   - A commit that fails is kept, and is written with the next one.
//   - A journal that fails never stops an open, a save or an import.
package store

import (
	"time"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/undo"
)

// Env is all that a Store uses of the outside world.
type Env struct {
	FS       textfile.FS
	StateDir string
	Journal  func(journal.Folder) *journal.Journal
	Table    func(journal.Folder) journal.Table // if set, opens the one for threads
	Device   func() uint64                      // if set, returns this machine's tag, for a shared document
	Member   func(path string) Member           // if set, finds a file in the shared folders
	Author   undo.Author
	Random   func() uint64
	Now      func() time.Time
	Watching bool // the caller saw the file change, and did not just find it changed
}

// A Store serves one document. It is not safe for concurrent use.
type Store struct {
	env      Env
	private  bool   // the user asked for no journal on disk
	readOnly bool   // the user asked for that
	replica  uint64 // of the last Opening

	journal    journalSide
	file       fileSide
	review     reviewSide
	member     Member // nil for a single file
	root       string // of the member's folder
	memberLink record.Link
	gone       bool   // it is a member no longer
	toldPath   string // the path that the document has

	huge *hugeBase // nil unless the history starts from a huge file
}

// Link returns where the document is shared.
func (s *Store) Link() record.Link { return s.journal.link }

// Path returns the document's file, or "".
func (s *Store) Path() string { return s.file.path }

// JournalFolder returns where its journal is, or "" if it has none on disk.
func (s *Store) JournalFolder() journal.Folder { return s.journal.folder }

// Close closes the journal and the file. It spools what the journal has refused.
func (s *Store) Close() {
	s.review.close()
	s.journal.close()
	s.file.close()
}

// A txFunc is the work of one transaction. It adds what it finds to the event.
type txFunc func(*journal.Tx, *document.Event) error

// update runs a transaction that may write. If the journal now has another
// history or link, work does not run, and the event reopens the document.
func (s *Store) update(work txFunc) document.Event { return s.transact(s.journal.handle.Locked, work) }

// view is update for work that writes nothing. The work may run twice.
func (s *Store) view(work txFunc) document.Event { return s.transact(s.journal.handle.View, work) }

func (s *Store) transact(lock func(func(*journal.Tx) error) error, work txFunc) document.Event {
	e := document.Event{Journal: &document.JournalNews{}}
	superseded := false
	err := lock(func(tx *journal.Tx) (err error) {
		e = document.Event{Journal: &document.JournalNews{}} // only a view's last run counts
		superseded, err = s.checkPlace()
		if !superseded && err == nil {
			superseded, err = s.journal.readNews(tx, e.Journal)
		}
		if superseded || err != nil {
			return err
		}
		s.file.noteSaves(e.Journal.Records)
		if e.Journal.Loss != nil {
			s.checkHugeCopy()
		}
		return work(tx, &e)
	})
	if superseded {
		return s.reopen() // if this fails, the next transaction reads the same news and tries again
	}
	s.journal.completeNews(e.Journal, err)
	if s.file.path != s.toldPath {
		e.Moved, s.toldPath = &document.Moved{Path: s.file.path, Folder: s.root}, s.file.path
	}
	return e
}

// Poll reads what other windows have written.
func (s *Store) Poll() document.Event {
	return s.view(func(*journal.Tx, *document.Event) error { return nil })
}

// Commit makes commits durable, all together. If that fails, they are written
// with the next commit.
func (s *Store) Commit(commits ...document.Commit) document.Event {
	for _, c := range commits {
		s.journal.enqueue(c)
	}
	return s.update(func(tx *journal.Tx, e *document.Event) error { return s.journal.flush(tx, e.Journal) })
}

// Recall reads the whole history.
func (s *Store) Recall() document.Event {
	transact := s.view
	if s.journal.hasBacklog() {
		transact = s.update
	}
	e := transact(func(tx *journal.Tx, e *document.Event) error {
		if err := s.journal.flush(tx, e.Journal); err != nil {
			e.Journal.Failure = err.Error() // what was committed before can still be read
		}
		records, err := s.journal.history(tx)
		if err == nil {
			e.History = &document.HistoryNews{Records: records}
		}
		return err
	})
	if e.History == nil && e.Reopened == nil {
		e.History = &document.HistoryNews{Failure: e.Journal.Failure}
	}
	return e
}
