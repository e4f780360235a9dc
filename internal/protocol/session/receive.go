package session

import (
	"slices"
	"strings"
	"unicode"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

const (
	longMessage = 32 << 10 // a message this long may have held up the answer to a ping
	maxPeers    = 1 << 14
	maxReason   = 300

	malformedReason = "the relay sent something that makes no sense"
)

// assembly is a payload of which some records have arrived. The relay sends a
// payload's records together, so there is only ever one.
type assembly struct {
	last  seal.Header
	parts [][]byte
}

// Received handles one message from the relay. It keeps no reference to it.
func (s *Session) Received(message []byte) {
	// Other people's typing shows only that one direction works. Once live,
	// the proof of life is an answer.
	if s.stage == reading || (s.stage == live && len(message) >= longMessage) {
		s.due = s.now + silenceLimit
	}
	for len(message) > 0 && s.connected() {
		f, rest, err := frame.Cut(message)
		if err != nil {
			s.Lost(malformedReason)
			return
		}
		s.handle(f)
		message = rest
	}
}

func (s *Session) handle(f frame.Frame) {
	switch f.Kind {
	case frame.Record:
		s.record(f)
	case frame.Ping, frame.Ack, frame.Later:
		s.due = s.now + silenceLimit
		s.answered(f)
	case frame.Afresh:
		if s.stage != reading {
			s.Lost(malformedReason)
			return
		}
		s.at, s.incoming = wire.Position{}, assembly{}
		s.emit(Event{Kind: Afresh})
	case frame.CaughtUp:
		if s.stage == reading {
			s.stage, s.failures = live, 0
			s.emit(Event{Kind: CaughtUp, At: s.at})
		}
	case frame.Presence, frame.Left:
		s.peer(f)
	case frame.WantSnapshot:
		if s.link.CanEdit() && s.at.Seq > 0 {
			s.emit(Event{Kind: WantSnapshot, At: s.at})
		}
	case frame.Refuse:
		s.refuse(printable(f.Data))
	case frame.Bye:
		s.Lost(printable(f.Data))
	default:
		s.Lost(malformedReason)
	}
}

func (s *Session) record(f frame.Frame) {
	r, err := seal.Verify(s.link.ID(), f.Data)
	var plain []byte
	if err == nil {
		plain, err = s.keys.Open(r)
	}
	switch {
	case err != nil:
		s.refuse("cannot use what the relay sent: " + err.Error())
	case r.Purpose == seal.Closing:
		s.hangUp(stopped)
		s.emit(Event{Kind: Ended, Payload: plain})
	case !s.expects(f.N, r.Header):
		s.Lost("the relay sent records out of order")
	case r.Part < r.Last:
		s.incoming = assembly{last: r.Header, parts: append(s.incoming.parts, plain)}
	default:
		if r.Last > 0 {
			plain = slices.Concat(append(s.incoming.parts, plain)...)
		}
		s.at, s.incoming = seal.After(s.at, r), assembly{}
		if r.Purpose == seal.Snapshot {
			s.at = r.Replaces
		}
		s.emit(Event{Kind: Message, Payload: plain, At: s.at})
	}
}

func (s *Session) expects(seq uint64, h seal.Header) bool {
	switch {
	case len(s.incoming.parts) > 0:
		return h.Follows(s.incoming.last)
	case h.Purpose == seal.Snapshot:
		return h.Part == 0 && s.at.Seq == 0
	}
	return h.Part == 0 && seq == s.at.Seq+1
}

func (s *Session) peer(f frame.Frame) {
	i, known := slices.BinarySearch(s.peers, f.N)
	if f.Kind == frame.Left {
		if known {
			s.peers = slices.Delete(s.peers, i, i+1)
			s.emit(Event{Kind: Left, Peer: f.N})
		}
		return
	}
	// The relay cannot check a presence, so a bad one is not its fault.
	plain, err := s.keys.OpenPresence(f.Data)
	if err != nil || (!known && len(s.peers) == maxPeers) {
		return
	}
	if !known {
		s.peers = slices.Insert(s.peers, i, f.N)
	}
	s.emit(Event{Kind: Presence, Peer: f.N, Payload: plain})
}

// printable makes a relay's words safe to show as one line on a terminal.
func printable(words []byte) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, string(words[:min(len(words), maxReason)]))
}
