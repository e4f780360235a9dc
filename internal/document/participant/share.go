package participant

import (
	"errors"
	"fmt"
	"maps"

	"quire/collab"
	"quire/collab/wire"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/undo"
)

// A Share is a participant's state towards the relay: what the relay is known to
// hold, the connection, and who else is here.
//
// A nil Share stands for a document that is not shared. The methods that only
// report may be called on it.
type Share struct {
	p    *Participant
	link string
	view bool

	relay    record.Position
	recorded bool // the owner has stored that position

	state    Connection
	reason   string // why it is offline or has stopped, or why the relay puts edits off
	inFlight bool
	reading  bool           // it is in the middle of what the relay held at connection
	snapshot *wire.Position // where the relay has asked for one

	people  People
	counted unsentCount
}

// A Connection is the state of a shared document's connection to its relay.
type Connection int

// The states of a connection.
const (
	Unshared Connection = iota
	Connecting
	Online // and has read all that the relay held at connection
	Offline
	Stopped
)

var errOtherDocument = errors.New("the link now holds another document")

// Join starts sharing under a link. The owner connects, and resumes from the position.
func (p *Participant) Join(link string, viewOnly bool, at record.Position) {
	if at.Stored == nil {
		at = nowhere()
	}
	p.share = &Share{p: p, link: link, view: viewOnly, relay: at, recorded: true, state: Connecting, people: People{p: p, changed: true}}
}

// Leave ends sharing here. The owner hangs up.
func (p *Participant) Leave() { p.share = nil }

func nowhere() record.Position { return record.Position{Stored: undo.Vector{}} }

// Link returns the link, or "".
func (s *Share) Link() string {
	if s == nil {
		return ""
	}
	return s.link
}

// ViewOnly reports whether the link cannot write.
func (s *Share) ViewOnly() bool { return s != nil && s.view }

// State returns the state of the connection.
func (s *Share) State() Connection {
	if s == nil {
		return Unshared
	}
	return s.state
}

// Reason says why the connection is down, or why the relay puts edits off.
func (s *Share) Reason() string {
	if s == nil {
		return ""
	}
	return s.reason
}

// Stranded reports whether the relay has lost a document that this window, having
// only a view link, cannot give back.
func (s *Share) Stranded() bool { return s.ViewOnly() && s.state == Online && !s.relay.HasBase }

// Unsent returns the number of operations that the relay is not known to hold.
func (s *Share) Unsent() int {
	if s == nil || s.view {
		return 0
	}
	return beyond(s.p.replica.Vector(), s.relay.Stored)
}

// FirstUnsent returns the first of a replica's operations that the relay is not known to hold.
func (s *Share) FirstUnsent(replica uint64) undo.ID {
	return undo.ID{Replica: replica, Counter: s.relay.Stored[replica]}
}

// UnsentChanges returns how many undo steps those operations are, which is what a user
// counts. All that are older than the log in memory count as one.
func (s *Share) UnsentChanges() int {
	if s.Unsent() == 0 {
		return 0
	}
	return s.counted.update(s.p.replica, s.p.floor.Vector, s.relay.Stored)
}

// UnsentChangesOf is [Share.UnsentChanges] for a replica that no participant has.
func UnsentChangesOf(replica *collab.Replica, stored undo.Vector) int {
	return new(unsentCount).update(replica, replica.Floor(), stored)
}

// unsentCount caches UnsentChanges, so that a key costs the same after a week offline.
type unsentCount struct {
	stored int // operations that the relay held when counting began
	upTo   undo.Vector
	steps  map[undo.ID]bool
}

// update counts the steps that have come since it last did, and returns the total.
func (c *unsentCount) update(replica *collab.Replica, floor, stored undo.Vector) int {
	if c.stored != beyond(stored, nil) || c.steps == nil {
		*c = unsentCount{stored: beyond(stored, nil), upTo: stored, steps: map[undo.ID]bool{}}
	}
	for _, change := range replica.Since(c.upTo) {
		c.steps[change.Step] = true
	}
	c.upTo = replica.Vector()
	if !stored.Covers(floor) {
		return len(c.steps) + 1
	}
	return len(c.steps)
}

// Synced reports whether the relay holds all that this window does, and this
// window all that the relay has sent.
func (s *Share) Synced() bool {
	return s.State() == Online && s.relay.HasBase && s.p.Merged() && s.Unsent() == 0
}

// People returns who is here.
func (s *Share) People() *People {
	if s == nil {
		return nil
	}
	return &s.people
}

// TakePosition returns how far the relay's log has been read, if that is news and
// all of it is merged. Storing it seldom is safe: what is read twice is merged once.
func (s *Share) TakePosition() (record.Position, bool) {
	if s == nil || s.recorded || !s.p.Merged() {
		return record.Position{}, false
	}
	s.recorded = true
	if s.state == Online {
		s.relay.Time = s.p.owner.Now().Unix()
	}
	return s.relay, true
}

// SetPosition says what the relay holds, for an owner that reads the log on this document's behalf.
func (s *Share) SetPosition(at record.Position) {
	s.relay, s.counted = nowhere(), unsentCount{}
	s.relay.HasBase = at.HasBase
	maps.Copy(s.relay.Stored, at.Stored)
}

// SyncedAt returns when the relay was last read to its end, in seconds since 1970, or 0.
func (s *Share) SyncedAt() int64 { return s.relay.Time }

// PositionLost says that the owner no longer has the position that it took.
func (s *Share) PositionLost() { s.recorded = false }

// Stop gives up on the relay, for a reason that trying again cannot fix.
func (s *Share) Stop(reason string) {
	s.state, s.reason, s.people.peers, s.reading = Stopped, reason, nil, false
	s.p.owner.Send(HangUp{})
}

// ReadAgain connects anew, to read the relay's log from its start.
func (s *Share) ReadAgain() {
	s.relay, s.recorded = nowhere(), false
	s.state, s.inFlight, s.snapshot = Connecting, false, nil
	s.people.peers, s.people.changed = nil, true
	s.p.owner.Send(HangUp{})
	s.p.owner.Send(Dial{})
}

// Handle takes in an event of the connection, and returns the changes that it has
// queued. The end of the link is left to the owner.
func (s *Share) Handle(e *session.Event) []undo.Change {
	s.reading = s.state != Online && e.Kind != session.CaughtUp && e.Kind != session.Offline && (s.reading || e.Kind == session.Message)
	switch p := s.p; e.Kind {
	case session.Afresh:
		s.relay, s.recorded = nowhere(), false
	case session.Message:
		return s.receive(e)
	case session.CaughtUp:
		if s.state == Offline {
			p.tell("Back online.")
		}
		s.state, s.reason, s.inFlight = Online, "", false
		if now := p.owner.Now().Unix(); now-s.relay.Time >= 60 { // a minute is precise enough, and spares a commit
			s.relay.Time, s.recorded = now, false
		}
	case session.Stored:
		if s.reason != "" {
			p.tell("The relay is storing edits again.")
		}
		s.reason, s.inFlight = "", false
	case session.Delayed:
		if e.Reason != s.reason {
			p.tell("Not sent yet: %s. Edits are kept here.", e.Reason)
		}
		s.reason = e.Reason
	case session.Offline:
		if e.Reason != s.reason { // every retry fails anew
			p.tell("Offline: %s", e.Reason)
		}
		s.state, s.reason, s.inFlight, s.snapshot = Offline, e.Reason, false, nil
	case session.Presence:
		s.people.meet(e.Peer, e.Payload)
	case session.Left:
		s.people.leave(e.Peer)
	case session.WantSnapshot:
		s.snapshot = new(e.At)
	case session.Refused:
		s.Stop(e.Reason)
	}
	return nil
}

func (s *Share) receive(e *session.Event) []undo.Change {
	payload, err := ReadPayload(e.Payload)
	if own := s.p.origin.ID; err == nil && payload.Base != nil && payload.Origin.ID != own && own != record.LostOrigin {
		err = errOtherDocument
	}
	if err != nil {
		s.p.Reject(err)
	}
	if s.state == Stopped {
		return nil // a newer Quire must find this payload again
	}
	for i := range payload.Changes {
		s.relay.Stored.Add(&payload.Changes[i])
	}
	s.p.Queue(payload.Changes)
	if s.state == Online { // the position may be taken only once the relay has gone
		s.relay.Time = s.p.owner.Now().Unix()
	}
	s.relay.At, s.relay.HasBase, s.recorded = e.At, s.relay.HasBase || payload.Base != nil, false
	return payload.Changes
}

// Send gives the relay what it lacks. That one rule covers a keystroke, a week
// offline, a lost acknowledgement and a relay that has lost its disk.
func (s *Share) Send() {
	if s == nil || s.state == Stopped {
		return
	}
	if s.state == Online && !s.view && !s.inFlight {
		if payload := s.lacking(s.relay.HasBase, s.relay.Stored, nil); payload != nil {
			s.inFlight = true
			s.p.owner.Send(Append{payload})
		}
	}
	if s.state == Online && s.snapshot != nil && s.p.Merged() {
		// Readers who are past a snapshot never see it, so it must hold nothing
		// that the log does not: that would pass for sent.
		if payload := s.lacking(false, nil, s.relay.Stored); payload != nil {
			s.p.owner.Send(Snapshot{*s.snapshot, payload})
			s.snapshot = nil
		}
	}
	s.people.announce()
}

// lacking returns a payload of what a reader lacks, out of upTo unless that is
// nil. It returns nil if that is nothing, or if the history must be read first.
func (s *Share) lacking(hasBase bool, has, upTo undo.Vector) []byte {
	p := s.p
	if !p.HasHistory() && (!hasBase || !has.Covers(p.floor.Vector)) {
		now, lost := p.owner.Recallable()
		if now {
			p.owner.Recall()
		}
		if lost != nil && has != nil {
			s.Stop(fmt.Sprintf("the relay lacks history that is lost here too (%v); stop sharing, and share again", lost))
		}
		return nil
	}
	payload := Payload{Changes: p.replica.Since(has)}
	if upTo != nil {
		payload.Changes = upTo.Select(payload.Changes)
	}
	if hasBase && len(payload.Changes) == 0 {
		return nil
	}
	if !hasBase {
		base, err := record.Base(p.origin, p.floor.Text)
		if err != nil {
			s.Stop(err.Error())
			return nil
		}
		payload.Base = base.Data
	}
	return payload.Encode()
}
