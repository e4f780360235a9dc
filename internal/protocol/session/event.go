package session

import "quire/collab/wire"

// Kind says what an Event reports. Package client documents each kind.
type Kind string

// The kinds of event.
const (
	Afresh       Kind = "afresh"
	Message      Kind = "message"
	CaughtUp     Kind = "caught-up"
	Stored       Kind = "stored"
	Delayed      Kind = "delayed"
	Offline      Kind = "offline"
	Presence     Kind = "presence"
	Left         Kind = "left"
	WantSnapshot Kind = "want-snapshot"
	Ended        Kind = "ended"
	Refused      Kind = "refused"
	Flushed      Kind = "flushed"
)

// Event is news for the session's owner. It is plain data, and never holds a key.
type Event struct {
	Kind    Kind          `scrub:"keep"`
	Payload []byte        `json:",omitempty" scrub:"owner"`
	At      wire.Position `json:",omitzero"`
	Peer    uint64        `json:",omitempty" scrub:"keep"`
	Reason  string        `json:",omitempty" scrub:"words"`
}

// Output is what the session wants done, in the order of the fields.
type Output struct {
	Events []Event
	HangUp bool     // drop the connection or the attempt, and report nothing more of it
	Dial   bool     // connect, then call Connected or Lost
	Send   [][]byte // messages for the relay
}
