package peer

import (
	"quire/collab/wire"
	"quire/internal/document/participant"
)

// A Connection says how a peer stands towards its relay.
type Connection struct {
	State  State
	Unsent int    // undo steps that the relay is not known to hold
	Reason string // why it is offline or has stopped, or why the relay puts edits off
}

// A State is that of a connection, in the editor's words.
type State string

// The states.
const (
	Connecting State = "connecting"
	Synced     State = "synced"
	Sending    State = "sending" // edits, or threads
	Offline    State = "offline"
	Stopped    State = "stopped" // for good
)

func (s *share) connection() Connection {
	now := Connection{State: Synced, Reason: s.reason}
	for _, p := range s.texts {
		now.Unsent += p.me.Share().UnsentChanges()
	}
	threadsFailure, _ := s.remarks.trouble()
	switch {
	case s.stopped != nil:
		now.State, now.Reason = Stopped, s.stopped.Error()
	case s.state == participant.Connecting:
		now.State = Connecting
	case s.state == participant.Offline:
		now.State = Offline
	case !s.known.logged && (s.folder != nil || !s.link.CanEdit()):
		now.State, now.Reason = Offline, "the relay has lost it, until an editor's Quire connects again"
	case now.Unsent > 0 || !s.known.logged || s.remarks.sending():
		now.State = Sending
	case threadsFailure != nil && s.remarks.unsent():
		now.State, now.Reason = Offline, threadsFailure.Error()
	}
	return now
}

func (s *share) lockedConnection() Connection {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.connection()
}

func (s *share) lockedLink() wire.Link {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.link
}
