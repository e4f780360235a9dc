package transport

import (
	"context"
	"slices"
	"strings"
	"sync"

	"quire/internal/app/guard"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/session"
)

// report is something that happened to a socket, as an input to the logic.
type report func(*session.Session)

// An attempt is one try to connect, and the connection that comes of it.
type attempt struct {
	reports chan report
	wake    chan struct{}
	hangUp  context.CancelFunc

	mu     sync.Mutex
	unsent [][]byte
}

func dial(ctx context.Context, relay string, connect Connector) *attempt {
	ctx, cancel := context.WithCancel(ctx)
	s := &attempt{reports: make(chan report), wake: make(chan struct{}, 1), hangUp: cancel}
	guard.Go(func() {
		reason := s.read(ctx, relay, connect)
		s.report(ctx, func(l *session.Session) { l.Lost(reason) })
	})
	return s
}

func (s *attempt) report(ctx context.Context, r report) {
	select {
	case s.reports <- r:
	case <-ctx.Done():
	}
}

// read connects, passes messages on, and returns why it could not go on.
func (s *attempt) read(ctx context.Context, relay string, connect Connector) string {
	conn, err := connect(ctx, "ws"+strings.TrimPrefix(relay, "http")+frame.Path)
	if err != nil {
		return failure(relay, err)
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	guard.Go(func() { s.write(ctx, conn) })
	s.report(ctx, (*session.Session).Connected)
	for {
		message, err := conn.Read()
		if err != nil {
			return "lost the connection to the relay at " + relay
		}
		s.report(ctx, func(l *session.Session) { l.Received(message) })
	}
}

// send queues a message. A new presence replaces an unsent one, and the logic
// waits for an answer to each record, so a stalled socket's queue stays short.
func (s *attempt) send(message []byte) {
	isPresence := func(m []byte) bool { return frame.Kind(m[0]) == frame.Presence }
	s.mu.Lock()
	defer s.mu.Unlock()
	if isPresence(message) {
		s.unsent = slices.DeleteFunc(s.unsent, isPresence)
	}
	s.unsent = append(s.unsent, message)
	signal(s.wake)
}

func (s *attempt) write(ctx context.Context, conn Socket) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.wake:
		}
		s.mu.Lock()
		messages := s.unsent
		s.unsent = nil
		s.mu.Unlock()
		for _, message := range messages {
			// The reader reports the loss, after any last words of the relay.
			if conn.Write(message) != nil {
				return
			}
		}
	}
}
