package relay

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

const (
	repeatEvery = 10 * time.Second // a node tells the others again who is present
	remoteLife  = 30 * time.Second // of a presence that is not repeated: its node has died
	gossipSize  = 256 << 10        // where one message of gossip stops growing
	smallLag    = 64               // payloads; a reader further behind asks the store itself
)

// Cluster is a Relay that shares its store with others, and gossips with them.
// Its methods replace the Relay's of the same name. ConnIDs must differ between nodes.
//
// Gossip is a series of items, each a document's ID and a frame: Record (the log
// has changed), Hello (who is present?), Presence or Left. Any of it may be lost:
// Outdated finds the writes that were missed, and presence is repeated.
type Cluster struct {
	*Relay
	own      map[ConnID]presence
	remote   map[ConnID]presence
	unsent   map[ConnID]bool
	outbox   map[topic]bool
	waking   map[wire.ID]*wake
	repeatAt time.Time
}

type presence struct {
	doc *document
	notice
	heard time.Time
}

type topic struct {
	doc  wire.ID
	kind frame.Kind
}

func (t topic) compare(u topic) int {
	return cmp.Or(compareIDs(t.doc, u.doc), cmp.Compare(t.kind, u.kind))
}

// wake is a read on behalf of all the connections to a document.
type wake struct {
	read  *read
	known uint64 // the end of the log when it was asked for
	again bool   // there was news since, which it may have missed
}

// NewCluster wraps a Relay that has no connections yet.
func NewCluster(r *Relay) *Cluster {
	return &Cluster{
		Relay: r, own: map[ConnID]presence{}, remote: map[ConnID]presence{},
		unsent: map[ConnID]bool{}, outbox: map[topic]bool{}, waking: map[wire.ID]*wake{},
	}
}

// Receive also passes presence on, and asks who has a newly opened document.
func (c *Cluster) Receive(id ConnID, req Request) {
	c.Relay.Receive(id, req)
	from := c.conns[id]
	if from == nil || from.doc == nil {
		return
	}
	if req.frame.Kind == frame.Hello && len(from.doc.conns) == 1 {
		c.outbox[topic{from.doc.id, frame.Hello}] = true
	} else if req.frame.Kind == frame.Presence && from.presence == nil {
		c.passOn(from)
	}
}

// passOn queues for the other nodes the presence that this one has announced.
func (c *Cluster) passOn(from *conn) {
	for _, n := range slices.Backward(from.doc.notices) {
		if n.peer == from.id {
			c.own[from.id], c.unsent[from.id] = presence{doc: from.doc, notice: n}, true
			return
		}
	}
}

// Closed also tells the other nodes.
func (c *Cluster) Closed(id ConnID) {
	c.Relay.Closed(id)
	if p, ok := c.own[id]; ok {
		p.left, p.frame = true, frame.Frame{Kind: frame.Left, N: uint64(id)}.Append(nil)
		c.own[id], c.unsent[id] = p, true
	}
}

// Tick also repeats this node's presence, and drops that of dead nodes.
func (c *Cluster) Tick(now time.Time) {
	var held []*conn // over their rate; the Tick may announce them
	for _, from := range c.conns {
		if from.presence != nil {
			held = append(held, from)
		}
	}
	c.Relay.Tick(now)
	for _, from := range held {
		c.passOn(from)
	}
	if now.After(c.repeatAt) {
		c.repeatAt = now.Add(repeatEvery)
		for id := range c.own {
			c.unsent[id] = true
		}
	}
	for _, id := range slices.Sorted(maps.Keys(c.remote)) {
		if p := c.remote[id]; now.Sub(p.heard) > remoteLife {
			c.hearPeer(p.doc, frame.Frame{Kind: frame.Left, N: uint64(id)})
		}
	}
}

// Done also tells the other nodes what was written.
func (c *Cluster) Done(j *Job) {
	c.Relay.Done(j)
	for _, w := range j.writes {
		if w.result.verdict == appended || (w.result.verdict == taken && w.record.Purpose == seal.Closing) {
			c.outbox[topic{w.doc, frame.Record}] = true
		}
	}
	for _, read := range j.reads {
		w := c.waking[read.doc]
		if w == nil || w.read != read {
			continue
		}
		delete(c.waking, read.doc)
		if d := c.docs[read.doc]; d != nil && !read.failed {
			c.finishWake(d, w)
		}
		if w.again {
			c.Wake(read.doc)
		}
	}
}

// Wake looks in the store for what another node may have written to a document.
func (c *Cluster) Wake(doc wire.ID) {
	d := c.docs[doc]
	if w := c.waking[doc]; w != nil {
		w.again = true
	} else if d != nil {
		from := d.seq
		for _, reader := range d.conns {
			if reader.cursor.seq+smallLag > d.seq {
				from = min(from, reader.cursor.seq)
			}
		}
		w = &wake{read: &read{doc: doc, cursor: cursor{seq: from}}, known: d.seq}
		c.waking[doc], c.next.reads = w, append(c.next.reads, w.read)
	}
}

// finishWake makes what was read the document's recent frames, so that one read serves all.
func (c *Cluster) finishWake(d *document, w *wake) {
	s := w.read.summary
	if s.closing == nil && s.seq >= w.known && (s.seq < d.seq || d.closing != nil) {
		return // a later read of the same job has seen more
	}
	c.learn(d, s, nil)
	if w.read.cursor != (cursor{seq: s.seq}) {
		return
	}
	d.recent, d.starts, d.grew = w.read.frames, nil, true
	for rest, seq := d.recent, uint64(0); len(rest) > 0; {
		f, after, _ := frame.Cut(rest) // this relay made them
		if f.N != seq {
			d.starts, seq = append(d.starts, len(d.recent)-len(rest)), f.N
		}
		rest = after
	}
}

// Resync has every client come back and prove its position. Call it when the
// store is found again: it may be an older copy.
func (c *Cluster) Resync() {
	for _, reader := range c.inOrder() {
		c.dismiss(reader, frame.Bye, "the relay has reconnected to its store")
	}
}

// HasGossip reports whether Gossip would return any.
func (c *Cluster) HasGossip() bool { return len(c.outbox)+len(c.unsent) > 0 }

// Gossip returns the next message for the other nodes. Until it is called, news
// replaces older news, so a slow carrier costs bounded memory.
func (c *Cluster) Gossip() (message []byte) {
	for _, t := range slices.SortedFunc(maps.Keys(c.outbox), topic.compare) {
		message = frame.Frame{Kind: t.kind}.Append(append(message, t.doc[:]...))
	}
	clear(c.outbox)
	for _, id := range slices.Sorted(maps.Keys(c.unsent)) {
		if len(message) >= gossipSize {
			break
		}
		p := c.own[id]
		message = append(append(message, p.doc.id[:]...), p.frame...)
		delete(c.unsent, id)
		if p.left {
			delete(c.own, id)
		}
	}
	return message
}

// Hear takes in another node's Gossip.
func (c *Cluster) Hear(message []byte) {
	for len(message) > len(wire.ID{}) {
		d := c.docs[wire.ID(message)]
		f, rest, err := frame.Cut(message[len(wire.ID{}):])
		if err != nil {
			return
		}
		message = rest
		switch {
		case d == nil:
		case f.Kind == frame.Record:
			c.Wake(d.id)
		case f.Kind == frame.Presence, f.Kind == frame.Left:
			c.hearPeer(d, f)
		case f.Kind == frame.Hello:
			for _, local := range d.conns {
				if _, ok := c.own[local.id]; ok {
					c.unsent[local.id] = true
				}
			}
		}
	}
}

func (c *Cluster) hearPeer(d *document, f frame.Frame) {
	id, encoded := ConnID(f.N), f.Append(nil)
	old := c.remote[id]
	news := old.doc != d || !bytes.Equal(old.frame, encoded)
	if f.Kind == frame.Left {
		news = old.doc == d
		delete(c.remote, id)
	} else {
		c.remote[id] = presence{doc: d, notice: notice{frame: encoded}, heard: c.now}
	}
	if news {
		d.announce(f)
		c.markAllDirty(d)
	}
}

// Ends gives, for each open document, the length of its log as far as this node knows.
func (c *Cluster) Ends() map[wire.ID]uint64 {
	ends := make(map[wire.ID]uint64, len(c.docs))
	for id, d := range c.docs {
		ends[id] = d.seq
	}
	return ends
}

// Outdated returns the documents of ends that need a Wake. Like a Job, it runs beside the Relay.
func Outdated(store Store, ends map[wire.ID]uint64) (docs []wire.ID, err error) {
	err = store.View(func(tx Tx) error {
		for _, id := range slices.SortedFunc(maps.Keys(ends), compareIDs) {
			if l := openDoc(tx, id); l.err == nil && (l.at.Seq != ends[id] || l.closing != nil) {
				docs = append(docs, id)
			}
		}
		return nil
	})
	return docs, err
}
