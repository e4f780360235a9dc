package workspace

import (
	"time"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
)

// Peek returns a document as it would open, unsaved edits and outside changes
// included, and a function to call when done with it. It sends nothing, and writes
// only to repair a journal. With history, the document has all of its past.
// Warn hears what the editor would warn of.
func (w *Workspace) Peek(path string, history bool) (*document.Document, func(), error) {
	s, o, err := w.openStore(document.Request{Path: path})
	if err != nil {
		return nil, nil, err
	}
	d, err := document.Open(o, time.Now())
	if err != nil {
		s.Close()
		return nil, nil, err
	}
	if history {
		d.Handle(s.Recall())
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
					d.Handle(document.Event{Relay: &session.Event{Kind: session.CaughtUp}}) // it will get nothing more
					busy = true
				}
			case document.Import:
				d.Handle(document.Event{Imported: &filesync.Imported{Generation: e.After + 1}})
				busy = true
			case document.Recall:
				d.Handle(s.Recall())
				busy = true
			case document.Restart: // the journal adds nothing, so read the file alone
				s.Close()
				return (&Workspace{Name: w.Name, Warn: w.Warn}).Peek(path, history)
			}
		}
	}
	for _, notice := range d.Notices() {
		if notice.Problem {
			callIfSet(w.Warn, notice.Text)
		}
	}
	return d, s.Close, nil
}
