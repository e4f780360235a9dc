package peer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"quire/collab/wire"
	"quire/internal/app/deadline"
	"quire/internal/app/guard"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/share/roster"
	"quire/undo"
)

// With so many changes in an inbox, a share stops reading until they are merged.
const maxQueued = 1 << 20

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

	presence []byte // of a text that is no folder's, for the connection to its next link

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

// dial connects to the text's log, and has the share take its events.
func (s *share) dial() {
	conn := s.connect(s.link, s.known.at)
	s.conn = conn
	if s.presence != nil {
		conn.Announce(s.presence)
	}
	guard.Go(func() {
		for e := range conn.Events() {
			_ = s.until(context.Background(), s.hasRoom) // an error means that the share has stopped
			_ = s.hear(func() error {                    // and then it takes in nothing
				if s.conn == conn {
					s.handle(e)
				}
				return nil
			})
		}
	})
}

func (s *share) connect(link wire.Link, resume wire.Position) *transport.Conn[session.Event] {
	options := transport.Options{Token: s.options.Token, Resume: resume}
	if custom := s.options.Transport; custom != nil {
		options.Connect = func(ctx context.Context, url string) (transport.Socket, error) { return custom.Connect(ctx, url) }
	}
	return transport.Dial(link, options)
}

func (s *share) hasRoom() bool {
	for _, p := range s.texts {
		if p.me.Queued() >= maxQueued {
			return false
		}
	}
	return true
}

func (s *share) handle(e session.Event) {
	switch e.Kind {
	case session.Message:
		s.receive(e)
		return
	case session.Ended:
		s.follow(e.Payload)
		return
	case session.Refused:
		s.stop(errors.New(e.Reason))
	case session.Afresh:
		s.known.forgetLog()
	case session.CaughtUp:
		s.state, s.reason = participant.Online, ""
	case session.Offline:
		s.state, s.reason = participant.Offline, e.Reason
	case session.Delayed, session.Stored:
		s.reason = e.Reason
	}
	if s.folder != nil {
		s.folder.handle(e)
	} else if len(s.texts) > 0 {
		s.texts[0].handle(e)
	} else if e.Kind == session.Presence || e.Kind == session.Left {
		s.known.early = append(s.known.early, e)
	}
}

// receive takes in the next payload of the log.
func (s *share) receive(e session.Event) {
	after, hadLog, size := s.known.at, s.known.logged, s.known.size
	parts, err := s.known.add(e.Payload, &e.At)
	switch {
	case errors.Is(err, undo.ErrNewer), errors.Is(err, errOtherDocument):
		s.stop(err)
		return
	case s.known.size > size && s.tooLarge():
		s.stop(ErrTooLarge)
		return
	case err != nil: // every replica drops what is damaged, and kept, it would pass for damage to the store
		e.Payload = s.known.readable(parts)
	}
	s.keep(loggedRecord(after, e.At, e.Payload))
	for _, in := range parts {
		if p := in.file.peer; p != nil && len(in.Text) > 0 {
			p.handle(session.Event{Kind: session.Message, Payload: in.Text})
		}
		if in.inTree {
			s.news++
		}
	}
	if s.folder != nil && !hadLog && s.known.logged && s.state == participant.Online {
		s.folder.handle(session.Event{Kind: session.CaughtUp}) // someone has refilled it
	}
}

// tooLarge gives unsent work some room, since that can go only once the log has been read.
func (s *share) tooLarge() bool {
	limit := s.options.MaxSize
	if limit == 0 || s.known.size <= limit {
		return false
	}
	unsent := s.remarks.unsent() || s.link.CanEdit() && slices.ContainsFunc(s.texts, func(p *Peer) bool { return p.file.unsent() })
	return !unsent || s.known.size/2 > limit
}

// follow goes to the link in a closing record, if this device was given one.
func (s *share) follow(closing []byte) {
	to, err := s.device.OpenMove(s.link, closing)
	if errors.Is(err, roster.ErrEnded) {
		err = ErrEnded
	} else if err != nil {
		err = endedError{err}
	}
	if err != nil {
		s.stop(err)
		return
	}
	s.conn.Close()
	s.handle(session.Event{Kind: session.Offline, Reason: "the share is moving to a new link"})
	s.handle(session.Event{Kind: session.Afresh})
	s.link = to
	s.news++
	s.dial()
	if s.remarks.log != nil {
		s.dialReview()
	}
}

// An endedError is ErrEnded, in other words.
type endedError struct{ error }

func (endedError) Is(target error) bool { return target == ErrEnded }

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
