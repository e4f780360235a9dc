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
func (l *Session) Received(message []byte) {
	// Other people's typing shows only that one direction works. Once live,
	// the proof of life is an answer.
	if l.stage == reading || (l.stage == live && len(message) >= longMessage) {
		l.due = l.now + silenceLimit
	}
	for len(message) > 0 && l.connected() {
		f, rest, err := frame.Cut(message)
		if err != nil {
			l.Lost(malformedReason)
			return
		}
		l.handle(f)
		message = rest
	}
}

func (l *Session) handle(f frame.Frame) {
	switch f.Kind {
	case frame.Record:
		l.record(f)
	case frame.Ping, frame.Ack, frame.Later:
		l.due = l.now + silenceLimit
		l.answered(f)
	case frame.Afresh:
		if l.stage != reading {
			l.Lost(malformedReason)
			return
		}
		l.at, l.incoming = wire.Position{}, assembly{}
		l.emit(Event{Kind: Afresh})
	case frame.CaughtUp:
		if l.stage == reading {
			l.stage, l.failures = live, 0
			l.emit(Event{Kind: CaughtUp, At: l.at})
		}
	case frame.Presence, frame.Left:
		l.peer(f)
	case frame.WantSnapshot:
		if l.link.CanEdit() && l.at.Seq > 0 {
			l.emit(Event{Kind: WantSnapshot, At: l.at})
		}
	case frame.Refuse:
		l.refuse(printable(f.Data))
	case frame.Bye:
		l.Lost(printable(f.Data))
	default:
		l.Lost(malformedReason)
	}
}

func (l *Session) record(f frame.Frame) {
	r, err := seal.Verify(l.link.ID(), f.Data)
	var plain []byte
	if err == nil {
		plain, err = l.keys.Open(r)
	}
	switch {
	case err != nil:
		l.refuse("cannot use what the relay sent: " + err.Error())
	case r.Purpose == seal.Closing:
		l.hangUp(stopped)
		l.emit(Event{Kind: Ended})
	case !l.expects(f.N, r.Header):
		l.Lost("the relay sent records out of order")
	case r.Part < r.Last:
		l.incoming = assembly{last: r.Header, parts: append(l.incoming.parts, plain)}
	default:
		if r.Last > 0 {
			plain = slices.Concat(append(l.incoming.parts, plain)...)
		}
		l.at, l.incoming = seal.After(l.at, r), assembly{}
		if r.Purpose == seal.Snapshot {
			l.at = r.Replaces
		}
		l.emit(Event{Kind: Message, Payload: plain, At: l.at})
	}
}

func (l *Session) expects(seq uint64, h seal.Header) bool {
	switch {
	case len(l.incoming.parts) > 0:
		return h.Follows(l.incoming.last)
	case h.Purpose == seal.Snapshot:
		return h.Part == 0 && l.at.Seq == 0
	}
	return h.Part == 0 && seq == l.at.Seq+1
}

func (l *Session) peer(f frame.Frame) {
	i, known := slices.BinarySearch(l.peers, f.N)
	if f.Kind == frame.Left {
		if known {
			l.peers = slices.Delete(l.peers, i, i+1)
			l.emit(Event{Kind: Left, Peer: f.N})
		}
		return
	}
	// The relay cannot check a presence, so a bad one is not its fault.
	plain, err := l.keys.OpenPresence(f.Data)
	if err != nil || (!known && len(l.peers) == maxPeers) {
		return
	}
	if !known {
		l.peers = slices.Insert(l.peers, i, f.N)
	}
	l.emit(Event{Kind: Presence, Peer: f.N, Payload: plain})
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
