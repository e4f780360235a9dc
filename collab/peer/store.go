package peer

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/review/remark"
	"quire/internal/review/reviewlog"
	"quire/undo"
)

// A Store keeps a share on this machine, as a list of records. With one, a peer opens at once, with or
// without its relay, and sends what an earlier one could not. Several peers may use it at a time.
// Its methods run inside the peer's, and must not call it.
type Store interface {
	// Records returns all that have been added, in order. It is called once.
	Records() [][]byte
	// Add adds one at the end. If it is of this peer's own work, pass it on to the store's other peers: see [Peer.Receive].
	Add(record []byte, own bool)
	// Replace puts fewer records in the place of those that Records returned, all or none.
	Replace(records [][]byte)
}

// A record is a version, a kind, and what the kind says.
const (
	storeVersion = 1

	loggedKind = 'L' // the positions before and after a payload of the log, and that payload
	ownKind    = 'O' // a payload that was made here
	remarkKind = 'R' // an entry of the review log
	seenKind   = 'S' // a text's origin, and what the user has seen of it

	manyRecords = 200 // are worth replacing, beyond those that would stay
)

func newRecord(kind byte, data []byte) []byte { return append([]byte{storeVersion, kind}, data...) }

func loggedRecord(after, at wire.Position, payload []byte) []byte {
	b := newRecord(loggedKind, nil)
	for _, p := range []wire.Position{after, at} {
		b = append(frame.AppendNumbers(b, p.Seq), p.Hash[:]...)
	}
	return append(b, payload...)
}

func seenRecord(origin string, seen *remark.Seen) []byte {
	data, _ := json.Marshal(seen) // it cannot fail
	return newRecord(seenKind, append(frame.AppendField(nil, origin), data...))
}

func (s *share) keep(record []byte) {
	if s.options.Store != nil {
		s.options.Store.Add(record, false)
	}
}

func (s *share) keepOwn(record []byte) {
	if s.options.Store != nil {
		s.options.Store.Add(record, true)
	}
}

// load reads the store. A damaged record is passed over, and stays in it for whoever can repair it.
func (s *share) load() error {
	if s.options.Store == nil {
		return nil
	}
	var damaged [][]byte
	records := s.options.Store.Records()
	for _, r := range records {
		if err := s.read(r); errors.Is(err, undo.ErrNewer) {
			return fmt.Errorf("what is kept of it here was %w", undo.ErrNewer)
		} else if err != nil {
			damaged = append(damaged, r)
			s.known.forgetLog() // which is read again, unless a later record has started it again
		}
	}
	if len(records)-len(damaged)-len(s.remarks.entries)-len(s.remarks.seen) > manyRecords {
		s.options.Store.Replace(append(damaged, s.records()...))
	}
	return nil
}

func (s *share) read(record []byte) error {
	if len(record) < 2 {
		return undo.ErrDamaged
	} else if record[0] > storeVersion {
		return undo.ErrNewer
	}
	r := frame.Reader{Rest: record[2:]}
	switch record[1] {
	case loggedKind:
		after, at := wire.Position{Seq: r.Number(), Hash: r.Hash()}, &wire.Position{Seq: r.Number(), Hash: r.Hash()}
		if r.Short || len(r.Rest) == 0 {
			return undo.ErrDamaged
		} else if after == (wire.Position{}) {
			s.known.forgetLog()
		} else if after != s.known.at { // two peers have both kept it, or it is of another log
			at = nil
		}
		_, err := s.known.add(r.Rest, at)
		return err
	case ownKind:
		_, err := s.known.add(r.Rest, nil)
		return err
	case remarkKind:
		entry, err := reviewlog.ReadEntry(r.Rest)
		if err == nil {
			s.remarks.add(entry)
		}
		return err
	case seenKind:
		origin, seen := string(r.Field()), &remark.Seen{}
		err := json.Unmarshal(r.Rest, seen)
		if err == nil {
			s.remarks.seen[origin] = seen
		}
		return err
	}
	return undo.ErrDamaged
}

// records returns all that has been loaded, in as few as can be.
func (s *share) records() [][]byte {
	all := [][]byte{loggedRecord(wire.Position{}, s.known.at, s.known.encode(true)), newRecord(ownKind, s.known.encode(false))}
	for _, entry := range s.remarks.entries {
		all = append(all, newRecord(remarkKind, entry.Bytes()))
	}
	for _, origin := range slices.Sorted(maps.Keys(s.remarks.seen)) {
		all = append(all, seenRecord(origin, s.remarks.seen[origin]))
	}
	return all
}

// receiveKept takes the lock, and a record of another peer's own work.
func (s *share) receiveKept(record []byte) error {
	return s.hear(func() error {
		if work, is := bytes.CutPrefix(record, newRecord(ownKind, nil)); is {
			return s.adopt(work)
		} else if bytes.HasPrefix(record, newRecord(loggedKind, nil)) {
			return errors.New("the record is of the relay's log, which each peer reads for itself")
		}
		return s.read(record)
	})
}

// adopt takes in another peer's payload as work of this one's, since that peer may close before it is sent.
func (s *share) adopt(payload []byte) error {
	parts, err := s.known.add(payload, nil)
	for _, in := range parts {
		if in.inTree {
			s.news++
		}
		if p := in.file.peer; p != nil {
			p.adopt(in.news)
		} else if s.folder != nil {
			s.folder.openIfUnsent(in.file)
		}
	}
	return err
}
