package relay

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
)

// The catalog is what the store knows across documents: their total size, and an
// index by time of last use. It is kept under the zero ID, which no client may open.
const (
	sizeTable = 's' // the total
	useTable  = 'u' // Unix time, ID: a mark
)

const (
	entryCost   = 200 // bytes that the store adds to a payload: its keys, hashes and checksums
	sweepEvery  = time.Minute
	sweepAtOnce = 64 // documents
)

// size is what the document counts for against the limits.
func (h *head) size() int64 {
	n := h.olderSize + h.snapshotSize + h.total - h.covered + entryCost*(h.at.Seq-h.floor.Seq) + uint64(len(h.closing))
	for _, s := range h.staged {
		n += s.size
	}
	return int64(n)
}

// usePrecision is how far a document's time of last use may lag, which saves writes.
func (l Limits) usePrecision() time.Duration {
	return min(time.Hour, max(cmp.Or(l.Expiry/4, time.Hour), sweepEvery))
}

func (l Limits) stale(used uint64, now time.Time) bool {
	return now.Sub(time.Unix(int64(used), 0)) > l.usePrecision()
}

// cutoff is the time of last use before which a document has expired.
func (l Limits) cutoff(now time.Time) uint64 {
	// In two steps, because the sum overflows for an Expiry that means "as long as can be".
	return uint64(max(0, now.Add(-l.Expiry).Add(-l.usePrecision()-sweepEvery).Unix()))
}

// catalogChange is what one transaction changes in the catalog.
type catalogChange struct {
	grown int64
	moves []move
}

// move is a change in a document's time of last use. Zero is not in the index.
type move struct {
	doc      wire.ID
	from, to uint64
}

func useKey(used uint64, doc wire.ID) []byte { return append(key(useTable, used), doc[:]...) }

func (l *docTx) storedBytes() int64 {
	n, _ := binary.Uvarint(l.get(key(sizeTable)))
	return int64(n)
}

// apply returns the new total. Call it last in a transaction, so that relays that
// share a store contend for the catalog briefly.
func (t *catalogChange) apply(tx Tx) (int64, error) {
	l := &docTx{tx: tx}
	total := max(0, l.storedBytes()+t.grown)
	if errors.Is(l.err, ErrDamaged) {
		l.err = nil // survey has reported it, and a lost count must not stop every document
	}
	l.put(key(sizeTable), frame.AppendNumbers(nil, uint64(total)))
	for _, m := range t.moves {
		if m.from != 0 {
			l.delete(useKey(m.from, m.doc))
		}
		if m.to != 0 {
			l.put(useKey(m.to, m.doc), []byte{1})
		}
	}
	return total, l.err
}

// readCatalog reads the total and, in a sweep, adds a write for each document that seems expired.
func (j *Job) readCatalog(tx Tx) error {
	l := &docTx{tx: tx}
	j.stored = l.storedBytes()
	j.counted = l.err == nil
	if !j.counted || !j.sweep {
		return l.err
	}
	end, found := key(useTable, j.limits.cutoff(j.now)), 0
	return tx.Scan(l.id, key(useTable), func(k, _ []byte) bool {
		if bytes.Compare(k, end) >= 0 || len(k) != len(end)+len(l.id) {
			return false
		}
		j.writes = append(j.writes, &write{doc: wire.ID(k[len(end):]), expire: true})
		found++
		return found < sweepAtOnce
	})
}

// sweep marks the open documents as used, and has the next job drop expired ones.
func (r *Relay) sweep() {
	if r.config.Limits.Expiry == 0 || r.stopping || r.now.Before(r.sweepAt) {
		return
	}
	r.sweepAt, r.next.sweep = r.now.Add(sweepEvery), true
	first := len(r.next.writes)
	for _, d := range r.docs {
		r.markUsed(d)
	}
	slices.SortFunc(r.next.writes[first:], byDocument)
}

// markUsed lets reading keep a document, as writing does. It does so without an
// Expiry too, so that setting one later drops nothing that is in use.
func (r *Relay) markUsed(d *document) {
	if d.seq > 0 && r.config.Limits.stale(d.used, r.now) {
		d.used = uint64(r.now.Unix())
		r.next.writes = append(r.next.writes, &write{doc: d.id})
	}
}
