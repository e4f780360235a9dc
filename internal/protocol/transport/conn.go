// Package transport gives a client's session a clock and a socket. The session has
// all of the protocol; this package has the goroutines.
//
// A Conn's state is a queue of calls for its goroutine, and a short queue of events
// for its owner. Package client documents what an owner may rely on.
package transport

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

// maxBacklog is how many untaken events make a Conn stop reading.
const maxBacklog = 256

// Options configure a Conn.
type Options struct {
	Resume  wire.Position
	Token   string
	Connect Connector // nil for a websocket
}

// A Connector makes one attempt to open a socket to a relay. Its error is shown to
// the user, and should be the same for the same cause.
type Connector func(ctx context.Context, url string) (Socket, error)

// A Socket carries whole messages. One goroutine reads while another writes, and
// Close ends both.
type Socket interface {
	Read() ([]byte, error)
	Write(message []byte) error
	Close() error
}

// A Conn is a lasting connection to one document, whose owner takes events of type
// E. Its methods never block, and any goroutine may call them.
type Conn[E any] struct {
	events       chan E
	wake         chan struct{}
	cancel       context.CancelFunc
	outagesTaken atomic.Uint64 // Offline events that the owner has taken

	mu    sync.Mutex
	calls []func(*runner)
	done  bool
}

// Dial returns at once, and connects in the background. The connection lasts until
// Close, or until its last event has been taken.
func Dial(link wire.Link, o Options) *Conn[session.Event] {
	return DialAs(link, o, func(e session.Event) session.Event { return e })
}

// DialAs is Dial for an owner with a type of its own for events.
func DialAs[E any](link wire.Link, o Options, convert func(session.Event) E) *Conn[E] {
	ctx, cancel := context.WithCancel(context.Background())
	c := &Conn[E]{events: make(chan E), wake: make(chan struct{}, 1), cancel: cancel}
	if o.Connect == nil {
		o.Connect = connectWebsocket
	}
	guard.Go(func() {
		r := &runner{relay: link.Relay(), connect: o.Connect, start: time.Now()}
		r.logic = session.New(link, session.Options{Resume: o.Resume, Token: o.Token, Random: rand.Reader})
		c.run(ctx, r, convert)
		c.Close()
		close(c.events)
	})
	return c
}

// Events returns the events. The channel closes after Ended, Refused or Close.
func (c *Conn[E]) Events() <-chan E { return c.events }

// Append is [session.Session.Append].
func (c *Conn[E]) Append(payload []byte) {
	told := c.outagesTaken.Load()
	c.call(func(r *runner) {
		// An Offline that the owner has yet to take will tell it that this was dropped.
		if told == r.outages {
			r.logic.Append(payload)
		}
	})
}

// Snapshot is [session.Session.Snapshot].
func (c *Conn[E]) Snapshot(at wire.Position, payload []byte) {
	c.call(func(r *runner) { r.logic.Snapshot(at, payload) })
}

// Flush is [session.Session.Flush].
func (c *Conn[E]) Flush() { c.call(func(r *runner) { r.logic.Flush() }) }

// Announce is [session.Session.Announce].
func (c *Conn[E]) Announce(presence []byte) { c.call(func(r *runner) { r.logic.Announce(presence) }) }

// End is [session.Session.End].
func (c *Conn[E]) End() { c.call(func(r *runner) { r.logic.End() }) }

// EndWith is [session.Session.EndWith].
func (c *Conn[E]) EndWith(closing []byte) { c.call(func(r *runner) { r.logic.EndWith(closing) }) }

// Close stops the connection, and drops whatever is in flight.
func (c *Conn[E]) Close() {
	c.cancel()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.calls, c.done = nil, true
}

func (c *Conn[E]) call(f func(*runner)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.done {
		c.calls = append(c.calls, f)
		signal(c.wake)
	}
}

func (c *Conn[E]) takeCalls() []func(*runner) {
	c.mu.Lock()
	defer c.mu.Unlock()
	calls := c.calls
	c.calls = nil
	return calls
}

func signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}
