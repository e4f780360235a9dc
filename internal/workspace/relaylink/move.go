package relaylink

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"quire/collab/wire"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/share/roster"
)

// Payloads gives send all that a new log is to start with.
type Payloads func(send func([]byte) error) error

// Moves is the links that a process has moved a share from. Its user is told who stays, and that must not be
// replaced when another of its connections hears of the move. It is safe for concurrent use.
type Moves struct {
	mu   sync.Mutex
	from map[record.Link]bool
}

// Has reports whether this process moved the share from a link, or is doing so.
func (m *Moves) Has(from record.Link) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.from[from]
}

func (m *Moves) set(from record.Link, own bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.from == nil {
		m.from = map[record.Link]bool{}
	}
	m.from[from] = own
}

// Move fills two new logs, and closes the old text log. It reports whether the relay kept
// this closing record, and not one that someone else sent first.
func (l *ReviewLog) Move(ctx context.Context, stored record.Link, stay []roster.Entry, text Payloads) (first bool, err error) {
	from, err := addressOf(stored)
	if err != nil {
		return false, err
	}
	to, err := wire.NewLink(from.Relay())
	if err != nil {
		return false, err
	}
	if from.IsFolder() {
		to = to.AsFolder()
	}
	review, _ := to.Review() // an edit link has one
	for i := range stay {
		stay[i] = stay[i].For(to)
	}
	err = l.host.upload(ctx, to, text)
	if err == nil {
		err = l.host.upload(ctx, review, func(send func([]byte) error) error { return send(l.payloadFor(to, stay)) })
	}
	if err != nil {
		return false, fmt.Errorf("nothing was changed: %w", err)
	}
	closing := roster.SealMove(from.ID(), to, stay)
	l.host.Moves.set(stored, true)
	defer func() { l.host.Moves.set(stored, first) }()
	kept, err := l.host.end(ctx, from, closing)
	if err != nil {
		return false, fmt.Errorf("the old link may still work: %w; try again", err)
	}
	if !bytes.Equal(kept, closing) { // nobody will come to the new logs
		_, _ = l.host.end(ctx, to, nil)
		_, _ = l.host.end(ctx, review, nil)
	}
	return bytes.Equal(kept, closing), nil
}

// Refused reports whether the relay has given all of its log, and then refused a write.
func (c *Connection) Refused() bool { return c.refused.Load() }

// EndApart ends the share for everyone, over sockets of its own.
func (c *Connection) EndApart(ctx context.Context) error {
	link, err := addressOf(c.StoredLink())
	if err == nil {
		_, err = c.Host.end(ctx, link, nil)
	}
	if review, exists := link.Review(); exists && err == nil {
		_, _ = c.Host.end(ctx, review, nil) // whoever hears of the end closes it too
	}
	return err
}

// await returns a connection's next event of a kind. Any failure ends the wait.
func await(ctx context.Context, conn *relayConn, kind session.Kind) (session.Event, error) {
	defer context.AfterFunc(ctx, conn.Close)()
	for e := range conn.Events() {
		switch e.Kind {
		case kind:
			return e, nil
		case session.Offline, session.Refused, session.Delayed:
			return e, errors.New(e.Reason)
		}
	}
	return session.Event{}, cmp.Or(context.Cause(ctx), roster.ErrEnded)
}

// upload fills a new log.
func (h Host) upload(ctx context.Context, link wire.Link, payloads Payloads) error {
	conn := transport.Dial(link, transport.Options{Token: h.Token})
	defer conn.Close()
	if _, err := await(ctx, conn, session.CaughtUp); err != nil {
		return err
	}
	return payloads(func(payload []byte) error {
		conn.Append(payload)
		_, err := await(ctx, conn, session.Stored)
		return err
	})
}

// end closes a log, and returns what the closing record that the relay kept holds.
func (h Host) end(ctx context.Context, link wire.Link, closing []byte) ([]byte, error) {
	conn := transport.Dial(link, transport.Options{Token: h.Token})
	defer conn.Close()
	conn.EndWith(closing)
	e, err := await(ctx, conn, session.Ended)
	return e.Payload, err
}
