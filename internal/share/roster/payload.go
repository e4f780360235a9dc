package roster

import (
	"bytes"
	"iter"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
)

// A payload of the review log is 'R', a version, and records: a kind, and data after its length.
const (
	reviewTag     = 'R'
	reviewVersion = 1
)

// The kinds of record.
const (
	DeviceKind = 1
	ThreadKind = 2
	shareKind  = 3 // only in a stored roster
)

// AppendRecord adds a record to a payload, such as one from Encode.
func AppendRecord(payload []byte, kind uint64, data []byte) []byte {
	return frame.AppendField(frame.AppendNumbers(payload, kind), data)
}

// Records yields the data of a payload's records of one kind, as far as it can be read.
func Records(payload []byte, kind uint64) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		if len(payload) < 2 || payload[0] != reviewTag || payload[1] > reviewVersion {
			return
		}
		for records := (frame.Reader{Rest: payload[2:]}); len(records.Rest) > 0 && !records.Short; {
			if its, data := records.Number(), records.Field(); its == kind && !yield(data) {
				return
			}
		}
	}
}

// Stored returns a roster as a machine keeps it: a payload that also names its share.
func (r Roster) Stored(text wire.ID) []byte {
	return AppendRecord(Encode(r.Entries()), shareKind, text[:])
}

// ReadStored is the inverse of Stored. The roster of another share is empty: a commenter's
// entry is valid in any, and one who was removed must not come along to the next.
func ReadStored(text wire.ID, data []byte) Roster {
	r := Roster{}
	for id := range Records(data, shareKind) {
		if !bytes.Equal(id, text[:]) {
			return r
		}
	}
	r.Add(text, data)
	return r
}
