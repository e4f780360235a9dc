// Package frame encodes what a client and a relay say to each other.
//
// Every frame has one layout, whatever its kind and whatever the version of the
// protocol, so that two versions can always tell each other that they differ.
// A client's message holds one frame, and a relay's holds one or more.
package frame

import (
	"encoding/binary"
	"errors"
	"slices"

	"quire/collab/wire"
	"quire/internal/protocol/seal"
)

const (
	// Version is the version of the protocol.
	Version = 1
	// Path follows the relay's URL in the address of its WebSocket.
	Path = "/socket"
	// MaxRequest bounds a client's message.
	MaxRequest = seal.MaxRecord + 64
	// MaxReply bounds a relay's message.
	MaxReply = 1 << 20
)

// ErrMalformed reports bytes that are no frame, or a frame that is out of place.
var ErrMalformed = errors.New("a frame is malformed")

// Kind says what a frame means. The numbers are part of the protocol.
type Kind uint8

// The kinds of frame, with the fields that each uses.
const (
	Hello        Kind = 1 + iota // client: N version, At resume, Data document ID and token
	Refuse                       // relay: Data why; do not come back
	Bye                          // relay: Data why; come back later
	Ping                         // client asks, relay answers
	Record                       // Data a sealed record; N the client's tag, or the relay's number in the log
	Ack                          // relay: the record tagged N is durable
	Later                        // relay: the record tagged N was not taken; send it again
	Afresh                       // relay: the log comes from its start
	CaughtUp                     // relay: the log as it stood at Hello has been sent
	Presence                     // Data sealed presence; from the relay, N is the peer
	Left                         // relay: peer N has gone
	WantSnapshot                 // relay: upload a snapshot
)

// Frame is one statement of either side.
type Frame struct {
	Kind Kind
	N    uint64
	At   wire.Position
	Data []byte
}

// Append adds the frame to a message.
func (f Frame) Append(message []byte) []byte {
	const usualHeader = 8 // so that most frames allocate once
	message = slices.Grow(message, len(f.Data)+usualHeader)
	message = append(message, byte(f.Kind))
	message = binary.AppendUvarint(message, f.N)
	message = binary.AppendUvarint(message, f.At.Seq)
	if f.At.Seq > 0 {
		message = append(message, f.At.Hash[:]...)
	}
	message = binary.AppendUvarint(message, uint64(len(f.Data)))
	return append(message, f.Data...)
}

// Cut returns the first frame of a message, and the rest. Data is not copied.
func Cut(message []byte) (Frame, []byte, error) {
	r := Reader{Rest: message}
	f := Frame{Kind: Kind(r.Number()), N: r.Number()}
	f.At.Seq = r.Number()
	if f.At.Seq > 0 {
		f.At.Hash = r.Hash()
	}
	f.Data = r.Bytes(r.Number())
	if r.Short || message[0] >= 0x80 {
		return Frame{}, nil, ErrMalformed
	}
	return f, r.Rest, nil
}

// Reader takes fields off the front of Rest. A field that is not there reads as
// zero and sets Short, so that a decoder checks once, at its end.
type Reader struct {
	Rest  []byte
	Short bool
}

// Number reads an unsigned varint.
func (r *Reader) Number() uint64 {
	n, size := binary.Uvarint(r.Rest)
	if size <= 0 {
		r.Short = true
		return 0
	}
	r.Rest = r.Rest[size:]
	return n
}

// Bytes reads n bytes without copying them.
func (r *Reader) Bytes(n uint64) []byte {
	if n > uint64(len(r.Rest)) {
		r.Short = true
		return nil
	}
	b := r.Rest[:n:n]
	r.Rest = r.Rest[n:]
	return b
}

// Field reads what AppendField wrote.
func (r *Reader) Field() []byte { return r.Bytes(r.Number()) }

// Count reads the length of a list whose items each take at least a byte.
func (r *Reader) Count() int {
	n := r.Number()
	if n > uint64(len(r.Rest)) {
		r.Short = true
		return 0
	}
	return int(n)
}

// AppendField appends data after its length.
func AppendField[T string | []byte](b []byte, data T) []byte {
	return append(binary.AppendUvarint(b, uint64(len(data))), data...)
}

// AppendNumbers appends what Number reads.
func AppendNumbers(b []byte, numbers ...uint64) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, n)
	}
	return b
}

// Hash reads 32 bytes.
func (r *Reader) Hash() (h [32]byte) {
	copy(h[:], r.Bytes(uint64(len(h))))
	return h
}
