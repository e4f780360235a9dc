package server

import (
	"errors"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/gorilla/websocket"

	"quire/internal/app/guard"
	"quire/internal/protocol/relay"
)

// accept hands the connection to a new goroutine and returns, which frees the
// buffers and the deep stack that net/http gave it.
func (h *hub) accept(w http.ResponseWriter, r *http.Request) {
	socket, err := h.upgrader.Upgrade(w, r, nil)
	if err != nil {
		return // Upgrade has answered
	}
	h.step(func(r logic) {
		if h.stopping {
			_ = socket.Close()
			return
		}
		h.lastID++
		id := h.lastID
		h.sockets[id] = socket
		r.Open(id)
		h.readers.Go(guard.Wrap(func() { h.read(id, socket) }))
	})
}

// read sets no deadlines: the logic's Tick finds the connections that are dead.
func (h *hub) read(id relay.ConnID, socket *websocket.Conn) {
	var gate relay.Gate
	done := make(chan struct{}, 1)
	for {
		_, body, err := socket.NextReader()
		if err != nil {
			break
		}
		// One byte past the limit lets the gate refuse it in words.
		message, err := readAll(io.LimitReader(body, int64(gate.Limit())+1))
		if err != nil {
			break
		}
		h.checks <- verification{id, &gate, message, done}
		<-done
	}
	_ = socket.Close()
	h.step(func(r logic) {
		delete(h.sockets, id)
		r.Closed(id)
	})
}

// readAll is io.ReadAll with less garbage for a key's record. Each collection holds commits up.
func readAll(r io.Reader) ([]byte, error) {
	message := make([]byte, 0, 192)
	for {
		message = slices.Grow(message, 1)
		n, err := r.Read(message[len(message):cap(message)])
		message = message[:len(message)+n]
		if errors.Is(err, io.EOF) {
			return message, nil
		} else if err != nil {
			return nil, err
		}
	}
}

// A verification is a message on its way through its connection's gate.
type verification struct {
	id      relay.ConnID
	gate    *relay.Gate
	message []byte
	done    chan struct{}
}

// check verifies messages for the readers. A signature needs a deep stack, which
// every reader would otherwise grow, keep, and grow again after each collection.
func (h *hub) check() {
	for {
		select {
		case c := <-h.checks:
			guard.Wrap(func() { h.receive(c.id, c.gate, c.message) })() // here, since the reader waits even after a panic
			c.done <- struct{}{}
		case <-h.quit:
			return
		}
	}
}

func (h *hub) receive(id relay.ConnID, gate *relay.Gate, message []byte) {
	request := gate.Check(message)
	h.step(func(r logic) { r.Receive(id, request) })
}

func (h *hub) write(socket *websocket.Conn, s relay.Send) {
	if s.Close && s.Data != nil {
		// Closing now, with bytes unread, could reset the connection before the
		// client has read why. The client hangs up, or else the deadline does.
		_ = socket.NetConn().SetReadDeadline(time.Now().Add(lingerLimit))
	}
	if s.Data == nil || socket.WriteMessage(websocket.BinaryMessage, s.Data) != nil {
		_ = socket.Close()
		return
	}
	h.step(func(r logic) { r.Sent(s.Conn) })
}
