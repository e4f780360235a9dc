package peer

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/app/guard"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/review/remark"
	"quire/internal/review/reviewlog"
	"quire/internal/share/roster"
)

// A remarkLog is the review records of all of a share's texts, and the connection to their log.
type remarkLog struct {
	entries map[reviewlog.Key]*reviewlog.Entry
	inbox   map[string]map[remark.ID]*remark.Record // by origin, until that text's next Merge
	seen    map[string]*remark.Seen                 // by origin, as the store had it

	log  *reviewlog.Log                 // nil if the link has none, or it was not asked for
	conn *transport.Conn[session.Event] // likewise
}

func newRemarkLog() remarkLog {
	return remarkLog{entries: map[reviewlog.Key]*reviewlog.Entry{}, inbox: map[string]map[remark.ID]*remark.Record{}, seen: map[string]*remark.Seen{}}
}

// dialReview connects to the review log of the share's present link.
func (s *share) dialReview() {
	r := &s.remarks
	link, exists := s.link.Review()
	if !exists || !s.options.Review {
		return
	} else if r.conn != nil {
		r.conn.Close()
	}
	origin := ""
	if s.folder == nil {
		origin = s.texts[0].me.Origin().ID
	}
	log, conn := reviewlog.New(s.link, s.device, origin, roster.Roster{}), s.connect(link, wire.Position{})
	r.log, r.conn = log, conn
	log.Add(slices.Collect(maps.Values(r.entries))...)
	if s.options.Device != [32]byte{} { // one that ends with the peer would stay on the list of people for good
		log.Announce(s.author, false, time.Now())
	}
	guard.Go(func() {
		for e := range conn.Events() {
			_ = s.hear(func() error { // a share that has stopped takes in nothing
				changed, _ := log.Handle(e)
				for _, entry := range changed {
					r.add(entry)
					s.keep(newRecord(remarkKind, entry.Bytes()))
				}
				return nil
			})
		}
	})
}

// add takes in an entry, and queues its record unless it is the echo of one that is here.
func (r *remarkLog) add(entry *reviewlog.Entry) {
	old := r.entries[entry.Key()]
	if !entry.Replaces(old) {
		return
	}
	r.note(entry)
	if old != nil && !entry.Supersedes(old.Record) {
		return
	}
	if r.inbox[entry.Origin] == nil {
		r.inbox[entry.Origin] = map[remark.ID]*remark.Record{}
	}
	r.inbox[entry.Origin][entry.ID] = entry.Record
}

func (r *remarkLog) note(entry *reviewlog.Entry) {
	r.entries[entry.Key()] = entry
	if r.log != nil {
		r.log.Add(entry)
	}
}

// take empties a text's inbox.
func (r *remarkLog) take(origin string) []*remark.Record {
	records := slices.SortedFunc(maps.Values(r.inbox[origin]), func(a, b *remark.Record) int { return a.ID.Compare(b.ID) })
	delete(r.inbox, origin)
	return records
}

func (r *remarkLog) send() {
	if r.log != nil {
		for _, effect := range r.log.Take() {
			participant.Send(r.conn, effect)
		}
	}
}

func (r *remarkLog) synced() bool { return r.log == nil || r.log.Synced() }

// unsent reports whether some record has never been through a relay.
func (r *remarkLog) unsent() bool {
	for _, entry := range r.entries {
		if !entry.Sent() {
			return true
		}
	}
	return false
}

func (r *remarkLog) sending() bool {
	failure, _ := r.trouble()
	return failure == nil && !r.synced()
}

// trouble returns why the log has stopped for good, or else why it cannot be reached now.
func (r *remarkLog) trouble() (failure, delay error) {
	if r.log == nil {
		return nil, nil
	}
	switch state, reason := r.log.State(); {
	case state == participant.Stopped:
		return fmt.Errorf("the threads can no longer be shared: %s", reason), nil
	case reason != "":
		return nil, errors.New(reason)
	}
	return nil, nil
}
