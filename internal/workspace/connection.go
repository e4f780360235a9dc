package workspace

import (
	"errors"
	"sync"
	"sync/atomic"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/review/remark"
	"quire/internal/share/roster"
	"quire/internal/storage/journal"
)

type relayConn = transport.Conn[session.Event]

// A connection links a shared file or folder to its relay, with a socket for each of its
// two logs. If that is a built-in relay and no other window runs it, the connection starts
// it. It is safe for concurrent use.
type connection struct {
	workspace *Workspace
	deliver   func(session.Event)
	moved     func(from, to record.Link) // in place of Ended, if the share goes on under a new link
	relay     builtInRelay
	watch     bool                   // the owner follows what happens on this machine
	reviewed  func([]*remark.Record) // if set, is told of other people's new records

	// moving is set while this process moves the share. Its user is then told who stays, and needs no other word of it.
	moving atomic.Bool

	mu      sync.Mutex
	link    record.Link
	folder  journal.Folder
	origin  string     // of a single file's history
	current *relayConn // nil until Dial, and after HangUp
	review  *reviewLog // nil then too, and until the relay has the text
	closed  bool
}

func (c *connection) setLink(link record.Link, folder journal.Folder, origin string) {
	c.mu.Lock()
	moved, conn := c.review != nil && c.link == link && c.folder != folder, c.current
	c.link, c.folder, c.origin = link, folder, origin
	if moved {
		c.review.hangUp()
		c.review = nil
	}
	c.mu.Unlock()
	if moved {
		c.joinReviewLog(conn, link)
	}
}

func (c *connection) storedLink() record.Link {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.link
}

func (c *connection) do(effect participant.Effect) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch dial, isDial := effect.(participant.Dial); {
	case isDial:
		c.dial(dial.Resume)
	case c.current == nil:
	case effect == participant.Effect(participant.HangUp{}):
		c.hangUp()
	default:
		participant.Send(c.current, effect)
	}
}

// hangUp is called with c.mu held, as is dial.
func (c *connection) hangUp() {
	if c.current != nil {
		c.current.Close()
	}
	c.review.hangUp()
	c.current, c.review = nil, nil
}

// addressOf returns a link as this machine dials it.
func addressOf(stored record.Link) (wire.Link, error) {
	link, err := wire.ParseLink(stored.URL)
	if err != nil || stored.Listen == "" {
		return link, err
	}
	return link.WithRelay("http://" + dialAddress(stored.Listen, "127.0.0.1"))
}

func (c *connection) dial(resume wire.Position) {
	link, err := addressOf(c.link)
	if err != nil || c.closed {
		return
	}
	c.hangUp()
	conn, stored := transport.Dial(link, transport.Options{Resume: resume, Token: c.workspace.Token}), c.link
	c.current = conn
	c.workspace.spawn(func() { c.forward(conn, stored) })
}

// forward delivers conn's events, for as long as it is the current one.
//
// Failing to reach a built-in relay is not reported if this window then starts
// that relay, or has just started it: the first attempt may come before it listens.
func (c *connection) forward(conn *relayConn, stored record.Link) {
	justStarted, caughtUp := c.startRelay(conn), false
	for e := range conn.Events() {
		caughtUp = caughtUp || e.Kind == session.CaughtUp
		expected := e.Kind == session.Offline && (justStarted || c.startRelay(conn))
		justStarted = false
		switch {
		case expected || !c.isCurrent(conn):
		case e.Kind == session.Ended:
			c.ended(stored, e.Payload)
		case e.Kind == session.CaughtUp && e.At.Seq > 0, e.Kind == session.Stored, e.Kind == session.Message && caughtUp: // others may refill an empty log
			c.joinReviewLog(conn, stored)
			c.deliver(e)
		default:
			c.deliver(e)
		}
	}
}

// joinReviewLog opens the second socket. It waits until the relay has the text, so that a
// share which is refused leaves nothing there.
func (c *connection) joinReviewLog(conn *relayConn, stored record.Link) {
	c.mu.Lock()
	wanted, place := c.review == nil, reviewPlace{home: c.folder, origin: c.origin, watch: c.watch, heard: c.reviewed}
	c.mu.Unlock()
	if !wanted {
		return
	}
	place.link, _ = addressOf(stored) // it has been dialled
	review := dialReviewLog(c.workspace, place)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.current == conn && c.review == nil {
		c.review = review
	} else {
		review.hangUp()
	}
}

func (c *connection) reviewLog() *reviewLog {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.review
}

// ended follows a share that has moved, and otherwise delivers its end. The closing
// record goes no further, since a recording must hold no link.
func (c *connection) ended(stored record.Link, closing []byte) {
	c.reviewLog().end()
	from, _ := wire.ParseLink(stored.URL) // it has been dialled
	var device roster.Device
	if len(closing) > 0 && from.CanComment() {
		device, _ = c.workspace.device() // without keys, the new link is not for this machine
	}
	to, err := device.OpenMove(from, closing)
	if err == nil {
		c.moved(stored, record.Link{URL: to.String(), Listen: stored.Listen})
		return
	}
	c.relay.stop() // a new link may need its port and its folder
	e := session.Event{Kind: session.Ended}
	if !errors.Is(err, roster.ErrEnded) {
		e.Reason = err.Error()
	}
	c.deliver(e)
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
	review := c.review
	c.closed, c.review = true, nil
	c.hangUp()
	c.mu.Unlock()
	review.close()
	c.relay.close()
}
