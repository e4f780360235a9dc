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

// Options configure a Session.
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
	closing  []byte // what the closing record is to hold
	flushes  int    // calls of Flush that wait for the uploads to end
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

// New returns a session whose clock stands at zero, and whose first Output dials.
func New(link wire.Link, o Options) *Session {
	s := &Session{link: link, options: o}
	if o.Resume.Seq > 0 {
		s.at = o.Resume
	}
	var err error
	s.keys, err = seal.KeysOf(link, o.Random)
	if err != nil {
		s.refuse(err.Error())
	}
	s.Advance(0)
	return s
}

// Take returns what the last input called for. Call it after each one.
func (s *Session) Take() Output {
	for ; s.flushes > 0 && len(s.uploads) == 0; s.flushes-- {
		s.emit(Event{Kind: Flushed})
	}
	out := s.out
	s.out = Output{}
	return out
}

// Stopped reports whether the session has ended, been refused or been closed.
func (s *Session) Stopped() bool { return s.stage == stopped }

// Deadline returns the time at which Advance next has work, unless Stopped.
func (s *Session) Deadline() time.Duration {
	if !s.connected() {
		return s.due
	}
	next := min(s.due, s.pingAt)
	for _, u := range s.uploads {
		if u.retryAt > 0 {
			next = min(next, u.retryAt)
		}
	}
	return next
}

// Advance sets the clock, which counts from New, and does what has come due.
func (s *Session) Advance(now time.Duration) {
	s.now = now
	switch {
	case s.stage == waiting && now >= s.due:
		s.stage, s.due, s.out.Dial = dialing, now+dialLimit, true
	case now >= s.due:
		s.Lost("the relay does not answer")
	case s.connected():
		if now >= s.pingAt {
			s.pingAt = now + pingAfter
			s.send(frame.Frame{Kind: frame.Ping})
		}
		s.retryUploads()
	}
}

// Connected reports that the dial succeeded.
func (s *Session) Connected() {
	if s.stage != dialing {
		return
	}
	s.stage, s.due, s.pingAt = reading, s.now+silenceLimit, s.now+pingAfter
	id := s.link.ID()
	s.send(frame.Frame{Kind: frame.Hello, N: frame.Version, At: s.at, Data: append(id[:], s.options.Token...)})
	s.sendPresence()
	if s.ending {
		s.upload(seal.Header{Purpose: seal.Closing}, s.closing)
	}
}

// Lost reports that the dial failed or that the connection broke.
func (s *Session) Lost(reason string) {
	if s.stage == waiting || s.stage == stopped {
		return
	}
	s.hangUp(waiting)
	s.due = s.now + s.backOff(s.failures)
	s.failures++
	s.emit(Event{Kind: Offline, Reason: reason})
}

// Announce sets this client's presence. One over wire.MaxPresence is ignored:
// it is not worth the connection.
func (s *Session) Announce(presence []byte) {
	if s.stage == stopped {
		return
	}
	if sealed, err := s.keys.SealPresence(presence); err == nil {
		s.presence = sealed
		s.sendPresence()
	}
}

// Close stops the session without an event.
func (s *Session) Close() {
	s.connection = connection{}
	s.hangUp(stopped)
}

func (s *Session) sendPresence() {
	if s.connected() && s.presence != nil {
		s.send(frame.Frame{Kind: frame.Presence, Data: s.presence})
	}
}

func (s *Session) connected() bool    { return s.stage == reading || s.stage == live }
func (s *Session) emit(e Event)       { s.out.Events = append(s.out.Events, e) }
func (s *Session) send(f frame.Frame) { s.out.Send = append(s.out.Send, f.Append(nil)) }

func (s *Session) hangUp(next stage) {
	for _, peer := range s.peers {
		s.emit(Event{Kind: Left, Peer: peer})
	}
	s.stage, s.connection = next, connection{}
	s.out.HangUp, s.out.Dial, s.out.Send = true, false, nil
}

func (s *Session) refuse(reason string) {
	s.hangUp(stopped)
	s.emit(Event{Kind: Refused, Reason: reason})
}

// backOff doubles with each failure. Half of it is random, so that the clients
// of a restarted relay do not all return at once.
func (s *Session) backOff(failures int) time.Duration {
	half := min(firstRetry<<min(failures, 16), longestRetry) / 2
	var b [8]byte
	if _, err := io.ReadFull(s.options.Random, b[:]); err != nil {
		return 2 * half
	}
	return half + time.Duration(binary.LittleEndian.Uint64(b[:])%uint64(half))
}
