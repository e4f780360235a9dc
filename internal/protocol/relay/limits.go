package relay

import (
	"cmp"
	"fmt"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/seal"
)

const (
	burst    = 10 * time.Second // of its rate, a connection may spend at once
	rateUnit = 32 << 10         // a message counts once more for each of these that it holds
)

// Limits bound the relay's work. A zero field takes its default.
//
// Record, Document and Storage are refused in words, since waiting cannot help.
// Document, Storage and Expiry are judged from the store, so they hold across
// restarts and relays. The others are each relay's own, and shed load.
type Limits struct {
	Record        int64         // bytes in one change, over all its records
	Document      int64         // bytes kept for one document
	Storage       int64         // bytes kept for all documents
	Rate          int           // messages a second from one connection; more are told "later"
	Connections   int           // more are told to come back
	Queued        int           // bytes of records waiting for a commit; more are told "later"
	Idle          time.Duration // a connection that is silent for longer is closed; clients ping every 8 s
	Expiry        time.Duration // a document that nobody opens for so long is dropped; zero is never
	SnapshotAfter int           // a shorter tail never calls for a snapshot
}

// WithDefaults returns l with each zero field set to its default.
func (l Limits) WithDefaults() Limits {
	return Limits{
		Record:        cmp.Or(l.Record, wire.MaxPayload),
		Document:      cmp.Or(l.Document, 1<<30),
		Storage:       cmp.Or(l.Storage, 64<<30),
		Rate:          cmp.Or(l.Rate, 1000),
		Connections:   cmp.Or(l.Connections, 50_000),
		Queued:        cmp.Or(l.Queued, 32<<20),
		Idle:          cmp.Or(l.Idle, time.Minute),
		Expiry:        l.Expiry,
		SnapshotAfter: cmp.Or(l.SnapshotAfter, 256<<10),
	}
}

// tooLong reports whether r shows its change to be over the limit. A long one
// shows it in its first record, so nothing is uploaded in vain.
func (l Limits) tooLong(r seal.Record) bool {
	least := int64(r.Last) * seal.MaxPart
	if r.Part == r.Last {
		least += int64(r.PlainSize())
	}
	return r.Purpose == seal.Change && least > l.Record
}

// overLimit words the refusal of a lasting limit.
func overLimit(what string, limit int64) string {
	size := fmt.Sprintf("%d bytes", limit)
	for i, unit := range []string{"KiB", "MiB", "GiB"} {
		if scale := int64(1) << (10 * (i + 1)); limit%scale == 0 {
			size = fmt.Sprint(limit/scale, " ", unit)
		}
	}
	return fmt.Sprintf("%s the relay's limit of %s; ask the person who runs it to raise the limit", what, size)
}

// withinRate charges c for a message, unless it is over its rate. This is the generic
// cell rate algorithm: paidTo is when c will have earned all that it has spent.
func (r *Relay) withinRate(c *conn, size int) bool {
	if c.paidTo.Before(r.now) {
		c.paidTo = r.now
	}
	if c.paidTo.Sub(r.now) >= burst {
		return false
	}
	c.paidTo = c.paidTo.Add(time.Duration(1+size/rateUnit) * time.Second / time.Duration(r.config.Limits.Rate))
	return true
}
