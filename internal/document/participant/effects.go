package participant

import "quire/collab/wire"

// An Effect is what a participant wants done on its connection to the relay.
type Effect interface{ effect() }

// The effects.
type (
	// Dial connects to the relay.
	Dial struct{ Resume wire.Position }
	// HangUp disconnects from it.
	HangUp struct{}
	// Append adds a payload to the relay's log.
	Append struct{ Payload []byte }
	// Announce sets this window's presence.
	Announce struct{ Presence []byte }
	// Snapshot offers the relay a payload that stands for its log up to At.
	Snapshot struct {
		At      wire.Position
		Payload []byte
	}
	// End closes the link for everyone.
	End struct{}
)

func (Dial) effect()     {}
func (HangUp) effect()   {}
func (Append) effect()   {}
func (Announce) effect() {}
func (Snapshot) effect() {}
func (End) effect()      {}

// A Sender is an open connection, real or simulated.
type Sender interface {
	Append(payload []byte)
	Announce(presence []byte)
	Snapshot(at wire.Position, payload []byte)
	End()
}

// Send does an effect on an open connection. Dial and HangUp are left to the caller.
func Send(to Sender, effect Effect) {
	switch e := effect.(type) {
	case Append:
		to.Append(e.Payload)
	case Announce:
		to.Announce(e.Presence)
	case Snapshot:
		to.Snapshot(e.At, e.Payload)
	case End:
		to.End()
	}
}
