package peer

import (
	"crypto/rand"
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
	"quire/internal/review/collision"
	"quire/internal/review/remark"
	"quire/internal/review/reviewlog"
	"quire/internal/review/threads"
	"quire/internal/share/roster"
)

// reviewSide is the state of a Peer's review. Its methods need the Peer's lock.
type reviewSide struct {
	me      *participant.Participant
	threads *threads.Threads
	watch   collision.Watch

	log    *reviewlog.Log                 // nil if the link has none
	conn   *transport.Conn[session.Event] // likewise
	inbox  map[remark.ID]*remark.Record   // until the next Merge
	posted map[remark.ID]*remark.Record   // so that their echoes are no news
}

// deviceOf returns the device of a secret, or with none, a new one.
func deviceOf(secret [32]byte) roster.Device {
	if secret == [32]byte{} {
		_, _ = rand.Read(secret[:]) // it never fails
	}
	return roster.NewDevice(secret)
}

// startReview gives a peer that has yet to take an event its threads, and connects to their log.
func (p *Peer) startReview(link wire.Link, o Options) {
	p.mu.Lock()
	defer p.mu.Unlock()
	device := deviceOf(o.Device)
	s := &reviewSide{
		me: p.me, threads: threads.New(holder{link}, p.me, device.Tag()),
		inbox: map[remark.ID]*remark.Record{}, posted: map[remark.ID]*remark.Record{},
	}
	p.review = s
	logLink, exists := link.Review()
	if !exists {
		return
	}
	s.log, s.conn = reviewlog.New(link, device, p.me.Origin().ID, roster.Roster{}), dial(logLink, o)
	if o.Device != [32]byte{} { // one that ends with the Peer would stay on the list of people for good
		s.log.Announce(p.me.Author(), false, time.Now())
	}
	guard.Go(func() {
		for e := range s.conn.Events() {
			_ = p.step(func() error { // a peer that has stopped takes in nothing
				s.handle(e)
				p.news = p.news || len(s.inbox) > 0
				return nil
			})
		}
	})
}

func (s *reviewSide) handle(e session.Event) {
	changed, _ := s.log.Handle(e)
	for _, entry := range changed {
		if entry.Supersedes(s.posted[entry.ID]) {
			s.inbox[entry.ID] = entry.Record
		}
	}
}

func (s *reviewSide) merge() {
	s.threads.Receive(slices.Collect(maps.Values(s.inbox))...)
	s.threads.Settle()
	clear(s.inbox)
}

// finishStep opens collisions, and sends what the log lacks. It reports whether it opened any.
func (s *reviewSide) finishStep() bool {
	opened := s.watch.Open(s.me, time.Now(), s.threads.Collide)
	if s.log == nil {
		return false
	}
	for _, r := range s.threads.Take() {
		s.posted[r.ID] = r
		s.log.Add(reviewlog.Unsigned(r))
	}
	for _, effect := range s.log.Take() {
		participant.Send(s.conn, effect)
	}
	return opened > 0
}

func (s *reviewSide) synced() bool { return s.log == nil || s.log.Synced() }

// trouble returns why the log has stopped for good, or else why it cannot be reached now.
func (s *reviewSide) trouble() (failure, delay error) {
	if s.log == nil {
		return nil, nil
	}
	switch state, reason := s.log.State(); {
	case state == participant.Stopped:
		return fmt.Errorf("the threads can no longer be shared: %s", reason), nil
	case reason != "":
		return nil, errors.New(reason)
	}
	return nil, nil
}

// holder is a link's holder, as the threads see them. All of the history is in memory.
type holder struct{ link wire.Link }

func (holder) Now() time.Time { return time.Now() }
func (holder) Recall() bool   { return false }

func (h holder) Role() (threads.Role, error) {
	switch {
	case h.link.CanEdit():
		return threads.Editor, nil
	case h.link.CanComment():
		return threads.Commenter, threads.ErrCommenter
	}
	return threads.Reader, ErrViewOnly
}
