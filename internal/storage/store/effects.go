package store

import (
	"context"
	"fmt"

	"quire/internal/document"
)

// A Task is an effect that has a slow part, such as a save. Call Run and then
// Finish, once each. The Store may be used for other work until Finish.
type Task interface {
	// Run does the slow part, and may be called on any goroutine. If progress is
	// not nil, a save tells it how many bytes are written. Only a task that
	// writes nothing stops when the context ends.
	Run(ctx context.Context, progress func(written int64))
	// Finish returns the event for the document. It uses the Store, so it must
	// not run at the same time as the Store's methods.
	Finish() document.Event
}

// Start begins an effect. It returns the event for the document, or, if the
// effect has a slow part, a Task that gives the event later.
//
// It panics for Share and ToRelay, which need a relay and are the caller's work.
func (s *Store) Start(effect document.Effect) (document.Event, Task) {
	switch e := effect.(type) {
	case document.Commit:
		return s.Commit(e), nil
	case document.Post:
		return s.post(e), nil
	case document.Look:
		return s.Look(!e.IfChanged), nil
	case document.Import:
		return s.importChange(e), nil
	case document.Recall:
		return s.Recall(), nil
	case document.Restart:
		return s.Restart(), nil
	case document.Forget:
		s.review.close()
		s.journal.forget()
		return document.Event{}, nil
	case document.Save:
		return document.Event{}, s.startSave(e)
	case document.CopyBase:
		return document.Event{}, s.startHugeCopy()
	case document.Scan:
		return document.Event{}, &scanTask{source: e.Source}
	}
	panic(fmt.Sprintf("a store cannot do the effect %T", effect))
}

// Do is Start, but it also runs the Task, on the caller's goroutine.
func (s *Store) Do(effect document.Effect) document.Event {
	event, task := s.Start(effect)
	if task == nil {
		return event
	}
	task.Run(context.Background(), nil)
	return task.Finish()
}
