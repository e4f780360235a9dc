package client

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"quire/internal/app/guard"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/session"
)

// handshakeLimit frees the goroutine of an attempt that the logic has given up.
const handshakeLimit = 15 * time.Second

// report is something that happened to a socket, as an input to the logic.
type report func(*session.Line)

// socket is one attempt to connect, and the connection that comes of it.
type socket struct {
	reports chan report
	wake    chan struct{}
	hangUp  context.CancelFunc

	mu     sync.Mutex
	unsent [][]byte
}

func dial(ctx context.Context, relay string) *socket {
	ctx, cancel := context.WithCancel(ctx)
	s := &socket{reports: make(chan report), wake: make(chan struct{}, 1), hangUp: cancel}
	guard.Go(func() {
		reason := s.read(ctx, relay)
		s.report(ctx, func(l *session.Line) { l.Lost(reason) })
	})
	return s
}

func (s *socket) report(ctx context.Context, r report) {
	select {
	case s.reports <- r:
	case <-ctx.Done():
	}
}

// read connects, passes messages on, and returns why it could not go on.
func (s *socket) read(ctx context.Context, relay string) string {
	dialer, err := dialerFor(relay)
	if err != nil {
		return err.Error()
	}
	conn, response, err := dialer.DialContext(ctx, "ws"+strings.TrimPrefix(relay, "http")+frame.Path, nil)
	if response != nil {
		_ = response.Body.Close()
	}
	if errors.Is(err, websocket.ErrBadHandshake) && response != nil {
		return fmt.Sprintf("no relay answers at %s (HTTP status %d)", relay, response.StatusCode)
	}
	if err != nil {
		return fmt.Sprintf("cannot reach the relay at %s: %v", relay, cause(err))
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	conn.SetReadLimit(frame.MaxReply)
	guard.Go(func() { s.write(ctx, conn) })
	s.report(ctx, (*session.Line).Connected)
	for {
		_, message, err := conn.ReadMessage()
		if err != nil {
			return "lost the connection to the relay at " + relay
		}
		s.report(ctx, func(l *session.Line) { l.Received(message) })
	}
}

// send queues a message. A new presence replaces an unsent one, and the logic
// waits for an answer to each record, so a stalled socket's queue stays short.
func (s *socket) send(message []byte) {
	isPresence := func(m []byte) bool { return frame.Kind(m[0]) == frame.Presence }
	s.mu.Lock()
	defer s.mu.Unlock()
	if isPresence(message) {
		s.unsent = slices.DeleteFunc(s.unsent, isPresence)
	}
	s.unsent = append(s.unsent, message)
	signal(s.wake)
}

func (s *socket) write(ctx context.Context, conn *websocket.Conn) {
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
			if conn.WriteMessage(websocket.BinaryMessage, message) != nil {
				return
			}
		}
	}
}

// cause strips the operation and address that package net puts before an error.
// What is left is the same at every attempt, so that an owner can tell news.
func cause(err error) error {
	if e, ok := errors.AsType[x509.CertificateInvalidError](err); ok && e.Reason == x509.Expired {
		return errors.New("its certificate has expired, or this machine's clock is wrong")
	}
	if _, ok := errors.AsType[x509.UnknownAuthorityError](err); ok {
		return errors.New("its certificate is not trusted here; name its authority in SSL_CERT_FILE")
	}
	if e, ok := errors.AsType[*net.DNSError](err); ok {
		return fmt.Errorf("cannot look up %s", e.Name)
	}
	if e, ok := errors.AsType[*os.SyscallError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*net.OpError](err); ok {
		return e.Err
	}
	return err
}
