package workspace

import (
	"time"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/storage/store"
)

// Peek returns a document as it would open, unsaved edits and outside changes
// included, and a function to call when done with it. It sends nothing, and writes
// only to repair a journal. With history, the document has all of its past.
func (env *Workspace) Peek(path string, history bool) (*document.Document, func(), error) {
	k, o, err := store.Open(env.keeper(), document.Request{Path: path})
	if err != nil {
		return nil, nil, err
	}
	d, err := document.Open(o, time.Now())
	if err != nil {
		k.Close()
		return nil, nil, err
	}
	if history {
		d.Handle(k.Recall())
	}
	for busy := true; busy; {
		if d.File().Question().AboutChange() {
			d.Answer(filesync.Merge)
		}
		busy = false
		for _, effect := range d.Take() {
			switch e := effect.(type) {
			case document.ToRelay:
				if _, dials := e.Effect.(participant.Dial); dials {
					d.Handle(document.Event{Relay: &session.Event{Kind: session.CaughtUp}}) // with all that it will get
					busy = true
				}
			case document.Import:
				d.Handle(document.Event{Imported: &filesync.Imported{Generation: e.After + 1}})
				busy = true
			case document.Recall:
				d.Handle(k.Recall())
				busy = true
			case document.Restart: // the journal has nothing to add to the file
				k.Close()
				return (&Workspace{Name: env.Name}).Peek(path, history)
			}
		}
	}
	return d, k.Close, nil
}
