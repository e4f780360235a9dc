// Package client keeps a line to a relay, moving opaque payloads to and from one
// document's log. It seals, splits, verifies and reassembles them, and it
// reconnects for as long as it is open.
//
// A line holds a position in the log, and no queue across connections. Its owner
// appends only after CaughtUp, one payload at a time until Stored or Offline, and
// after each CaughtUp sends whatever the log still lacks.
package client

import (
	"context"
	"crypto/rand"
	"sync"
	"sync/atomic"
	"time"

	"quire/collab/wire"
	"quire/internal/app/guard"
	"quire/internal/protocol/session"
)

// maxBacklog is how many untaken events make the line stop reading.
const maxBacklog = 256

// Options configure a Line.
type Options struct {
	Resume wire.Position // the At of the last Message kept; zero reads from the start
	Token  string        // for a relay that needs one to create a document
}

// Line is a lasting connection to one document. Its methods never block, and any
// goroutine may call them. A slice passed to one must not be changed afterwards.
type Line struct {
	events chan Event
	wake   chan struct{}
	cancel context.CancelFunc
	told   atomic.Uint64 // Offline events that the owner has taken

	mu    sync.Mutex
	calls []func(*runner)
	done  bool
}

// Dial returns at once, and connects in the background. The line lasts until
// Close, or until its last event has been taken.
func Dial(link wire.Link, o Options) *Line {
	ctx, cancel := context.WithCancel(context.Background())
	l := &Line{events: make(chan Event), wake: make(chan struct{}, 1), cancel: cancel}
	guard.Go(func() {
		r := runner{owner: l, relay: link.Relay(), start: time.Now()}
		r.logic = session.New(link, session.Options{Resume: o.Resume, Token: o.Token, Random: rand.Reader})
		r.run(ctx)
		l.Close()
		close(l.events)
	})
	return l
}

// Events returns the line's events. The channel closes after Ended, Refused or Close.
func (l *Line) Events() <-chan Event { return l.events }

// Append adds a payload of at most wire.MaxPayload bytes to the log. A larger
// one, or any on a view link, is Refused.
func (l *Line) Append(payload []byte) {
	told := l.told.Load()
	l.call(func(r *runner) {
		// An Offline that the owner has yet to take will tell it that this was dropped.
		if told == r.outages {
			r.logic.Append(payload)
		}
	})
}

// Snapshot offers the relay a payload that holds everything in the log up to at,
// and may hold more. No event answers it.
func (l *Line) Snapshot(at wire.Position, payload []byte) {
	l.call(func(r *runner) { r.logic.Snapshot(at, payload) })
}

// Flush asks for a Flushed event, which comes once every append and snapshot so
// far is stored or dropped. An owner that is about to close can wait for it.
func (l *Line) Flush() { l.call(func(r *runner) { r.logic.Flush() }) }

// Announce tells the peers this client's presence, now and after every
// reconnection. One of more than wire.MaxPresence bytes is ignored.
func (l *Line) Announce(presence []byte) {
	l.call(func(r *runner) { r.logic.Announce(presence) })
}

// End closes the link for everyone, as soon as the relay can be reached. Ended
// confirms it. On a view link it is Refused.
func (l *Line) End() { l.call(func(r *runner) { r.logic.End() }) }

// Close stops the line, and drops whatever is in flight.
func (l *Line) Close() {
	l.cancel()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.calls, l.done = nil, true
}

func (l *Line) call(f func(*runner)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.done {
		l.calls = append(l.calls, f)
		signal(l.wake)
	}
}

func (l *Line) takeCalls() []func(*runner) {
	l.mu.Lock()
	defer l.mu.Unlock()
	calls := l.calls
	l.calls = nil
	return calls
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
