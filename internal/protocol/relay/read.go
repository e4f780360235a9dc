package relay

import (
	"bytes"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
)

// batchSize is where a message stops growing. It may run over by one record.
const batchSize = 128 << 10

// cursor is how far a connection has been sent its document's log.
type cursor struct {
	seq        uint64
	inSnapshot bool   // the snapshot that replaces seq is still to finish
	part       uint64 // records sent of the next payload
}

func (c cursor) reached(seq uint64) bool { return !c.inSnapshot && c.seq >= seq }

// read is a request for the frames that follow a cursor.
type read struct {
	conn    ConnID // zero for a Cluster's wake
	doc     wire.ID
	opening bool // the cursor is yet to be found, from resume
	resume  wire.Position
	cursor  cursor

	frames    []byte
	summary   summary
	failed    bool
	overtaken bool // compaction has dropped what the cursor was about to read
}

// holds reports whether p is in this log, with everything after it still kept.
func (l *docTx) holds(p wire.Position) bool {
	if p.Seq <= l.floor.Seq {
		return p == l.floor
	}
	return p.Seq <= l.at.Seq && l.entry(key(entryTable, p.Seq)).hash == p.Hash
}

func (l *docTx) read(r *read) {
	if l.closing != nil {
		return
	}
	if r.opening {
		r.cursor = cursor{seq: l.snapshot.Seq, inSnapshot: l.snapshot.Seq > 0}
		if r.resume.Seq > 0 && l.holds(r.resume) {
			r.cursor = cursor{seq: r.resume.Seq}
		} else if r.resume.Seq > 0 {
			r.frames = frame.Frame{Kind: frame.Afresh}.Append(nil)
		}
	}
	r.overtaken = r.cursor.seq < l.floor.Seq
	if r.overtaken {
		return
	}
	if r.cursor.inSnapshot {
		l.readEntry(r, r.cursor.seq, l.entry(key(snapshotTable, r.cursor.seq)))
	}
	l.readTail(r)
}

func (l *docTx) readTail(r *read) {
	more := func() bool { return l.err == nil && len(r.frames) < batchSize && r.cursor.seq < l.at.Seq }
	if !more() {
		return
	}
	err := l.tx.Scan(l.id, key(entryTable, r.cursor.seq+1), func(k, value []byte) bool {
		e, ok := decodeEntry(l.unwrap(k, value))
		want := key(entryTable, r.cursor.seq+1)
		l.check(ok && bytes.Equal(k, want), want)
		l.readEntry(r, r.cursor.seq+1, e)
		return more()
	})
	if err != nil {
		l.err = err
	}
	l.check(!more(), key(entryTable, r.cursor.seq+1))
}

// readEntry adds as many of a payload's records as fit.
func (l *docTx) readEntry(r *read, seq uint64, e entry) {
	for l.err == nil && len(r.frames) < batchSize {
		if r.cursor.part == e.parts {
			r.frames = frame.Frame{Kind: frame.Record, N: seq, Data: e.record}.Append(r.frames)
			r.cursor = cursor{seq: seq}
			return
		}
		k := key(partTable, e.blob, r.cursor.part)
		record := l.get(k)
		l.check(record != nil, k)
		r.frames = frame.Frame{Kind: frame.Record, N: seq, Data: record}.Append(r.frames)
		r.cursor.part++
	}
}
