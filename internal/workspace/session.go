package workspace

import (
	"cmp"
	"context"
	"time"

	"quire/internal/document"
	"quire/internal/protocol/session"
	"quire/internal/workspace/syncer"
)

// A Headless is an open document with no screen, for the commands that need none.
type Headless struct {
	*document.Document
	host   *Driver
	events chan document.Event
	closed chan struct{}

	syncer    *syncer.Syncer
	flushes   int    // Flushed events so far
	notShared string // why a Share has failed
}

// Start opens a document and runs its effects. With watch, it follows the file
// and other windows.
func (env *Workspace) OpenHeadless(request document.Request, watch bool) (*Headless, error) {
	h, o, err := env.Open(request)
	if err != nil {
		return nil, err
	}
	s := &Headless{host: h, events: make(chan document.Event), closed: make(chan struct{})}
	h.Start(func(e document.Event) {
		select {
		case s.events <- e:
		case <-s.closed:
		}
	}, watch)
	if s.Document, err = document.Open(o, time.Now()); err != nil {
		close(s.closed)
		h.Close()
		return nil, err
	}
	s.syncer = syncer.New(s.Document, time.Now())
	return s, nil
}

// Until runs the document until done says so or fails, or the context ends.
func (s *Headless) Until(ctx context.Context, done func() (bool, error)) error {
	for {
		s.flush()
		if finished, err := done(); finished || err != nil {
			return err
		}
		if s.flush() {
			continue // a step was taken, and there may be another
		}
		var due <-chan time.Time
		if at := s.Deadline(); !at.IsZero() {
			due = time.After(time.Until(at))
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case e := <-s.events:
			s.Advance(time.Now())
			s.hear(e)
			s.Handle(e)
		case <-due:
			s.Advance(time.Now())
		}
	}
}

func (s *Headless) hear(e document.Event) {
	s.syncer.Hear(e)
	s.notShared = cmp.Or(e.NotShared, s.notShared)
	if e.Relay != nil && e.Relay.Kind == session.Flushed {
		s.flushes++
	}
}

func (s *Headless) flush() bool {
	effects := s.Take()
	for _, effect := range effects {
		s.host.Do(effect)
	}
	return len(effects) > 0
}

// Close journals what is left, and stops.
func (s *Headless) Close() {
	s.Document.Close(false)
	s.flush()
	close(s.closed)
	s.host.Close()
}
