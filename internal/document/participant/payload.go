package participant

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"

	"quire/internal/document/record"
	"quire/piece"
	"quire/undo"
)

// A Payload is an entry of the relay's log. It is either encoded changes, or a whole
// document:
//
//	'W', version, the length of the base record, that record, encoded changes
type Payload struct {
	Base    []byte        // a base record's data, or nil
	Origin  record.Origin // as that gives it
	Changes []undo.Change
}

const (
	wholeTag     = 'W'
	wholeVersion = 1
)

// Encode returns the payload's bytes.
func (p Payload) Encode() []byte {
	if p.Base == nil {
		return undo.Encode(p.Changes)
	}
	head := binary.AppendUvarint([]byte{wholeTag, wholeVersion}, uint64(len(p.Base)))
	return append(append(head, p.Base...), undo.Encode(p.Changes)...)
}

// ReadPayload is the inverse of Encode.
func ReadPayload(data []byte) (p Payload, err error) {
	if len(data) > 2 && data[0] == wholeTag {
		if data[1] > wholeVersion {
			return p, fmt.Errorf("the document was %w", undo.ErrNewer)
		}
		size, n := binary.Uvarint(data[2:])
		if n <= 0 || size > uint64(len(data)-2-n) {
			return p, fmt.Errorf("the document is cut short: %w", undo.ErrDamaged)
		}
		p.Base, data = data[2+n:][:size], data[2+n:][size:]
		p.Origin, err = record.OriginOf(p.Base)
		if err != nil || p.Origin.Huge != nil {
			return Payload{}, fmt.Errorf("the document has no base: %w", undo.ErrDamaged)
		}
	}
	p.Changes, err = undo.Decode(data)
	if err != nil {
		return Payload{}, err
	}
	return p, nil
}

// ReadFirstPayload reads the entry that a log starts with, and the text of its base.
func ReadFirstPayload(data []byte) (Payload, piece.Text, error) {
	p, err := ReadPayload(data)
	if err != nil || p.Base == nil {
		return p, piece.Text{}, errors.Join(errors.New("the relay's log does not start with a document"), err)
	}
	base, err := record.TextOf(p.Base)
	return p, base, err
}

// Beyond returns what a set lacks of some changes, each operation once.
func Beyond(set undo.Vector, changes []undo.Change) (lacking []undo.Change) {
	has := undo.Vector{}
	maps.Copy(has, set)
	for _, c := range changes {
		if have := has[c.ID.Replica] - c.ID.Counter; have < c.Len() {
			c = c.After(have)
			has.Add(&c)
			lacking = append(lacking, c)
		}
	}
	return lacking
}
