package journal

import (
	"encoding/binary"
	"errors"
	"hash/crc32"

	"quire/internal/document/record"
)

// The journal's own kinds of record, beside those of package record.
const (
	ledgerKind  record.Kind = 0                   // its bookkeeping
	kindCount               = record.NoteKind + 1 // of those that the ledger lists
	earlierKind             = kindCount           // a superseded history
	storedKinds             = earlierKind + 1
)

// limitOf is how many records of a kind a store keeps; 0 means all.
func limitOf(k record.Kind) int {
	switch k {
	case record.ChangesKind, earlierKind:
		return 0
	case record.CheckpointKind:
		return 2
	case record.SavedKind:
		return 1000
	default:
		return 1
	}
}

// ErrNewer reports a journal in a later format. Such a journal is left as it is.
var ErrNewer = errors.New("the journal was written by a newer Quire; upgrade to open it")

// errDamaged starts scavenging.
var errDamaged = errors.New("the journal is damaged")

// A stored record is a header and then its data. Every version of the format
// keeps the places of the magic, the version and the header's checksum. A
// partial record has the next version, so that a reader who knows none refuses it.
//
//	0 magic   4 version   5 kind   6 packed   7 partial   8 seq   16 prev   24 through
//	32 data length   36 data checksum   40 header checksum   (big-endian, CRC-32)
const (
	magic      = "\x89QJR"
	version    = 1
	headerSize = 44
	maxData    = 1 << 30
)

// frame is a record with what lets it be checked apart from its store.
type frame struct {
	record.Record
	// prev is the Seq of the record of this kind before it. It shows up a
	// missing record, and a packed record stands for all in (prev, Seq].
	prev   uint64
	packed bool
}

func (f frame) entry() Entry {
	b := make([]byte, headerSize, headerSize+len(f.Data))
	copy(b, magic)
	b[4], b[5] = version, byte(f.Kind)
	if f.Partial {
		b[4], b[7] = version+1, 1
	}
	if f.packed {
		b[6] = 1
	}
	binary.BigEndian.PutUint64(b[8:], f.Seq)
	binary.BigEndian.PutUint64(b[16:], f.prev)
	binary.BigEndian.PutUint64(b[24:], f.Through)
	binary.BigEndian.PutUint32(b[32:], uint32(len(f.Data)))
	binary.BigEndian.PutUint32(b[36:], crc32.ChecksumIEEE(f.Data))
	binary.BigEndian.PutUint32(b[40:], crc32.ChecksumIEEE(b[:40]))
	return Entry{Kind: f.Kind, Seq: f.Seq, Value: append(b, f.Data...)}
}

// parseFrame reads the frame at the start of b. Its Data is a part of b.
func parseFrame(b []byte) (frame, error) {
	f, err := parseHeader(b)
	if err != nil {
		return frame{}, err
	}
	size := binary.BigEndian.Uint32(b[32:])
	if uint64(len(f.Data)) != uint64(size) || binary.BigEndian.Uint32(b[36:]) != crc32.ChecksumIEEE(f.Data) {
		return frame{}, errDamaged
	}
	return f, nil
}

// parseHeader is parseFrame for data that may be cut short, and so is not checked.
func parseHeader(b []byte) (frame, error) {
	if len(b) < headerSize || string(b[:4]) != magic ||
		binary.BigEndian.Uint32(b[40:]) != crc32.ChecksumIEEE(b[:40]) {
		return frame{}, errDamaged
	}
	if b[4] > version+min(b[7], 1) {
		return frame{}, ErrNewer
	}
	if record.Kind(b[5]) >= storedKinds {
		return frame{}, errDamaged
	}
	end := min(headerSize+uint64(binary.BigEndian.Uint32(b[32:])), uint64(len(b)))
	return frame{
		Record: record.Record{
			Seq:     binary.BigEndian.Uint64(b[8:]),
			Kind:    record.Kind(b[5]),
			Through: binary.BigEndian.Uint64(b[24:]),
			Data:    b[headerSize:end:end],
			Partial: b[7] == 1,
		},
		prev:   binary.BigEndian.Uint64(b[16:]),
		packed: b[6] == 1,
	}, nil
}

// ledger is the journal's bookkeeping, written with every commit.
type ledger struct {
	last   uint64              // the counter
	packed uint64              // Changes up to here are packed
	newest [storedKinds]uint64 // the highest Seq of each kind
	keep   bool
}

const (
	ledgerSeq  = 1 // it has one place, and is overwritten there
	ledgerSize = 8*(2+int(kindCount)) + 1
)

func (l *ledger) entry() Entry {
	b := binary.BigEndian.AppendUint64(make([]byte, 0, ledgerSize), l.last)
	b = binary.BigEndian.AppendUint64(b, l.packed)
	for _, seq := range l.newest[:kindCount] {
		b = binary.BigEndian.AppendUint64(b, seq)
	}
	b = append(b, 0)
	if l.keep {
		b[ledgerSize-1] = 1
	}
	return frame{Record: record.Record{Seq: ledgerSeq, Kind: ledgerKind, Data: b}}.entry()
}

func parseLedger(f frame) (ledger, error) {
	b := f.Data
	if f.Kind != ledgerKind || len(b) != ledgerSize {
		return ledger{}, errDamaged
	}
	l := ledger{last: binary.BigEndian.Uint64(b), packed: binary.BigEndian.Uint64(b[8:]), keep: b[ledgerSize-1] == 1}
	for k := range int(kindCount) {
		l.newest[k] = binary.BigEndian.Uint64(b[16+8*k:])
	}
	return l, nil
}

// link makes f the newest of its kind, and returns it ready to store.
func (l *ledger) link(f frame) Entry {
	f.prev, l.newest[f.Kind] = l.newest[f.Kind], f.Seq
	if f.packed {
		l.packed = f.Seq
	}
	return f.entry()
}
