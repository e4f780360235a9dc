package journal

import (
	"encoding/binary"
	"errors"

	"quire/internal/document/record"
)

// An earlier history is one record: a version byte, and then the data of its Base
// and of each of its Changes, each after its length as a varint. The ledger does
// not list this kind, so Quire 1.0 never looks at it.
const earlierVersion = 1

// Supersede is Reset, but the history so far is kept as an earlier one.
func (tx *Tx) Supersede(records ...record.Record) (lastSeq uint64, err error) {
	return tx.reset(true, records)
}

// AddEarlier keeps a history, a Base and then Changes, as the newest earlier one.
func (tx *Tx) AddEarlier(history ...record.Record) error {
	return tx.run(func(l *ledger) error {
		entry, err := l.linkEarlier(history)
		if err != nil {
			return err
		}
		return tx.store.Write([]Entry{entry, l.entry()})
	})
}

// Earlier returns the histories that others have superseded, oldest first. Each
// is a Base and then Changes, with no Seqs.
func (tx *Tx) Earlier() (histories [][]record.Record, err error) {
	err = tx.run(func(*ledger) error {
		frames, err := tx.earlierFrames()
		if err == nil {
			histories, err = earlierIn(frames)
		}
		return err
	})
	return histories, err
}

func (tx *Tx) earlierFrames() ([]frame, error) {
	entries, err := tx.store.Read(earlierKind, 0)
	frames := make([]frame, len(entries))
	for i := 0; i < len(entries) && err == nil; i++ {
		frames[i], err = parseFrame(entries[i].Value)
	}
	return frames, err
}

// carryEarlier returns the earlier histories for a new store with the ledger l,
// and with present, the history in the old one too.
func (tx *Tx) carryEarlier(old, l *ledger, present bool) ([]Entry, error) {
	frames, err := tx.earlierFrames()
	if err != nil {
		return nil, err
	}
	var entries []Entry
	for _, f := range frames {
		entries = append(entries, l.link(f))
	}
	if !present || old.newest[record.BaseKind] == 0 {
		return entries, nil
	}
	history, err := tx.records(old, 0, record.BaseKind, record.ChangesKind)
	if err != nil {
		return nil, err
	}
	entry, err := l.linkEarlier(history)
	return append(entries, entry), err
}

// linkEarlier makes a history the newest earlier one, and returns it ready to store.
func (l *ledger) linkEarlier(history []record.Record) (Entry, error) {
	data := []byte{earlierVersion}
	for _, r := range history {
		data = append(binary.AppendUvarint(data, uint64(len(r.Data))), r.Data...)
	}
	if len(data) > maxData {
		return Entry{}, errors.New("a history of over 1 GiB cannot be kept as an earlier one; quire forget erases it")
	}
	l.last++
	return l.link(frame{Record: record.Record{Seq: l.last, Kind: earlierKind, Data: data}}), nil
}

var errEarlier = errors.New("an earlier history is malformed")

func earlierIn(frames []frame) (histories [][]record.Record, err error) {
	for _, f := range frames {
		if f.Kind != earlierKind {
			continue
		}
		history, err := parseEarlier(f.Data)
		if err != nil {
			return histories, err
		}
		histories = append(histories, history)
	}
	return histories, nil
}

func parseEarlier(data []byte) (history []record.Record, err error) {
	if len(data) < 2 {
		return nil, errEarlier
	}
	if data[0] > earlierVersion {
		return nil, ErrNewer
	}
	for data, kind := data[1:], record.BaseKind; len(data) > 0; kind = record.ChangesKind {
		size, n := binary.Uvarint(data)
		if n <= 0 || size > uint64(len(data)-n) {
			return nil, errEarlier
		}
		history, data = append(history, record.Record{Kind: kind, Data: data[n:][:size]}), data[n:][size:]
	}
	return history, nil
}
