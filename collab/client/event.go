package client

import (
	"quire/collab/wire"
	"quire/internal/protocol/session"
)

// Event is news from a Line. Each Kind names the fields that it sets. It is plain
// data, and never holds a key.
type Event struct {
	Kind    Kind
	Payload []byte
	At      wire.Position
	Peer    uint64 // another connection to the document
	Reason  string // one line, fit to show
}

// eventOf keeps the promised type apart from the logic's, which may change.
func eventOf(e session.Event) Event {
	return Event{Kind: Kind(e.Kind), Payload: e.Payload, At: e.At, Peer: e.Peer, Reason: e.Reason}
}

// Kind says what an Event reports. Later versions may add kinds: ignore any other.
type Kind string

// The kinds of event.
const (
	// Afresh says that the relay's log does not hold the position to resume
	// from. It now comes from its start, beginning with its snapshot if it has
	// one, and it may lack what it once held.
	Afresh Kind = Kind(session.Afresh)
	// Message is the log's next whole Payload, this line's own appends included.
	// Once the payload is kept, At is safe to resume from.
	Message Kind = Kind(session.Message)
	// CaughtUp says that the line is connected, and has read the log as it stood
	// at connection, up to At. At is zero if the relay does not know the
	// document; an Append creates it.
	CaughtUp Kind = Kind(session.CaughtUp)
	// Stored says that an Append is durable. It follows that append's Message.
	Stored Kind = Kind(session.Stored)
	// Delayed gives the Reason why an Append is not stored yet: the relay keeps
	// putting it off. The line stays connected, and goes on trying.
	Delayed Kind = Kind(session.Delayed)
	// Offline gives the Reason for each failed attempt and lost connection. An
	// append in flight is forgotten, and may or may not be in the log.
	Offline Kind = Kind(session.Offline)
	// Presence is the latest Payload that Peer announced.
	Presence Kind = Kind(session.Presence)
	// Left says that Peer has gone. Every peer leaves before an Offline.
	Left Kind = Kind(session.Left)
	// WantSnapshot asks for a call to Snapshot with the position At.
	WantSnapshot Kind = Kind(session.WantSnapshot)
	// Ended says that an editor has closed the link. The line stops.
	Ended Kind = Kind(session.Ended)
	// Refused gives the Reason why trying again cannot help. The line stops.
	Refused Kind = Kind(session.Refused)
	// Flushed answers Flush.
	Flushed Kind = Kind(session.Flushed)
)
