// Package relay is the relay's logic, as a step function.
//
// The lasting state is in a Store: for each document, a hash-chained log of
// payloads that the relay cannot read, and up to two snapshots. The Relay itself
// holds only connections, each a cursor into one log, and their presence.
//
// Each method is one input, and Take returns what the inputs call for. There is
// no clock, goroutine or randomness here, and equal inputs give equal outputs.
//
// Invariants: no record is acknowledged or sent before the Job that wrote it is
// Done; a connection has at most one message out; one Job is out at a time.
package relay

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
)

const (
	helloLimit   = 10 * time.Second
	stallLimit   = 2 * time.Minute // to take one message
	askAgain     = time.Minute     // for a snapshot
	maxUnacked   = 256             // records of one connection
	readsPerJob  = 64              // so that a crowd of newcomers cannot hold up commits
	writesPerJob = 512             // each may lock a document, and PostgreSQL has room for only so many locks
)

// Config configures a Relay.
type Config struct {
	Token  string // if set, creating a document needs it
	Limits Limits
}

// ConnID names a connection, and is its peer number. It is never zero or reused.
type ConnID uint64

// Send is a message for a connection. Call Sent once it is written.
type Send struct {
	Conn  ConnID
	Data  []byte // shared between connections: read only
	Close bool   // then close; with no Data, at once, even during a write
}

// Output is what the relay wants done.
type Output struct {
	Sends []Send // valid until the next input
	Job   *Job   // to Run, and then hand to Done
}

// Relay is the state of one relay.
type Relay struct {
	config   Config
	now      time.Time
	conns    map[ConnID]*conn
	docs     map[wire.ID]*document
	dirty    []*conn // may have something to be sent
	sends    []Send
	next     Job
	queued   int // bytes in next.writes
	working  bool
	stopping bool
	sweepAt  time.Time
	pace     pace
	stats    Stats
}

// New returns a relay with no connections.
func New(c Config, now time.Time) *Relay {
	c.Limits = c.Limits.WithDefaults()
	return &Relay{config: c, now: now, conns: map[ConnID]*conn{}, docs: map[wire.ID]*document{}}
}

// Open reports a new connection.
func (r *Relay) Open(id ConnID) {
	c := &conn{id: id, heard: r.now}
	r.conns[id] = c
	r.stats.Accepted++
	if r.stopping || len(r.conns) > r.config.Limits.Connections {
		r.stats.Shed++
		r.dismiss(c, frame.Bye, "the relay is busy")
	}
}

// Sent reports that a connection's last Send has been written.
func (r *Relay) Sent(id ConnID) {
	if c := r.conns[id]; c != nil {
		c.busy = false
		r.markDirty(c)
	}
}

// Closed reports that a connection is gone.
func (r *Relay) Closed(id ConnID) {
	if c := r.conns[id]; c != nil {
		r.forget(c)
	}
}

// Stop takes no more records, and dismisses each connection once those that it
// has sent are acknowledged.
func (r *Relay) Stop() {
	r.stopping = true
	for _, c := range r.inOrder() {
		r.markDirty(c)
	}
}

// Tick sets the clock and drops dead connections. Call it every second or two.
func (r *Relay) Tick(now time.Time) {
	r.now = now
	for _, c := range r.inOrder() {
		silent := now.Sub(c.heard)
		if silent > r.config.Limits.Idle || (c.doc == nil && silent > helloLimit) || (c.busy && now.Sub(c.sentAt) > stallLimit) {
			r.sends = append(r.sends, Send{Conn: c.id, Close: true})
			r.stats.TimedOut++
			r.forget(c)
		} else if c.presence != nil {
			r.setPresence(c, c.presence)
		}
	}
	// While the store is stuck, visitors who give up must not pile up their reads.
	r.next.reads = slices.DeleteFunc(r.next.reads, func(read *read) bool { return read.conn != 0 && r.conns[read.conn] == nil })
	r.sweep()
	for _, d := range r.docs { // in any order: this has no output
		d.tidy()
	}
}

// Take returns what the inputs since the last Take call for.
func (r *Relay) Take() Output {
	for i := 0; i < len(r.dirty); i++ { // serving one may touch others
		r.dirty[i].dirty = false
		r.serve(r.dirty[i])
	}
	clear(r.dirty)
	out := Output{Sends: r.sends}
	for _, s := range r.sends {
		r.stats.Messages++
		r.stats.SentBytes += uint64(len(s.Data))
	}
	r.dirty, r.sends = r.dirty[:0], r.sends[:0]
	if !r.working && (r.next.sweep || len(r.next.writes)+len(r.next.reads) > 0) {
		n := min(len(r.next.reads), readsPerJob)
		out.Job = &Job{now: r.now, limits: r.config.Limits, sweep: r.next.sweep, reads: slices.Clone(r.next.reads[:n])}
		r.Extend(out.Job)
		out.Job.gap = r.pace.gap(r.paceOf(out.Job.writes))
		r.next.reads, r.next.sweep, r.working = slices.Delete(r.next.reads, 0, n), false, true
	}
	return out
}

func (r *Relay) inOrder() []*conn {
	return slices.SortedFunc(maps.Values(r.conns), func(a, b *conn) int { return cmp.Compare(a.id, b.id) })
}

func (r *Relay) markDirty(c *conn) {
	if !c.dirty {
		c.dirty = true
		r.dirty = append(r.dirty, c)
	}
}

func (r *Relay) markAllDirty(d *document) {
	for _, c := range d.conns {
		r.markDirty(c)
	}
}

// dismiss makes a Refuse or a Bye the connection's last frame.
func (r *Relay) dismiss(c *conn, kind frame.Kind, reason string) {
	if c.lastFrame == nil {
		if kind == frame.Refuse {
			r.stats.Refused++
		}
		c.lastFrame = frame.Frame{Kind: kind, Data: []byte(reason)}.Append(nil)
		r.markDirty(c)
	}
}

func (r *Relay) forget(c *conn) {
	delete(r.conns, c.id)
	c.gone = true
	d := c.doc
	if d == nil {
		return
	}
	for _, u := range c.uploads {
		if !u.pending { // Done handles a pending one
			r.discard(d.id, u.blob)
		}
	}
	d.conns = slices.DeleteFunc(d.conns, func(other *conn) bool { return other == c })
	if d.asked == c.id {
		d.asked = 0
	}
	if len(d.conns) == 0 {
		delete(r.docs, d.id)
	} else if c.announced {
		d.announce(frame.Frame{Kind: frame.Left, N: uint64(c.id)})
		r.markAllDirty(d)
	}
}

func (r *Relay) discard(doc wire.ID, blob uint64) {
	if blob != 0 {
		r.next.writes = append(r.next.writes, &write{doc: doc, blob: blob})
	}
}
