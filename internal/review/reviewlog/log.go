// Package reviewlog is one device's part in a share's second log, which holds who is in the
// share and the records of its threads. It is a step function.
//
// Its state is two sets of announcements and of signed records: those that this machine
// knows, and those that the log is known to hold. The rule for sending is the text's: what
// the log lacks is sent. So any holder of the records refills a log that is new, has been
// wiped, or has lost some to a commenter's snapshot.
//
// A record that is malformed or forged is dropped, and stops nothing.
package reviewlog

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/share/roster"
	"quire/undo"
)

const (
	payloadSize = 4 << 20
	// The most that is taken from others for one share, so that a snapshot still fits in a payload.
	maxEntries = 200_000
	maxBytes   = 128 << 20
)

// A Log is the state of one connection to a review log. That reads the log from its start.
type Log struct {
	link   wire.Link // of the text
	device roster.Device
	origin string // if set, the only history whose records belong

	people, loggedPeople roster.Roster
	peopleChanged        bool

	known, logged map[Key]*Entry
	size          int
	lacking       map[Key]bool
	inFlight      []*Entry

	state   participant.Connection
	reason  string
	sending bool
	effects []participant.Effect
}

// New returns the log of a text's link, with the people who are known already. For a single
// file, origin names its history. The owner dials.
func New(link wire.Link, device roster.Device, origin string, people roster.Roster) *Log {
	return &Log{
		link: link, device: device, origin: origin, people: people, loggedPeople: roster.Roster{}, state: participant.Connecting,
		known: map[Key]*Entry{}, logged: map[Key]*Entry{}, lacking: map[Key]bool{},
	}
}

// Announce says who has this device, or that it has left, unless the others know that or the link cannot write.
func (l *Log) Announce(author undo.Author, left bool, now time.Time) {
	own := l.people[l.device.Key()]
	if l.link.CanComment() && (own.Key == "" || own.Left != left || own.Author != author || l.link.CanEdit() && own.Role != roster.Edit) {
		l.people.Put(l.device.Announce(l.link, roster.Announcement{Author: author, Left: left, Time: max(now.UnixMilli(), own.Time+1)}))
		l.peopleChanged = true
	}
}

// People returns who is in the share. It is only to be read.
func (l *Log) People() roster.Roster { return l.people }

// TakePeople reports whether that has changed since it last did.
func (l *Log) TakePeople() (changed bool) {
	changed, l.peopleChanged = l.peopleChanged, false
	return changed
}

// State returns that of the connection, and the reason if it is down.
func (l *Log) State() (participant.Connection, string) { return l.state, l.reason }

// Synced reports whether the log has been read, and has all that can be sent to it. Call Take first.
func (l *Log) Synced() bool { return l.state == participant.Online && !l.sending }

// Add takes in entries that this machine has.
func (l *Log) Add(entries ...*Entry) {
	for _, e := range entries {
		if l.belongs(e) && e.Replaces(l.known[e.Key()]) {
			l.keep(e)
		}
	}
}

func (l *Log) belongs(e *Entry) bool { return l.origin == "" || e.Origin == l.origin }

func (l *Log) keep(e *Entry) {
	if old := l.known[e.Key()]; old != nil {
		l.size -= len(old.body)
	}
	l.known[e.Key()], l.lacking[e.Key()], l.size = e, true, l.size+len(e.body)
}

// Handle takes in an event of the connection. It returns the entries that this machine is to store, and of those, the ones with ids that it did not know.
func (l *Log) Handle(e session.Event) (changed, fresh []*Entry) {
	switch e.Kind {
	case session.Afresh:
		clear(l.loggedPeople)
		clear(l.logged)
		for key := range l.known {
			l.lacking[key] = true
		}
	case session.Message:
		return l.receive(e.Payload)
	case session.CaughtUp:
		l.state, l.reason, l.sending = participant.Online, "", false
	case session.Stored:
		l.sending, l.inFlight = false, nil
	case session.Offline:
		l.state, l.reason = participant.Offline, e.Reason
		for _, entry := range l.inFlight {
			l.lacking[entry.Key()] = true
		}
	case session.Refused, session.Ended:
		l.state, l.reason = participant.Stopped, cmp.Or(e.Reason, "it has been ended")
	case session.WantSnapshot:
		l.effects = append(l.effects, participant.Snapshot{At: e.At, Payload: encode(l.loggedPeople.Entries(), inOrder(maps.Values(l.logged)))})
	}
	return nil, nil
}

func (l *Log) receive(payload []byte) (changed, fresh []*Entry) {
	l.loggedPeople.Add(l.link.ID(), payload)
	for _, entry := range l.loggedPeople {
		if l.people.Lacks(entry) {
			l.people.Put(entry)
			l.peopleChanged = true
		}
	}
	for data := range roster.Records(payload, roster.ThreadKind) {
		e, err := ReadEntry(data)
		if err != nil || !l.belongs(e) || !e.Sent() || !e.Replaces(l.logged[e.Key()]) {
			continue
		}
		old := l.known[e.Key()]
		if full := len(l.known) >= maxEntries || l.size >= maxBytes; full && (old == nil || old.Sent()) && e.Commenter || !e.sameAs(old) && !e.valid(l.link.ID()) {
			continue
		}
		l.logged[e.Key()] = e
		if e.Replaces(old) {
			l.keep(e)
			changed = append(changed, e)
		}
		if old == nil {
			fresh = append(fresh, e)
		}
	}
	return changed, fresh
}

// Take returns what is to be done on the connection. Call it after every other call.
func (l *Log) Take() []participant.Effect {
	if l.state == participant.Online && !l.sending && l.link.CanComment() {
		l.send()
	}
	effects := l.effects
	l.effects = nil
	return effects
}

func (l *Log) send() {
	people := slices.DeleteFunc(l.people.Entries(), func(e roster.Entry) bool { return !l.loggedPeople.Lacks(e) })
	var entries []*Entry
	for key := range l.lacking {
		if e, logged := l.known[key], l.logged[key]; logged == nil || e.Supersedes(logged.Record) {
			entries = append(entries, e)
		} else {
			delete(l.lacking, key)
		}
	}
	l.inFlight = nil
	size := 0
	for _, e := range inOrder(slices.Values(entries)) {
		if size > payloadSize {
			break
		}
		delete(l.lacking, e.Key())
		if signed := e.signedFor(l.link, l.device); signed != nil {
			l.inFlight, size = append(l.inFlight, signed), size+len(e.body)
		}
	}
	if len(people)+len(l.inFlight) > 0 {
		l.sending, l.effects = true, append(l.effects, participant.Append{Payload: encode(people, l.inFlight)})
	}
}

// PayloadFor returns all that is known as the first payload of another edit link's log, with the people who stay.
func (l *Log) PayloadFor(link wire.Link, stay []roster.Entry) []byte {
	var entries []*Entry
	for _, e := range inOrder(maps.Values(l.known)) {
		if signed := e.signedFor(link, l.device); signed != nil {
			entries = append(entries, signed)
		}
	}
	return encode(stay, entries)
}

func inOrder(entries iter.Seq[*Entry]) []*Entry {
	return slices.SortedFunc(entries, func(a, b *Entry) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Origin, b.Origin), a.ID.Compare(b.ID))
	})
}

func encode(people []roster.Entry, entries []*Entry) []byte {
	payload := roster.Encode(people)
	for _, e := range entries {
		payload = roster.AppendRecord(payload, roster.ThreadKind, e.Bytes())
	}
	return payload
}
