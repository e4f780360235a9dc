// Package seal encrypts, signs and verifies the records of a relay's log, and
// encrypts presence.
//
// A record is a header that a relay can read, a ciphertext, and a signature of
// both. A Record comes only from Verify, so holding one proves that the holder
// of the document's edit link wrote it.
package seal

import (
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/binary"
	"errors"

	"quire/collab/wire"
)

// Limits on what is sealed.
const (
	MaxPart   = 256 << 10          // plain bytes in one record
	MaxRecord = MaxPart + Overhead // bytes in one sealed record
	Overhead  = 160                // the most that sealing adds
)

const (
	recordVersion = 1
	nonceSize     = 12
	tagSize       = 16
	fixedSize     = 6 // version, purpose, part, last
	positionSize  = 8 + sha256.Size
	trailerSize   = nonceSize + tagSize + ed25519.SignatureSize
)

var (
	errMalformed   = errors.New("a record is malformed")
	errNewerRecord = errors.New("a record was written by a newer Quire; upgrade to read it")
	errSignature   = errors.New("a record is not signed with this document's edit link")
)

// After returns the position that follows p by the payload that ends with the record last.
func After(p wire.Position, last Record) wire.Position {
	var both [2 * sha256.Size]byte
	copy(both[:], p.Hash[:])
	copy(both[sha256.Size:], last.Digest[:])
	return wire.Position{Seq: p.Seq + 1, Hash: sha256.Sum256(both[:])}
}

// Purpose says what a record is for.
type Purpose uint8

// The purposes of records.
const (
	Change   Purpose = 1 + iota // extends the log
	Snapshot                    // stands for the log up to Header.Replaces
	Closing                     // ends the link

	presence Purpose = 0x80 // never a record: keeps the two kinds of ciphertext apart
)

// Header is the part of a record that a relay can read. It is signed too.
type Header struct {
	Purpose    Purpose
	Part, Last uint16        // this is record Part of a payload's records 0 to Last
	Group      [16]byte      // when Last > 0: random, and the same in all of them
	Replaces   wire.Position // for a Snapshot
}

// Follows reports whether h is the part after prev in the same payload.
func (h Header) Follows(prev Header) bool {
	prev.Part++
	return h == prev
}

func (h Header) valid() bool {
	return h.Purpose >= Change && h.Purpose <= Closing && h.Part <= h.Last &&
		h.Last < wire.MaxPayload/MaxPart && (h.Purpose != Closing || h.Last == 0) &&
		(h.Purpose != Snapshot || h.Replaces.Seq > 0)
}

func (h Header) appendTo(b []byte) []byte {
	b = append(b, recordVersion, byte(h.Purpose))
	b = binary.BigEndian.AppendUint16(b, h.Part)
	b = binary.BigEndian.AppendUint16(b, h.Last)
	if h.Last > 0 {
		b = append(b, h.Group[:]...)
	}
	if h.Purpose == Snapshot {
		b = binary.BigEndian.AppendUint64(b, h.Replaces.Seq)
		b = append(b, h.Replaces.Hash[:]...)
	}
	return b
}

// parseHeader needs b to be as long as the shortest record, which is longer than any header.
func parseHeader(b []byte) (h Header, size int) {
	h = Header{Purpose: Purpose(b[1]), Part: binary.BigEndian.Uint16(b[2:]), Last: binary.BigEndian.Uint16(b[4:])}
	size = fixedSize
	if h.Last > 0 {
		size += copy(h.Group[:], b[size:])
	}
	if h.Purpose == Snapshot {
		h.Replaces = wire.Position{Seq: binary.BigEndian.Uint64(b[size:]), Hash: [32]byte(b[size+8:])}
		size += positionSize
	}
	return h, size
}

// Record is a sealed record whose signature has been verified.
type Record struct {
	Header
	Digest [32]byte // what was signed: it identifies the record
	Sealed []byte   // the bytes given to Verify

	headerSize int
}

// PlainSize returns the number of bytes that were sealed in the record.
func (r Record) PlainSize() int { return len(r.Sealed) - r.headerSize - trailerSize }

// Verify checks that sealed is a record that the holder of id's edit link wrote.
func Verify(id wire.ID, sealed []byte) (Record, error) {
	if len(sealed) > 0 && sealed[0] > recordVersion {
		return Record{}, errNewerRecord
	}
	if len(sealed) < fixedSize+trailerSize || sealed[0] != recordVersion {
		return Record{}, errMalformed
	}
	h, size := parseHeader(sealed)
	if plain := len(sealed) - size - trailerSize; !h.valid() || plain < 0 || plain > MaxPart {
		return Record{}, errMalformed
	}
	body := len(sealed) - ed25519.SignatureSize
	r := Record{Header: h, Digest: digest(id, sealed[:body]), Sealed: sealed, headerSize: size}
	if !ed25519.Verify(id[:], r.Digest[:], sealed[body:]) {
		return Record{}, errSignature
	}
	return r, nil
}

func digest(id wire.ID, body []byte) (sum [32]byte) {
	h := sha256.New()
	h.Write([]byte("quire record"))
	h.Write(id[:])
	h.Write(body)
	h.Sum(sum[:0])
	return sum
}
