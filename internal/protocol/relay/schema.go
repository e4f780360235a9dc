package relay

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
)

// The first byte of a key names its table. The head sorts just after the
// newest entry, so that most appends change one page of the store.
const (
	partTable     = 'b' // blob, part: every record of a payload but its last
	snapshotTable = 'c' // the number it replaces: an entry
	digestTable   = 'd' // start of a digest: the number of the entry that has it
	entryTable    = 'l' // number: an entry
	headTable     = 'm'
)

const (
	digestPrefix = 16 // bytes that tell digests apart
	maxUnindexed = 32 // digests
)

// ErrDamaged is wrapped by every error that comes of a store's contents.
var ErrDamaged = errors.New("damaged")

// head is what the store knows of a document as a whole.
type head struct {
	at           wire.Position // the end of the log
	snapshot     wire.Position // what the newest snapshot replaces
	floor        wire.Position // what the one before replaces; only later entries are kept
	total        uint64        // bytes ever appended
	covered      uint64        // how many of them the newest snapshot replaces
	snapshotSize uint64        // the size of that snapshot
	olderSize    uint64        // the size of the snapshot before, with its tail
	used         uint64        // Unix time of the last use, to within a grain
	lastBlob     uint64
	staged       []staged
	unindexed    []byte // digest starts of the last entries, not yet in the digest table
	closing      []byte // the closing record; with it, all else is zero
}

// staged is a payload whose last record has yet to come.
type staged struct {
	blob, size uint64
	touched    uint64 // Unix time
}

// entry is a whole payload: its last record, and the blob that holds the others.
type entry struct {
	hash, digest [32]byte
	total        uint64 // head.total once it was appended
	blob, parts  uint64
	record       []byte
}

func key(table byte, numbers ...uint64) []byte {
	k := append(make([]byte, 0, 17), table)
	for _, n := range numbers {
		k = binary.BigEndian.AppendUint64(k, n)
	}
	return k
}

func digestKey(digest []byte) []byte { return append(key(digestTable), digest[:digestPrefix]...) }

func (h *head) encode() []byte {
	b := make([]byte, 0, 160+len(h.unindexed))
	for _, p := range []wire.Position{h.at, h.snapshot, h.floor} {
		b = append(frame.AppendNumbers(b, p.Seq), p.Hash[:]...)
	}
	b = frame.AppendNumbers(b, h.total, h.covered, h.snapshotSize, h.lastBlob, uint64(len(h.staged)))
	for _, s := range h.staged {
		b = frame.AppendNumbers(b, s.blob, s.size, s.touched)
	}
	b = append(frame.AppendNumbers(b, h.olderSize, h.used, uint64(len(h.unindexed))), h.unindexed...)
	return append(b, h.closing...)
}

func decodeHead(b []byte) (h head, ok bool) {
	r := frame.Reader{Rest: b}
	for _, p := range []*wire.Position{&h.at, &h.snapshot, &h.floor} {
		p.Seq, p.Hash = r.Number(), r.Hash()
	}
	h.total, h.covered, h.snapshotSize, h.lastBlob = r.Number(), r.Number(), r.Number(), r.Number()
	for n := r.Number(); n > 0 && !r.Short; n-- {
		h.staged = append(h.staged, staged{r.Number(), r.Number(), r.Number()})
	}
	h.olderSize, h.used = r.Number(), r.Number()
	h.unindexed = r.Bytes(r.Number()) // it has no spare room, so an append copies it
	if len(r.Rest) > 0 {
		h.closing = bytes.Clone(r.Rest)
	}
	return h, !r.Short && len(h.unindexed)%digestPrefix == 0
}

func (e entry) encode() []byte {
	b := append(append(make([]byte, 0, 96+len(e.record)), e.hash[:]...), e.digest[:]...)
	return append(frame.AppendNumbers(b, e.total, e.blob, e.parts), e.record...)
}

func decodeEntry(b []byte) (entry, bool) {
	r := frame.Reader{Rest: b}
	e := entry{hash: r.Hash(), digest: r.Hash(), total: r.Number(), blob: r.Number(), parts: r.Number()}
	e.record = r.Rest
	return e, !r.Short
}

// docTx is one document within a transaction. It keeps its first error and does
// nothing after it, so that the rules in write.go and read.go read straight.
type docTx struct {
	tx  Tx
	id  wire.ID
	err error
	head
	known bool
}

func openDoc(tx Tx, id wire.ID) *docTx {
	l := &docTx{tx: tx, id: id}
	if b := l.get(key(headTable)); b != nil {
		l.head, l.known = decodeHead(b)
		l.check(l.known, key(headTable))
	}
	return l
}

func (l *docTx) check(ok bool, key []byte) {
	if !ok && l.err == nil {
		l.err = fmt.Errorf("the store is %w: document %.16s, key %x", ErrDamaged, l.id, key)
	}
}

// checksum covers the key too. bbolt has none of its own for either.
func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(key), crc32.IEEETable, value)
}

func (l *docTx) unwrap(key, stored []byte) []byte {
	n := len(stored) - crc32.Size
	l.check(n > 0 && checksum(key, stored[:n]) == binary.BigEndian.Uint32(stored[n:]), key)
	if l.err != nil {
		return nil
	}
	return stored[:n]
}

func (l *docTx) get(key []byte) (value []byte) {
	if l.err == nil {
		value, l.err = l.tx.Get(l.id, key)
	}
	if value == nil {
		return nil
	}
	return l.unwrap(key, value)
}

func (l *docTx) entry(key []byte) entry {
	e, ok := decodeEntry(l.get(key))
	l.check(ok, key)
	return e
}

func (l *docTx) put(key, value []byte) {
	if l.err == nil {
		l.err = l.tx.Put(l.id, key, binary.BigEndian.AppendUint32(value, checksum(key, value)))
	}
}

func (l *docTx) delete(prefix []byte) {
	if l.err == nil {
		l.err = l.tx.Delete(l.id, prefix)
	}
}

// HeadKey is the key that a transaction reads first of any document.
func HeadKey() []byte { return key(headTable) }

// Verify returns an error that wraps ErrDamaged if a stored value fails its checksum.
func Verify(doc wire.ID, key, value []byte) error {
	l := docTx{id: doc}
	l.unwrap(key, value)
	return l.err
}
