package transport

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"syscall/js"
)

// A browserSocket is the WebSocket of the page that the program runs in. That also spares it Go's own HTTP and TLS, a quarter of its size.
type browserSocket struct {
	socket    js.Value
	listeners map[string]js.Func
	wake      chan struct{}

	mu             sync.Mutex
	unread         [][]byte // a browser cannot be asked to stop reading
	opened, closed bool
}

func connectWebsocket(ctx context.Context, url string) (Socket, error) {
	socket, err := newWebSocket(url)
	if err != nil {
		return nil, err
	}
	s := &browserSocket{socket: socket, listeners: map[string]js.Func{}, wake: make(chan struct{}, 1)}
	s.socket.Set("binaryType", "arraybuffer")
	s.on("open", func(js.Value) { s.opened = true })
	s.on("close", func(js.Value) { s.closed = true })
	s.on("message", func(event js.Value) {
		data := js.Global().Get("Uint8Array").New(event.Get("data"))
		message := make([]byte, data.Length())
		js.CopyBytesToGo(message, data)
		s.unread = append(s.unread, message)
	})
	defer context.AfterFunc(ctx, func() { _ = s.Close() })()
	if !s.await(func() bool { return s.opened }) {
		_ = s.Close()
		return nil, errors.New("no answer") // a browser does not tell a page why
	}
	return s, nil
}

// newWebSocket fails where the browser throws, as it does for a ws:// address in an https page.
func newWebSocket(url string) (socket js.Value, err error) {
	defer func() {
		if thrown := recover(); thrown != nil {
			err = fmt.Errorf("the browser allows no such socket: %v", thrown)
		}
	}()
	return js.Global().Get("WebSocket").New(url), nil
}

func (s *browserSocket) on(name string, handle func(event js.Value)) {
	s.listeners[name] = js.FuncOf(func(_ js.Value, args []js.Value) any {
		s.mu.Lock()
		defer s.mu.Unlock()
		handle(args[0])
		signal(s.wake)
		return nil
	})
	s.socket.Call("addEventListener", name, s.listeners[name])
}

// await reports false if the socket closes before a condition holds.
func (s *browserSocket) await(done func() bool) bool {
	for {
		s.mu.Lock()
		finished, closed := done(), s.closed
		s.mu.Unlock()
		if finished || closed {
			return finished
		}
		<-s.wake
	}
}

func (s *browserSocket) Read() (message []byte, err error) {
	taken := s.await(func() bool {
		if len(s.unread) == 0 {
			return false
		}
		message, s.unread[0], s.unread = s.unread[0], nil, s.unread[1:]
		return true
	})
	if !taken {
		return nil, errClosed
	}
	return message, nil
}

func (s *browserSocket) Write(message []byte) error {
	if !s.socket.Get("readyState").Equal(s.socket.Get("OPEN")) {
		return errClosed
	}
	data := js.Global().Get("Uint8Array").New(len(message))
	js.CopyBytesToJS(data, message)
	s.socket.Call("send", data)
	return nil
}

func (s *browserSocket) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for name, listener := range s.listeners {
		s.socket.Call("removeEventListener", name, listener)
		listener.Release()
	}
	clear(s.listeners)
	s.socket.Call("close")
	s.closed = true
	signal(s.wake)
	return nil
}

var errClosed = errors.New("the socket is closed")

func failure(relay string, _ error) string { return "cannot reach the relay at " + relay }
