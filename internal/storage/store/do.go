package store

import (
	"context"

	"quire/internal/document"
)

// Do does an effect to its end, on the caller's goroutine, and returns the event
// that the document is to be given. It reports false, and does nothing, for an
// effect that needs a relay. Share is one, since it needs a link. A long first
// text stays out of the journal until a save, or CompleteBase.
func (k *Store) Do(effect document.Effect) (document.Event, bool) {
	switch e := effect.(type) {
	case document.Commit:
		return k.Commit(e), true
	case document.Save:
		draft := k.Draft(e)
		k.Prepare(draft, nil)
		return k.Finish(draft), true
	case document.Look:
		return k.Look(!e.IfChanged), true
	case document.Import:
		return k.Import(e), true
	case document.Recall:
		return k.Recall(), true
	case document.Restart:
		return k.Restart(), true
	case document.Forget:
		k.Forget()
		return document.Event{}, true
	case document.CopyBase:
		return k.CopyBase()(), true
	case document.Scan:
		if index, err := e.Source.Scan(context.Background()); err == nil {
			return document.Event{Index: index}, true
		}
		return document.Event{}, true // the lines stay unnumbered
	}
	return document.Event{}, false
}
