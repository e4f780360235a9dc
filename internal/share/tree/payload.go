package tree

import (
	"cmp"
	"fmt"

	"quire/internal/protocol/frame"
	"quire/undo"
)

// A Payload is an entry of a folder's log on the relay:
//
//	'F', version, the folder's name, and to the end, its parts
type Payload struct {
	Name  string // in the first payload and in snapshots
	Parts []Part
	// Refused says why each operation that Decode left out was refused.
	Refused []error
}

// A Part is what a payload says of one file.
type Part struct {
	File  ID
	Ops   []Op
	Text  []byte // a payload as of a single shared file, or nothing
	Blobs []Content
}

// Content is the bytes of one version of a binary file, encoded as a checkpoint.
type Content struct {
	Of   OpID
	Data []byte
}

const (
	payloadTag     = 'F'
	payloadVersion = 1
)

// Start returns the encoding of a payload with no parts. Part.Append adds them.
func Start(name string) []byte { return frame.AppendField([]byte{payloadTag, payloadVersion}, name) }

// Empty reports whether the part says nothing.
func (p *Part) Empty() bool { return len(p.Ops)+len(p.Text)+len(p.Blobs) == 0 }

// Append adds the part to an encoded payload.
func (p *Part) Append(b []byte) []byte {
	b = frame.AppendField(AppendOps(append(b, p.File[:]...), p.Ops), p.Text)
	b = frame.AppendNumbers(b, uint64(len(p.Blobs)))
	for _, blob := range p.Blobs {
		b = frame.AppendField(frame.AppendNumbers(b, uint64(blob.Of)), blob.Data)
	}
	return b
}

// Decode reads a payload, which shares memory with data. An operation that is not
// safe to obey is left out, and takes no other with it.
func Decode(data []byte) (p Payload, err error) {
	switch {
	case len(data) < 2 || data[0] != payloadTag:
		return p, ErrMalformed
	case data[1] > payloadVersion:
		return p, fmt.Errorf("the folder was %w", undo.ErrNewer)
	}
	r := frame.Reader{Rest: data[2:]}
	p.Name = string(r.Field())
	for len(r.Rest) > 0 && !r.Short {
		p.readPart(&r)
	}
	if r.Short {
		return Payload{}, ErrMalformed
	}
	return p, nil
}

func (p *Payload) readPart(r *frame.Reader) {
	var part Part
	copy(part.File[:], r.Bytes(uint64(len(part.File))))
	for range r.Count() {
		encoded := r.Field()
		op, err := readOp(encoded)
		if err := cmp.Or(err, op.check(encoded)); err != nil {
			p.Refused = append(p.Refused, err)
		} else {
			part.Ops = append(part.Ops, op)
		}
	}
	part.Text = r.Field()
	for range r.Count() {
		part.Blobs = append(part.Blobs, Content{OpID(r.Number()), r.Field()})
	}
	p.Parts = append(p.Parts, part)
}
