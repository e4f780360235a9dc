package store

import (
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// importChange journals another program's change to the file. It refuses if another
// window has saved or imported a version that the document does not know.
func (s *Store) importChange(i document.Import) document.Event {
	if i.Replica != s.replica {
		return document.Event{} // the document has been reopened since it asked
	}
	var answer *filesync.Imported
	e := s.update(func(tx *journal.Tx, e *document.Event) error {
		answer = s.journal.enqueueImport(i)
		if answer.Refused {
			return nil
		}
		return s.journal.flush(tx, e.Journal)
	})
	if e.Reopened != nil {
		return e
	}
	if answer == nil { // the journal has failed, which must not stop the merge
		answer = s.journal.enqueueImport(i)
	}
	if len(s.journal.backlog.Records) > 0 && !answer.Refused {
		s.journal.spoolBacklog(nil)
	}
	e.Imported = answer
	return e
}

// enqueueImport accepts or refuses an import. It puts an accepted one in the
// backlog, where it stays if the journal cannot be written.
func (j *journalSide) enqueueImport(i document.Import) *filesync.Imported {
	if j.generations.finished > i.After {
		return &filesync.Imported{Refused: true, Generation: j.generations.finished}
	}
	i.Saved.Generation = max(i.After, j.generations.started) + 1
	if i.Changes != nil {
		j.backlog.Records = append(j.backlog.Records, record.Record{Kind: record.ChangesKind, Data: i.Changes})
	}
	j.backlog.Records = append(j.backlog.Records, i.Saved.Record())
	j.generations.set(i.Saved.Generation)
	return &filesync.Imported{Generation: i.Saved.Generation}
}
