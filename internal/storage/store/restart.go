package store

import (
	"fmt"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// Restart drops the history, and opens the file again. If another window has just
// written records that this one has not seen, it keeps the history and only reopens.
func (s *Store) Restart() document.Event {
	s.file.piped = nil
	if s.journal.base.state != baseAbsent {
		dropped := false
		e := s.update(func(tx *journal.Tx, e *document.Event) error {
			if len(e.Journal.Records) > 0 {
				return nil
			}
			err := s.dropHistory(tx) // if this fails, the next commit fails too, and reports it
			dropped = err == nil
			return err
		})
		if e.Reopened != nil {
			return e
		}
		if dropped {
			s.removeHugeCopy(s.journal.origin.ID)
		}
	}
	was := s.huge
	e := s.reopen()
	if e.Reopened != nil && was != nil && s.huge != nil && s.huge.file.Extends(was.file) {
		e.Reopened.Grown = document.GrowthOf(s.huge.file, was.file.Size(), s.huge.file.Size())
	}
	return e
}

// dropHistory empties the journal. Other windows would not notice an empty journal,
// and would keep adding to the old history. So if there are any, it also writes
// the Base of the next history.
func (s *Store) dropHistory(tx *journal.Tx) error {
	if !tx.OpenElsewhere() {
		return reset(tx)
	}
	disk, err := s.file.read()
	if err != nil {
		return err
	}
	origin := s.originAt(disk)
	origin.ID += fmt.Sprintf("-%d", s.journal.seq) // the old history may have started from the same file
	first, err := document.FirstRecords(document.Opening{Path: s.file.path, Disk: disk, Origin: origin})
	if err != nil {
		return err
	}
	return reset(tx, first...)
}

// reset replaces the journal by records that hold nothing unsaved.
func reset(tx *journal.Tx, records ...record.Record) error {
	tx.Keep(false)
	_, err := tx.Reset(records...)
	return err
}
