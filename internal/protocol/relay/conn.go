package relay

import (
	"time"

	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

// conn is one connection. All that it is owed is a cursor, a flag or a bounded
// list, so one that never reads costs no more than one that does.
type conn struct {
	id        ConnID
	doc       *document // nil before Hello
	mayCreate bool
	heard     time.Time
	sentAt    time.Time
	paidTo    time.Time // see afford
	presence  []byte    // held back by the rate
	busy      bool      // a Send is out
	dirty     bool
	gone      bool

	cursor   cursor
	reading  bool   // a read is waiting or running
	loaded   []byte // what it returned
	target   uint64 // the end of the log at Hello
	caughtUp bool

	noticed     uint64
	announced   bool
	pinged      bool
	askSnapshot bool // owed a WantSnapshot
	unacked     int
	answers     []answer
	uploads     [2]upload // a change and a snapshot
	lastFrame   []byte
}

// answer is an Ack or a Later that waits until the cursor has reached seq.
type answer struct {
	kind     frame.Kind
	tag, seq uint64
}

// upload is a payload of several records that a connection is sending.
type upload struct {
	last    seal.Header
	blob    uint64
	pending bool // one of its records is waiting for a commit
}

// upload returns the upload that h belongs to, or nil for a payload of one record.
func (c *conn) upload(h seal.Header) *upload {
	if h.Last == 0 {
		return nil
	}
	return &c.uploads[h.Purpose-seal.Change]
}

// serve sends a connection its next message, if it is ready for one.
func (r *Relay) serve(c *conn) {
	if c.busy || c.gone {
		return
	}
	var message []byte
	switch d := c.doc; {
	case d == nil || c.lastFrame != nil:
	case d.closing != nil:
		c.lastFrame = frame.Frame{Kind: frame.Record, Data: d.closing}.Append(nil)
	default:
		message = c.appendNews(r.nextRecords(c))
	}
	if r.stopping && c.unacked == 0 {
		r.dismiss(c, frame.Bye, "the relay is stopping")
	}
	if c.lastFrame != nil {
		r.sends = append(r.sends, Send{Conn: c.id, Data: append(message, c.lastFrame...), Close: true})
		r.forget(c)
	} else if len(message) > 0 {
		c.busy, c.sentAt = true, r.now
		r.sends = append(r.sends, Send{Conn: c.id, Data: message})
	}
}

// nextRecords moves the cursor over what is at hand, or else asks the store.
func (r *Relay) nextRecords(c *conn) []byte {
	d, frames := c.doc, c.loaded
	c.loaded = nil
	if frames != nil || c.reading || c.cursor.reached(d.seq) {
		return frames
	}
	frames = d.after(c.cursor)
	if frames != nil {
		c.cursor.seq = d.seq
		return frames
	}
	c.reading = true
	r.next.reads = append(r.next.reads, &read{conn: c.id, doc: d.id, cursor: c.cursor})
	return nil
}

// appendNews adds everything but records.
func (c *conn) appendNews(message []byte) []byte {
	if c.pinged {
		c.pinged, message = false, frame.Frame{Kind: frame.Ping}.Append(message)
	}
	if !c.caughtUp && !c.reading && c.cursor.reached(c.target) {
		c.caughtUp, message = true, frame.Frame{Kind: frame.CaughtUp}.Append(message)
	}
	if !c.caughtUp {
		return message
	}
	waiting := c.answers[:0]
	for _, a := range c.answers {
		if c.cursor.reached(a.seq) {
			c.unacked--
			message = frame.Frame{Kind: a.kind, N: a.tag}.Append(message)
		} else {
			waiting = append(waiting, a)
		}
	}
	c.answers = waiting
	if c.askSnapshot && len(waiting) == 0 {
		c.askSnapshot, message = false, frame.Frame{Kind: frame.WantSnapshot}.Append(message)
	}
	return c.doc.appendNotices(message, c)
}
