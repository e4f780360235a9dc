package store

import (
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// Import journals an outside change, unless another window has saved or imported
// since the document last heard.
func (k *Store) Import(i document.Import) document.Event {
	if i.Replica != k.replica {
		return document.Event{} // the document has been opened afresh since it asked
	}
	var answer *filesync.Imported
	decide := func() {
		if answer = (&filesync.Imported{Refused: k.settled > i.After, Generation: k.settled}); answer.Refused {
			return
		}
		// In the backlog, they outlast a journal that refuses them.
		i.Saved.Generation = max(i.After, k.latest) + 1
		if i.Changes != nil {
			k.backlog.Records = append(k.backlog.Records, record.Record{Kind: record.ChangesKind, Data: i.Changes})
		}
		k.backlog.Records = append(k.backlog.Records, i.Saved.Record())
		k.latest, k.settled, answer.Generation = i.Saved.Generation, i.Saved.Generation, i.Saved.Generation
	}
	e := k.turn(func(tx *journal.Tx, e *document.Event) error {
		if decide(); answer.Refused {
			return nil
		}
		return k.flush(tx, e)
	})
	if e.Reopened != nil {
		return e
	}
	if answer == nil { // a journal that cannot be had must not stop the merge
		decide()
	}
	if len(k.backlog.Records) > 0 && !answer.Refused {
		k.leave(nil)
	}
	e.Imported = answer
	return e
}
