package main

import (
	"bytes"
	"fmt"
	"net"
	"sync/atomic"
	"time"

	"github.com/gorilla/websocket"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
)

// traffic counts TCP payload, as the clients see it.
type traffic struct{ up, down atomic.Int64 }

type countedConn struct {
	net.Conn
	traffic *traffic
}

func (c countedConn) Read(b []byte) (int, error) {
	n, err := c.Conn.Read(b)
	c.traffic.down.Add(int64(n))
	return n, err
}

func (c countedConn) Write(b []byte) (int, error) {
	n, err := c.Conn.Write(b)
	c.traffic.up.Add(int64(n))
	return n, err
}

// socket speaks frames, and neither verifies nor opens what they hold.
type socket struct {
	*websocket.Conn
	message bytes.Buffer
}

// join returns once the relay has sent the document's log.
func join(address string, doc wire.ID, t *traffic) (*socket, error) {
	const patience = 30 * time.Second
	dialer := websocket.Dialer{HandshakeTimeout: patience, NetDial: func(network, address string) (net.Conn, error) {
		conn, err := net.Dial(network, address)
		return countedConn{conn, t}, err
	}}
	conn, response, err := dialer.Dial("ws://"+address+frame.Path, nil)
	if err != nil {
		return nil, err
	}
	_ = response.Body.Close()
	s := &socket{Conn: conn}
	_ = s.SetReadDeadline(time.Now().Add(patience))
	err = s.send(frame.Frame{Kind: frame.Hello, N: frame.Version, Data: doc[:]}.Append(nil))
	for caughtUp := false; err == nil && !caughtUp; {
		err = s.receive(func(f frame.Frame) { caughtUp = caughtUp || f.Kind == frame.CaughtUp })
	}
	if err != nil {
		_ = s.Close()
		return nil, err
	}
	return s, s.SetReadDeadline(time.Time{})
}

func (s *socket) send(message []byte) error { return s.WriteMessage(websocket.BinaryMessage, message) }

// receive visits the frames of the next message.
func (s *socket) receive(visit func(frame.Frame)) error {
	_, body, err := s.NextReader()
	s.message.Reset()
	if err == nil {
		_, err = s.message.ReadFrom(body)
	}
	for rest := s.message.Bytes(); err == nil && len(rest) > 0; {
		var f frame.Frame
		f, rest, err = frame.Cut(rest)
		if f.Kind == frame.Bye || f.Kind == frame.Refuse {
			return fmt.Errorf("the relay hung up: %s", f.Data)
		}
		visit(f)
	}
	return err
}
