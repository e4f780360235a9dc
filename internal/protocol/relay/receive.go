package relay

import (
	"crypto/subtle"

	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

// Receive handles a message that has been through its connection's Gate.
func (r *Relay) Receive(id ConnID, req Request) {
	c := r.conns[id]
	if c == nil || c.lastFrame != nil {
		return
	}
	c.heard = r.now
	switch req.frame.Kind {
	case frame.Hello:
		r.hello(c, req)
	case frame.Record:
		r.record(c, req)
	case frame.Presence:
		r.setPresence(c, req.frame.Data)
	case frame.Ping:
		c.pinged = true
		r.markDirty(c)
	default:
		r.dismiss(c, frame.Refuse, req.refusal)
	}
}

// setPresence passes a presence on. Over the rate, only the latest is kept, for a Tick.
func (r *Relay) setPresence(c *conn, presence []byte) {
	c.presence = presence
	if r.withinRate(c, len(presence)) {
		c.announced, c.presence = true, nil
		c.doc.announce(frame.Frame{Kind: frame.Presence, N: uint64(c.id), Data: presence})
		r.markAllDirty(c.doc)
	}
}

func (r *Relay) hello(c *conn, req Request) {
	d := r.docs[req.doc]
	if d == nil {
		d = &document{id: req.doc}
		r.docs[d.id] = d
	}
	d.conns = append(d.conns, c)
	c.doc, c.reading = d, true
	c.mayCreate = r.config.Token == "" || subtle.ConstantTimeCompare(req.frame.Data, []byte(r.config.Token)) == 1
	r.next.reads = append(r.next.reads, &read{conn: c.id, doc: d.id, opening: true, resume: req.frame.At})
}

func (r *Relay) record(c *conn, req Request) {
	h := req.record.Header
	u := c.upload(h)
	c.unacked++
	if c.unacked > maxUnacked || (u != nil && (u.pending || (h.Part > 0 && !h.Follows(u.last)))) {
		r.dismiss(c, frame.Bye, "records reached the relay out of turn")
		return
	}
	if r.config.Limits.tooLong(req.record) {
		r.dismiss(c, frame.Refuse, overLimit("this change is larger than", r.config.Limits.Record))
		return
	}
	if r.stopping || r.queued >= r.config.Limits.Queued || !r.withinRate(c, len(req.record.Sealed)) {
		r.stats.Shed++
		r.answer(c, answer{kind: frame.Later, tag: req.frame.N})
		return
	}
	w := &write{conn: c.id, doc: req.doc, tag: req.frame.N, record: req.record, mayCreate: c.mayCreate}
	if u != nil {
		if h.Part == 0 {
			r.discard(req.doc, u.blob)
			*u = upload{}
		}
		w.blob, u.pending = u.blob, true
	}
	r.queued += len(req.record.Sealed)
	r.next.writes = append(r.next.writes, w)
}

func (r *Relay) answer(c *conn, a answer) {
	c.answers = append(c.answers, a)
	r.markDirty(c)
}

// Done reports that the Job from Take has been Run.
func (r *Relay) Done(j *Job) {
	r.working = false
	r.stats.countJob(j)
	if p := r.paceOf(j.writes); p.writer != 0 {
		r.pace = p
	}
	for _, w := range j.writes {
		if d := r.docs[w.doc]; d != nil && w.result.verdict != failed {
			var fresh []byte
			if w.result.verdict == appended && w.record.Last == 0 {
				fresh = w.record.Sealed
			}
			r.learn(d, w.summary, fresh)
		}
		if c := r.conns[w.conn]; c != nil {
			r.written(c, w)
		} else if w.result.verdict != failed {
			r.discard(w.doc, w.result.blob)
		}
	}
	for _, read := range j.reads {
		if c := r.conns[read.conn]; c != nil {
			r.loaded(c, read)
		}
	}
}

// learn tells a document's connections what a job saw of its head.
func (r *Relay) learn(d *document, s summary, fresh []byte) {
	if s.seq < d.seq && s.closing == nil { // it expired under them, and they will refill it
		for _, c := range d.conns {
			r.dismiss(c, frame.Bye, "the relay no longer holds this document")
		}
	}
	if d.learn(s, fresh) {
		r.markAllDirty(d)
	}
}

func (r *Relay) written(c *conn, w *write) {
	if u := c.upload(w.record.Header); u != nil {
		u.pending = false
		if w.result.verdict != failed {
			u.last, u.blob = w.record.Header, w.result.blob
		}
	}
	switch w.result.verdict {
	case failed:
		r.answer(c, answer{kind: frame.Later, tag: w.tag})
	case noToken:
		r.dismiss(c, frame.Refuse, "this relay needs its token to create a document; put the right one in QUIRE_TOKEN")
	case expired:
		r.dismiss(c, frame.Bye, "the relay gave up waiting for the rest of an upload")
	case documentFull:
		r.dismiss(c, frame.Refuse, overLimit("this document has reached", r.config.Limits.Document))
	case storeFull:
		r.dismiss(c, frame.Refuse, overLimit("all documents together have reached", r.config.Limits.Storage))
	case taken, appended, dropped:
		r.stats.Records++
		r.answer(c, answer{kind: frame.Ack, tag: w.tag, seq: w.result.seq})
		r.askForSnapshot(c, w)
	}
}

// askForSnapshot asks one editor at a time: the one who has just written.
func (r *Relay) askForSnapshot(c *conn, w *write) {
	switch d := c.doc; {
	case !d.needsSnapshot:
		d.asked = 0
	case w.record.Purpose == seal.Snapshot:
		d.askAt = r.now.Add(askAgain)
	case w.result.verdict == appended && (d.asked == 0 || r.now.After(d.askAt)):
		d.asked, d.askAt, c.askSnapshot = c.id, r.now.Add(askAgain), true
	}
}

func (r *Relay) loaded(c *conn, read *read) {
	switch {
	case read.failed:
		r.dismiss(c, frame.Bye, "the relay cannot read its store; tell the person who runs it")
	case read.overtaken:
		r.dismiss(c, frame.Bye, "the log was compacted while it was being read")
	default:
		c.reading, c.cursor, c.loaded = false, read.cursor, read.frames
		if read.opening {
			c.target = read.summary.seq
		}
		r.markDirty(c)
		r.learn(c.doc, read.summary, nil)
		r.markUsed(c.doc)
	}
}
