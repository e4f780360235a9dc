package peer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"quire/collab/wire"
	"quire/internal/app/deadline"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/share/roster"
	"quire/undo"
)

// A share is what a link leads to: one text or a folder of them, with their connections, and the lock of it all.
// Its methods need that lock, but for those that say otherwise.
type share struct {
	options Options
	device  roster.Device
	author  undo.Author

	mu      sync.Mutex
	link    wire.Link
	conn    *transport.Conn[session.Event]
	state   participant.Connection
	reason  string
	known   contents
	texts   []*Peer // those that are open
	folder  *Folder // nil for one text
	remarks remarkLog

	presence []byte          // of a text that is no folder's, for the connection to its next link
	early    []session.Event // who came and went before that text was open

	stopped error         // why nothing more will be sent or received
	news    int           // counts what concerns the folder and every text, each of which is merged by itself
	changed chan struct{} // closed and replaced when any of this changes
}

// newShare returns one with all that its store has, which has yet to dial. It takes no lock.
func newShare(link wire.Link, o Options) (*share, error) {
	s := &share{options: o, link: link, device: deviceOf(o.Device), state: participant.Connecting, changed: make(chan struct{})}
	s.author = undo.Author{ID: s.device.Tag() | 2, Name: o.Name}
	s.known, s.remarks = newContents(link.IsFolder()), newRemarkLog()
	return s, s.load()
}

// step runs an input with the lock, unless the share has stopped.
func (s *share) step(input func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped != nil {
		return s.stopped
	}
	defer s.finishStep()
	return input()
}

// hear is step for an input from outside the program, so a State that it changes is news.
func (s *share) hear(input func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped != nil {
		return s.stopped
	}
	before, err := s.connection().State, input()
	s.finishStep()
	if s.connection().State != before {
		s.news++ // in time for those whom finishStep woke, who need the lock
	}
	return err
}

// finishStep keeps and sends what is new, and wakes those who wait.
func (s *share) finishStep() {
	for _, p := range s.texts {
		if s.stopped == nil {
			p.finishStep()
		}
	}
	if s.stopped == nil {
		s.remarks.send()
	}
	s.wake()
}

func (s *share) stop(why error) {
	s.stopped = cmp.Or(s.stopped, why)
	for _, conn := range []*transport.Conn[session.Event]{s.conn, s.remarks.conn} {
		if conn != nil {
			conn.Close()
		}
	}
	for _, p := range s.texts {
		p.rest.Stop()
	}
	s.wake()
}

// close takes the lock.
func (s *share) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stop(ErrClosed)
}

// hasNewsSince reports whether the count has grown. Whoever has closed a share wants no more of its news.
func (s *share) hasNewsSince(heard int) bool {
	return s.news != heard && !errors.Is(s.stopped, ErrClosed)
}

func (s *share) wake() {
	close(s.changed)
	s.changed = make(chan struct{})
}

// nextTimer returns the first time, still to come, at which a text will have work.
func (s *share) nextTimer() (due time.Time) {
	for _, p := range s.texts {
		if at := p.me.Deadline(); at.After(time.Now()) {
			due = deadline.Soonest(due, at)
		}
	}
	return due
}

// until takes the lock, and waits for a condition that it tests with that held.
func (s *share) until(ctx context.Context, done func() bool) error {
	for {
		s.mu.Lock()
		due := s.nextTimer() // before the test, so that a timer is either due in that or waited for
		finished := done()
		stopped, changed, reason := s.stopped, s.changed, s.reason
		s.mu.Unlock()
		switch {
		case finished:
			return nil
		case stopped != nil:
			return stopped
		}
		var alarm <-chan time.Time
		if !due.IsZero() {
			alarm = time.After(time.Until(due))
		}
		select {
		case <-changed:
		case <-alarm:
		case <-ctx.Done():
			if reason != "" {
				return fmt.Errorf("%s: %w", reason, context.Cause(ctx))
			}
			return context.Cause(ctx)
		}
	}
}
