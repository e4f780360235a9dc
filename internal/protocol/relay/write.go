package relay

import (
	"bytes"
	"encoding/binary"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

// stagedLife is how long the parts of an unfinished payload outlast a crash.
const stagedLife = 10 * time.Minute

// write is one record to store. With no record, it marks its document as used
// and discards any blob, or else it expires the document.
type write struct {
	conn      ConnID
	doc       wire.ID
	tag       uint64
	record    seal.Record
	blob      uint64 // holds the payload's earlier records
	mayCreate bool
	expire    bool

	result  result
	summary summary
}

func compareIDs(a, b wire.ID) int { return bytes.Compare(a[:], b[:]) }
func byDocument(a, b *write) int  { return compareIDs(a.doc, b.doc) }

type verdict uint8

const (
	taken    verdict = iota // stored, or of no use: either way the client is done with it
	appended                // stored as the log's new last entry
	failed                  // the store could not commit
	noToken
	expired // the payload's earlier records are gone
	documentFull
	storeFull
	dropped // the document has passed its expiry
)

type result struct {
	verdict verdict
	seq     uint64 // the entry that the client must be sent before its Ack
	blob    uint64 // where the payload's next record goes
}

// write leaves the head for its caller to put. stored is the size of all documents.
func (l *docTx) write(w *write, j *Job, stored int64) result {
	discard := w.record.Sealed == nil
	switch {
	case l.closing != nil, discard && !l.known, w.expire && l.used >= j.limits.cutoff(j.now):
		return result{}
	case w.expire:
		l.delete(nil)
		l.head, l.known = head{}, false
		return result{verdict: dropped}
	case !l.known && !w.mayCreate:
		return result{verdict: noToken}
	}
	room := l.room(w.record, j.limits, stored)
	if room != taken && !l.known {
		return result{verdict: room}
	}
	l.known = true
	if j.limits.stale(l.used, j.now) {
		l.used = uint64(j.now.Unix())
	}
	s, found := l.unstage(w.blob, j.now)
	switch r := w.record; {
	case r.Purpose == seal.Closing:
		l.delete(nil)
		l.head = head{closing: r.Sealed}
	case discard, r.Purpose == seal.Snapshot && (room != taken || r.Part > 0 && !found):
		l.dropBlob(s.blob) // the log is whole without a snapshot
	case room != taken:
		l.dropBlob(s.blob)
		return result{verdict: room}
	case r.Part > 0 && !found:
		return result{verdict: expired}
	case r.Part < r.Last:
		return l.stage(s, r, j.now)
	case r.Purpose == seal.Snapshot:
		l.compact(s, r)
	default:
		return l.append(s, r)
	}
	return result{}
}

// room returns taken if r fits, or else the limit that it would pass. A repeat takes
// no room, and ending a link makes some. So may a snapshot, which gets an eighth more.
func (l *docTx) room(r seal.Record, limits Limits, stored int64) verdict {
	need := int64(len(r.Sealed)) + entryCost
	fits := func(size, limit int64) bool {
		return size+need <= limit || r.Purpose == seal.Snapshot && size+need-limit <= limit/8
	}
	switch inDocument := fits(l.size(), limits.Document); {
	case inDocument && fits(stored, limits.Storage), r.Purpose == seal.Closing && l.known, l.find(r) != 0:
		return taken
	case inDocument:
		return storeFull
	}
	return documentFull
}

// unstage takes blob off the list of unfinished payloads, and drops stale ones.
func (l *docTx) unstage(blob uint64, now time.Time) (s staged, found bool) {
	l.staged = slices.DeleteFunc(l.staged, func(other staged) bool {
		if other.blob == blob {
			s, found = other, true
			return true
		}
		stale := now.Sub(time.Unix(int64(other.touched), 0)) > stagedLife
		if stale {
			l.dropBlob(other.blob)
		}
		return stale
	})
	return s, found
}

// stage sets a record aside until its payload is whole. So the log never holds
// half a payload, and every position in it is safe to resume from.
func (l *docTx) stage(s staged, r seal.Record, now time.Time) result {
	if r.Part == 0 {
		l.lastBlob++
		s.blob = l.lastBlob
	}
	s.size += uint64(len(r.Sealed))
	s.touched = uint64(now.Unix())
	l.staged = append(l.staged, s)
	l.put(key(partTable, s.blob, uint64(r.Part)), bytes.Clone(r.Sealed))
	return result{blob: s.blob}
}

func (l *docTx) append(s staged, r seal.Record) result {
	if seq := l.find(r); seq != 0 {
		l.dropBlob(s.blob)
		return result{seq: seq}
	}
	l.at = seal.After(l.at, r)
	l.total += s.size + uint64(len(r.Sealed))
	if l.at.Seq == 1 {
		// The first payload holds the whole text, as a snapshot would.
		l.covered, l.snapshotSize = l.total, l.total
	}
	e := entry{hash: l.at.Hash, digest: r.Digest, total: l.total, blob: s.blob, parts: uint64(r.Last), record: r.Sealed}
	l.put(key(entryTable, l.at.Seq), e.encode())
	l.unindexed = append(l.unindexed, r.Digest[:digestPrefix]...)
	if len(l.unindexed) >= maxUnindexed*digestPrefix {
		l.indexDigests()
	}
	return result{verdict: appended, seq: l.at.Seq}
}

// find returns the number of the entry that ends with r, or zero.
func (l *docTx) find(r seal.Record) uint64 {
	for rest := l.unindexed; len(rest) > 0; rest = rest[digestPrefix:] {
		if bytes.HasPrefix(rest, r.Digest[:digestPrefix]) {
			return l.at.Seq + 1 - uint64(len(rest)/digestPrefix)
		}
	}
	seq, _ := binary.Uvarint(l.get(digestKey(r.Digest[:])))
	return seq
}

// indexDigests moves digests from the head to their table. They fall on random pages, so
// they go in batches.
func (l *docTx) indexDigests() {
	for rest := l.unindexed; len(rest) > 0; rest = rest[digestPrefix:] {
		l.put(digestKey(rest), frame.AppendNumbers(nil, l.at.Seq+1-uint64(len(rest)/digestPrefix)))
	}
	l.unindexed = nil
}

// compact installs a snapshot, unless it is stale or speaks of another log. It
// keeps the snapshot before, with its tail, and drops what is older.
func (l *docTx) compact(s staged, r seal.Record) {
	if r.Replaces.Seq <= l.snapshot.Seq || !l.holds(r.Replaces) {
		l.dropBlob(s.blob)
		return
	}
	l.indexDigests()
	if l.floor.Seq > 0 {
		l.dropEntry(key(snapshotTable, l.floor.Seq))
	}
	for seq := l.floor.Seq + 1; seq <= l.snapshot.Seq && l.err == nil; seq++ {
		l.delete(digestKey(l.dropEntry(key(entryTable, seq))))
	}
	l.floor, l.snapshot = l.snapshot, r.Replaces
	covered := l.entry(key(entryTable, r.Replaces.Seq)).total
	l.olderSize, l.covered, l.snapshotSize = l.snapshotSize+covered-l.covered, covered, s.size+uint64(len(r.Sealed))
	l.put(key(snapshotTable, r.Replaces.Seq), entry{blob: s.blob, parts: uint64(r.Last), record: r.Sealed}.encode())
}

func (l *docTx) dropEntry(key []byte) (digest []byte) {
	e := l.entry(key)
	l.dropBlob(e.blob)
	l.delete(key)
	return e.digest[:]
}

func (l *docTx) dropBlob(blob uint64) {
	if blob != 0 {
		l.delete(key(partTable, blob))
	}
}
