// Package client keeps a line to a relay, moving opaque payloads to and from one
// document's log. It seals, splits, verifies and reassembles them, and it
// reconnects for as long as it is open.
//
// A line holds a position in the log, and no queue across connections. Its owner
// appends only after CaughtUp, one payload at a time until Stored or Offline, and
// after each CaughtUp sends whatever the log still lacks.
package client

import (
	"quire/collab/wire"
	"quire/internal/protocol/transport"
)

// Options configure a Session.
type Options struct {
	Resume wire.Position // the At of the last Message kept; zero reads from the start
	Token  string        // for a relay that needs one to create a document
}

// Line is a lasting connection to one document. Its methods never block, and any
// goroutine may call them. A slice passed to one must not be changed afterwards.
type Line struct{ conn *transport.Conn[Event] }

// Dial returns at once, and connects in the background. The line lasts until
// Close, or until its last event has been taken.
func Dial(link wire.Link, o Options) *Line {
	return &Line{transport.DialAs(link, transport.Options{Resume: o.Resume, Token: o.Token}, eventOf)}
}

// Events returns the line's events. The channel closes after Ended, Refused or Close.
func (l *Line) Events() <-chan Event { return l.conn.Events() }

// Append adds a payload of at most wire.MaxPayload bytes to the log. A larger
// one, or any on a view link, is Refused.
func (l *Line) Append(payload []byte) { l.conn.Append(payload) }

// Snapshot offers the relay a payload that holds everything in the log up to at,
// and may hold more. No event answers it.
func (l *Line) Snapshot(at wire.Position, payload []byte) { l.conn.Snapshot(at, payload) }

// Flush asks for a Flushed event, which comes once every append and snapshot so
// far is stored or dropped. An owner that is about to close can wait for it.
func (l *Line) Flush() { l.conn.Flush() }

// Announce tells the peers this client's presence, now and after every
// reconnection. One of more than wire.MaxPresence bytes is ignored.
func (l *Line) Announce(presence []byte) { l.conn.Announce(presence) }

// End closes the link for everyone, as soon as the relay can be reached. Ended
// confirms it. On a view link it is Refused.
func (l *Line) End() { l.conn.End() }

// Close stops the line, and drops whatever is in flight.
func (l *Line) Close() { l.conn.Close() }
