// Package session is a client's side of the relay protocol, as a step function.
//
// Its state is a position in one document's log, the stage of its connection,
// and the uploads in flight on that connection. Each method is one input, and
// Take returns what the inputs call for. Time comes in through Advance and
// randomness through Options, so equal inputs give equal outputs.
//
// The position moves only past whole, verified payloads, each reported once as a
// Message. Of what a connection began, only the position, the presence and the
// wish to end the link outlive it.
package session

import (
	"encoding/binary"
	"io"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

const (
	dialLimit    = 10 * time.Second
	pingAfter    = 8 * time.Second
	silenceLimit = 25 * time.Second
	firstRetry   = 200 * time.Millisecond
	longestRetry = 5 * time.Second
)

type stage uint8

const (
	waiting stage = iota // to dial
	dialing
	reading // the log as it stood at connection
	live
	stopped
)

// Options configure a Line.
type Options struct {
	Resume wire.Position
	Token  string
	Random io.Reader // for nonces and jitter
}

// Session is the state of one client of one document.
type Session struct {
	link    wire.Link
	keys    *seal.Keys
	options Options
	out     Output

	now      time.Duration
	stage    stage
	due      time.Duration // when to dial, or to give up on the relay
	failures int           // since the last CaughtUp
	at       wire.Position
	presence []byte // sealed
	ending   bool
	flushes  int // that wait for the uploads to end
	connection
}

// connection is the state that is lost with a connection.
type connection struct {
	pingAt   time.Duration
	incoming assembly
	uploads  []*upload // of each purpose, only the first is in flight
	lastTag  uint64
	peers    []uint64 // sorted
}

// New returns a line whose clock stands at zero, and whose first Output dials.
func New(link wire.Link, o Options) *Session {
	l := &Session{link: link, options: o}
	if o.Resume.Seq > 0 {
		l.at = o.Resume
	}
	var err error
	l.keys, err = seal.KeysOf(link, o.Random)
	if err != nil {
		l.refuse(err.Error())
	}
	l.Advance(0)
	return l
}

// Take returns what the last input called for. Call it after each one.
func (l *Session) Take() Output {
	for ; l.flushes > 0 && len(l.uploads) == 0; l.flushes-- {
		l.emit(Event{Kind: Flushed})
	}
	out := l.out
	l.out = Output{}
	return out
}

// Stopped reports whether the line has ended, been refused or been closed.
func (l *Session) Stopped() bool { return l.stage == stopped }

// Deadline returns the time at which Advance next has work, unless Stopped.
func (l *Session) Deadline() time.Duration {
	if !l.connected() {
		return l.due
	}
	next := min(l.due, l.pingAt)
	for _, u := range l.uploads {
		if u.retryAt > 0 {
			next = min(next, u.retryAt)
		}
	}
	return next
}

// Advance sets the clock, which counts from New, and does what has come due.
func (l *Session) Advance(now time.Duration) {
	l.now = now
	switch {
	case l.stage == waiting && now >= l.due:
		l.stage, l.due, l.out.Dial = dialing, now+dialLimit, true
	case now >= l.due:
		l.Lost("the relay does not answer")
	case l.connected():
		if now >= l.pingAt {
			l.pingAt = now + pingAfter
			l.send(frame.Frame{Kind: frame.Ping})
		}
		l.retryUploads()
	}
}

// Connected reports that the dial succeeded.
func (l *Session) Connected() {
	if l.stage != dialing {
		return
	}
	l.stage, l.due, l.pingAt = reading, l.now+silenceLimit, l.now+pingAfter
	id := l.link.ID()
	l.send(frame.Frame{Kind: frame.Hello, N: frame.Version, At: l.at, Data: append(id[:], l.options.Token...)})
	l.sendPresence()
	if l.ending {
		l.upload(seal.Header{Purpose: seal.Closing}, nil)
	}
}

// Lost reports that the dial failed or that the connection broke.
func (l *Session) Lost(reason string) {
	if l.stage == waiting || l.stage == stopped {
		return
	}
	l.hangUp(waiting)
	l.due = l.now + l.backOff(l.failures)
	l.failures++
	l.emit(Event{Kind: Offline, Reason: reason})
}

// Announce sets this client's presence. One over wire.MaxPresence is ignored:
// it is not worth the connection.
func (l *Session) Announce(presence []byte) {
	if l.stage == stopped {
		return
	}
	if sealed, err := l.keys.SealPresence(presence); err == nil {
		l.presence = sealed
		l.sendPresence()
	}
}

// Close stops the line without an event.
func (l *Session) Close() {
	l.connection = connection{}
	l.hangUp(stopped)
}

func (l *Session) sendPresence() {
	if l.connected() && l.presence != nil {
		l.send(frame.Frame{Kind: frame.Presence, Data: l.presence})
	}
}

func (l *Session) connected() bool    { return l.stage == reading || l.stage == live }
func (l *Session) emit(e Event)       { l.out.Events = append(l.out.Events, e) }
func (l *Session) send(f frame.Frame) { l.out.Send = append(l.out.Send, f.Append(nil)) }

func (l *Session) hangUp(next stage) {
	for _, peer := range l.peers {
		l.emit(Event{Kind: Left, Peer: peer})
	}
	l.stage, l.connection = next, connection{}
	l.out.HangUp, l.out.Dial, l.out.Send = true, false, nil
}

func (l *Session) refuse(reason string) {
	l.hangUp(stopped)
	l.emit(Event{Kind: Refused, Reason: reason})
}

// backOff doubles with each failure. Half of it is random, so that the clients
// of a restarted relay do not all return at once.
func (l *Session) backOff(failures int) time.Duration {
	half := min(firstRetry<<min(failures, 16), longestRetry) / 2
	var b [8]byte
	if _, err := io.ReadFull(l.options.Random, b[:]); err != nil {
		return 2 * half
	}
	return half + time.Duration(binary.LittleEndian.Uint64(b[:])%uint64(half))
}
