package workspace

import (
	"cmp"
	"context"
	"time"

	"quire/internal/document"
	"quire/internal/protocol/session"
	"quire/internal/workspace/syncer"
)

// Headless is an open document with no screen, for commands.
type Headless struct {
	*document.Document
	driver *Driver
	events chan document.Event
	closed chan struct{}

	syncer    *syncer.Syncer
	flushes   int    // Flushed events so far
	notShared string // why a Share has failed
}

// OpenHeadless opens a document and starts its driver. With watch, it follows the
// file and other windows.
func (w *Workspace) OpenHeadless(request document.Request, watch bool) (*Headless, error) {
	d, o, err := w.Open(request)
	if err != nil {
		return nil, err
	}
	h := &Headless{driver: d, events: make(chan document.Event), closed: make(chan struct{})}
	d.Start(func(e document.Event) {
		select {
		case h.events <- e:
		case <-h.closed:
		}
	}, watch)
	h.Document, err = document.Open(o, time.Now())
	if err != nil {
		close(h.closed)
		d.Close()
		return nil, err
	}
	h.syncer = syncer.New(h.Document, time.Now())
	return h, nil
}

// Until runs the document until done says so or fails, or the context ends.
func (h *Headless) Until(ctx context.Context, done func() (bool, error)) error {
	for {
		h.flush()
		if finished, err := done(); finished || err != nil {
			return err
		}
		if h.flush() {
			continue // a step was taken, and there may be another
		}
		var due <-chan time.Time
		if at := h.Deadline(); !at.IsZero() {
			due = time.After(time.Until(at))
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case e := <-h.events:
			h.Advance(time.Now())
			h.observe(e)
			h.Handle(e)
		case <-due:
			h.Advance(time.Now())
		}
	}
}

func (h *Headless) observe(e document.Event) {
	h.syncer.Hear(e)
	h.notShared = cmp.Or(e.NotShared, h.notShared)
	if e.Relay != nil && e.Relay.Kind == session.Flushed {
		h.flushes++
	}
}

// flush starts the document's effects, and reports whether there were any.
func (h *Headless) flush() bool {
	effects := h.Take()
	for _, effect := range effects {
		h.driver.Do(effect)
	}
	return len(effects) > 0
}

// Close journals what is left, and stops.
func (h *Headless) Close() {
	h.Document.Close(false)
	h.flush()
	close(h.closed)
	h.driver.Close()
}
