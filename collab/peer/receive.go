package peer

import (
	"context"
	"errors"
	"slices"

	"quire/collab/wire"
	"quire/internal/app/guard"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/share/roster"
	"quire/undo"
)

// With so many changes in an inbox, a share stops reading until they are merged.
const maxQueued = 1 << 20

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
		s.early = append(s.early, e)
	}
}

// receive takes in the next payload of the log.
func (s *share) receive(e session.Event) {
	a, err := s.known.read(e.Payload)
	switch {
	case errors.Is(err, undo.ErrNewer), errors.Is(err, errOtherDocument):
		s.stop(err)
		return
	case s.tooLarge(a):
		s.stop(ErrTooLarge)
		return
	}
	after, hadLog := s.known.at, s.known.logged
	s.known.take(a, &e.At)
	if err != nil { // every replica drops what is damaged, and kept, it would pass for damage to the store
		e.Payload = s.known.readable(a.parts)
	}
	s.keep(loggedRecord(after, e.At, e.Payload))
	for _, in := range a.parts {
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
func (s *share) tooLarge(a arrival) bool {
	size, limit := s.known.size+a.growth, s.options.MaxSize
	if limit == 0 || a.growth == 0 || size <= limit {
		return false
	}
	unsent := s.remarks.unsent() || s.link.CanEdit() && slices.ContainsFunc(s.texts, func(p *Peer) bool { return a.leavesUnsent(p.file) })
	return !unsent || size/2 > limit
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
