package document

import (
	"encoding/binary"
	"fmt"

	"quire/undo"
)

// A payload in the relay's log is either encoded changes, or a whole document:
//
//	'W', version, the length of the base record, that record, encoded changes
const (
	wholeTag     = 'W'
	wholeVersion = 1
)

type payload struct {
	base    []byte
	origin  Origin
	changes []undo.Change
}

func wholePayload(base []byte, changes []undo.Change) []byte {
	head := binary.AppendUvarint([]byte{wholeTag, wholeVersion}, uint64(len(base)))
	return append(append(head, base...), undo.Encode(changes)...)
}

func readPayload(data []byte) (p payload, err error) {
	if len(data) > 2 && data[0] == wholeTag {
		if data[1] > wholeVersion {
			return p, fmt.Errorf("the document was %w", undo.ErrNewer)
		}
		size, n := binary.Uvarint(data[2:])
		if n <= 0 || size > uint64(len(data)-2-n) {
			return p, fmt.Errorf("the document is cut short: %w", undo.ErrDamaged)
		}
		p.base, data = data[2+n:][:size], data[2+n:][size:]
		if p.origin, err = OriginOf(p.base); err != nil || p.origin.Huge != nil {
			return payload{}, fmt.Errorf("the document has no base: %w", undo.ErrDamaged)
		}
	}
	if p.changes, err = undo.Decode(data); err != nil {
		return payload{}, err
	}
	return p, nil
}
