package workspace

import (
	"sync"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/storage/journal"
)

type relayConn = transport.Conn[session.Event]

// A connection links a document to its relay. If that is a built-in relay and no
// other window runs it, the connection starts it. It is safe for concurrent use.
type connection struct {
	workspace *Workspace
	deliver   func(document.Event)
	relay     builtInRelay

	mu      sync.Mutex
	link    record.Link
	folder  journal.Folder
	current *relayConn // nil until Dial, and after HangUp
}

func (c *connection) setLink(link record.Link, folder journal.Folder) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.link, c.folder = link, folder
}

func (c *connection) do(effect participant.Effect) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch dial, isDial := effect.(participant.Dial); {
	case isDial:
		c.dial(dial.Resume)
	case c.current == nil:
	case effect == participant.Effect(participant.HangUp{}):
		c.current.Close()
		c.current = nil
	default:
		participant.Send(c.current, effect)
	}
}

// dial is called with c.mu held.
func (c *connection) dial(resume wire.Position) {
	link, err := wire.ParseLink(c.link.URL)
	if err != nil {
		return
	}
	if c.link.Listen != "" {
		link, _ = link.WithRelay("http://" + dialAddress(c.link.Listen, "127.0.0.1")) // it was valid when it was stored
	}
	if c.current != nil {
		c.current.Close()
	}
	conn := transport.Dial(link, transport.Options{Resume: resume, Token: c.workspace.Token})
	c.current = conn
	c.workspace.spawn(func() { c.forward(conn) })
}

// forward delivers conn's events, for as long as it is the current one.
//
// Failing to reach a built-in relay is not reported if this window then starts
// that relay, or has just started it: the first attempt may come before it listens.
func (c *connection) forward(conn *relayConn) {
	justStarted := c.startRelay(conn)
	for e := range conn.Events() {
		expected := e.Kind == session.Offline && (justStarted || c.startRelay(conn))
		justStarted = false
		if expected || !c.isCurrent(conn) {
			continue
		}
		if e.Kind == session.Ended {
			c.relay.stop() // a new link may need its port and its folder
		}
		c.deliver(document.Event{Relay: &e})
	}
}

// flush asks for a Flushed event. It reports false if there is no connection to ask.
func (c *connection) flush() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.current != nil {
		c.current.Flush()
	}
	return c.current != nil
}

func (c *connection) isCurrent(conn *relayConn) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.current == conn
}

// startRelay starts the built-in relay, if conn needs one and no window runs it.
// It reports whether it did.
func (c *connection) startRelay(conn *relayConn) bool {
	c.mu.Lock()
	link, folder, current := c.link, c.folder, c.current == conn
	c.mu.Unlock()
	if link.Listen == "" || !current || c.relay.running() {
		return false
	}
	_, err := c.relay.listen(link.Listen, folder) // it fails if another window runs it
	return err == nil
}

func (c *connection) close() {
	c.mu.Lock()
	if c.current != nil {
		c.current.Close()
	}
	c.mu.Unlock()
	c.relay.close()
}
