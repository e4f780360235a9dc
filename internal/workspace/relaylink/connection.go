// Package relaylink connects a shared file or folder to its relay. It knows nothing of
// the text, whose events it only passes on.
//
// A Connection's state is a link, a socket for each of the two logs, and perhaps the built-in
// relay. The review log is dialled only once the relay has the text, and never holds that up.
// No event that is passed on holds a link.
package relaylink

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
	"quire/internal/storage/filewatch"
	"quire/internal/storage/journal"
	"quire/undo"
)

type relayConn = transport.Conn[session.Event]

// Host is what connections use of their process.
type Host struct {
	StateDir string
	Token    string
	Author   undo.Author
	Table    func(journal.Folder) journal.Table
	Watcher  *filewatch.Watcher
	Spawn    func(work func()) // runs it on a new goroutine
	Moves    *Moves
}

// A Connection links a shared file or folder to its relay, with a socket for each of its
// two logs. If that is a built-in relay and no other window runs it, the connection starts
// it. Its methods are safe for concurrent use, once its exported fields are set.
type Connection struct {
	Host     Host
	Deliver  func(session.Event)
	Moved    func(from, to record.Link) // in place of Ended, if the share goes on under a new link
	Relay    BuiltInRelay
	Watch    bool                   // the owner follows what happens on this machine
	Reviewed func([]*remark.Record) // if set, is told of other people's new records

	refused atomic.Bool // the relay has given all of its log, and then refused a write

	mu      sync.Mutex
	link    record.Link
	folder  journal.Folder
	origin  string     // of a single file's history
	current *relayConn // nil until Dial, and after HangUp
	review  *ReviewLog // nil then too, and until the relay has the text
	closed  bool
}

// SetLink says what the next Dial is to reach, and where this machine keeps its threads.
func (c *Connection) SetLink(link record.Link, folder journal.Folder, origin string) {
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

// StoredLink returns the link that was last set.
func (c *Connection) StoredLink() record.Link {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.link
}

func (c *Connection) home() journal.Folder {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.folder
}

// Do does an effect of the text's log. It waits for no network.
func (c *Connection) Do(effect participant.Effect) {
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
func (c *Connection) hangUp() {
	if c.current != nil {
		c.current.Close()
	}
	c.review.hangUp()
	c.current, c.review = nil, nil
}

func (c *Connection) dial(resume wire.Position) {
	link, err := addressOf(c.link)
	if err != nil || c.closed {
		return
	}
	c.hangUp()
	conn, stored := transport.Dial(link, transport.Options{Resume: resume, Token: c.Host.Token}), c.link
	c.current = conn
	c.Host.Spawn(func() { c.forward(conn, stored) })
}

// forward delivers conn's events, for as long as it is the current one.
//
// Failing to reach a built-in relay is not reported if this window then starts
// that relay, or has just started it: the first attempt may come before it listens.
func (c *Connection) forward(conn *relayConn, stored record.Link) {
	justStarted, caughtUp := c.startRelay(conn), false
	for e := range conn.Events() {
		caughtUp = caughtUp || e.Kind == session.CaughtUp
		expected := e.Kind == session.Offline && (justStarted || c.startRelay(conn))
		justStarted = false
		if e.Kind == session.Afresh || e.Kind == session.CaughtUp && e.At.Seq == 0 { // the relay may have lost its data
			link, _ := addressOf(stored) // it has been dialled
			c.Host.closeEarlierLogs(c.home(), link)
		}
		c.refused.Store(caughtUp && e.Kind == session.Refused)
		switch {
		case expected || !c.isCurrent(conn):
		case e.Kind == session.Ended:
			c.ended(stored, e.Payload)
		case e.Kind == session.CaughtUp && e.At.Seq > 0, e.Kind == session.Stored, e.Kind == session.Message && caughtUp: // others may refill an empty log
			c.joinReviewLog(conn, stored)
			c.Deliver(e)
		default:
			c.Deliver(e)
		}
	}
}

// joinReviewLog opens the second socket. It waits until the relay has the text, so that a
// share which is refused leaves nothing there.
func (c *Connection) joinReviewLog(conn *relayConn, stored record.Link) {
	c.mu.Lock()
	wanted, place := c.review == nil, reviewPlace{home: c.folder, origin: c.origin, watch: c.Watch, heard: c.Reviewed}
	c.mu.Unlock()
	if !wanted {
		return
	}
	place.link, _ = addressOf(stored) // it has been dialled
	review := dialReviewLog(c.Host, place)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.current == conn && c.review == nil {
		c.review = review
	} else {
		review.hangUp()
	}
}

// ReviewLog returns the second socket, or nil while there is none.
func (c *Connection) ReviewLog() *ReviewLog {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.review
}

// ended follows a share that has moved, and otherwise delivers its end. The closing
// record goes no further, since a recording must hold no link.
func (c *Connection) ended(stored record.Link, closing []byte) {
	c.ReviewLog().end()
	from, _ := wire.ParseLink(stored.URL) // it has been dialled
	var device roster.Device
	if len(closing) > 0 && from.CanComment() {
		device, _ = Device(c.Host.StateDir) // without keys, the new link is not for this machine
	}
	to, err := device.OpenMove(from, closing)
	if err == nil {
		keepClosing(c.home(), from, to, closing)
		c.Moved(stored, record.Link{URL: to.String(), Listen: stored.Listen})
		return
	}
	c.Relay.Stop() // a new link may need its port and its folder
	e := session.Event{Kind: session.Ended}
	if !errors.Is(err, roster.ErrEnded) {
		e.Reason = err.Error()
	}
	c.Deliver(e)
}

// Flush asks for a Flushed event. It reports false if there is no connection to ask.
func (c *Connection) Flush() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.current != nil {
		c.current.Flush()
	}
	return c.current != nil
}

func (c *Connection) isCurrent(conn *relayConn) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.current == conn
}

// startRelay starts the built-in relay, if conn needs one and no window runs it.
// It reports whether it did.
func (c *Connection) startRelay(conn *relayConn) bool {
	c.mu.Lock()
	link, folder, current := c.link, c.folder, c.current == conn
	c.mu.Unlock()
	if link.Listen == "" || !current || c.Relay.running() {
		return false
	}
	_, err := c.Relay.Listen(link.Listen, folder) // it fails if another window runs it
	return err == nil
}

// Close sends the last review records if it can, and ends both sockets and any built-in relay.
func (c *Connection) Close() {
	c.mu.Lock()
	review := c.review
	c.closed, c.review = true, nil
	c.hangUp()
	c.mu.Unlock()
	review.close()
	c.Relay.Close()
}
