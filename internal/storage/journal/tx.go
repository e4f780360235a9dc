package journal

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"quire/internal/document/record"
)

// Tx is a transaction. Each of its writes is a commit of its own.
type Tx struct {
	journal  *Journal
	store    Backend
	keep     *bool // the flag's value from the next commit on; nil leaves it
	repaired bool  // what the transaction commits follows on from all that the handle has seen
}

// Latest returns what opening needs, in Seq order: the Base, the newest
// Checkpoint, the Changes after its Through, and all of the other kinds. Beside
// a Checkpoint, a long Base is cut short and unchecked. A journal that does not
// exist is empty.
func (tx *Tx) Latest() (records []record.Record, err error) {
	err = tx.run(func(l *ledger) error {
		start, err := tx.records(l, max(l.newest[record.CheckpointKind], 1)-1, record.CheckpointKind)
		if err != nil {
			return err
		}
		var through uint64
		var base []record.Record
		if len(start) > 0 {
			through = start[0].Through
			base, err = tx.basePrefix(l)
		} else {
			base, err = tx.records(l, 0, record.BaseKind)
		}
		if err != nil {
			return err
		}
		changes, err := tx.records(l, through, record.ChangesKind)
		if err != nil {
			return err
		}
		rest, err := tx.records(l, 0, record.SavedKind, record.LinkKind, record.PositionKind, record.NoteKind)
		records = slices.Concat(base, start, changes, rest)
		return err
	})
	return inOrder(records, err)
}

// BasePrefix returns the Base, if there is one. If it is long it is cut short and unchecked.
func (tx *Tx) BasePrefix() (base []record.Record, err error) {
	err = tx.run(func(l *ledger) (err error) {
		base, err = tx.basePrefix(l)
		return err
	})
	return base, err
}

// basePrefixSize is how much of a Base is read beside a Checkpoint.
const basePrefixSize = 4096

// basePrefix returns the Base, if there is one. Of long data it has only the start,
// which then is not checked.
func (tx *Tx) basePrefix(l *ledger) ([]record.Record, error) {
	if l.newest[record.BaseKind] == 0 {
		return nil, nil
	}
	entries, err := tx.store.Skim(record.BaseKind, l.newest[record.BaseKind]-1, headerSize+basePrefixSize)
	if err != nil {
		return nil, err
	}
	if len(entries) == 1 {
		f, err := parseHeader(entries[0].Value)
		if err == nil && len(f.Data) == basePrefixSize {
			return []record.Record{f.Record}, nil
		}
	}
	return tx.records(l, 0, record.BaseKind) // it is short, or in doubt
}

// Since returns the records after seq, but for Checkpoints, in Seq order. A
// Base among them starts a new history. After a Pack, a Changes record may
// repeat changes from before seq.
func (tx *Tx) Since(seq uint64) ([]record.Record, error) {
	return tx.read(seq, record.BaseKind, record.ChangesKind, record.SavedKind, record.LinkKind, record.PositionKind, record.NoteKind)
}

// History returns the Base and all Changes, in Seq order.
func (tx *Tx) History() ([]record.Record, error) {
	return tx.read(0, record.BaseKind, record.ChangesKind)
}

// Changes returns all Changes, in Seq order.
func (tx *Tx) Changes() ([]record.Record, error) { return tx.read(0, record.ChangesKind) }

// RebuiltSince reports whether damage has been cut out of the journal since it had a record's Seq.
func (tx *Tx) RebuiltSince(seq uint64) bool {
	l, err := readLedger(tx.store)
	return err == nil && l.last/seqLeap > seq/seqLeap
}

// Last returns the journal's counter, which no Seq is above.
func (tx *Tx) Last() uint64 {
	l, _ := readLedger(tx.store) // an unreadable journal has no records
	return l.last
}

// OpenElsewhere reports whether another window has the journal open.
func (tx *Tx) OpenElsewhere() bool { return tx.store.Watched() }

// Keep sets, with the next Commit or Reset in this Tx, the flag that says the
// journal holds unsaved or unsent work or a link. Trim spares such a journal.
// The flag stays until it is set again.
func (tx *Tx) Keep(keep bool) { tx.keep = &keep }

// Kept reports the flag that Keep sets.
func (tx *Tx) Kept() bool {
	l, err := readLedger(tx.store)
	return err == nil && l.keep
}

// Newest returns the record of a kind of which only one is kept, if there is one.
func (tx *Tx) Newest(kind record.Kind) ([]record.Record, error) { return tx.read(0, kind) }

// Commit appends the records, all or none, with consecutive Seqs, and returns
// the journal's last Seq. They are durable when it returns. With no records it
// writes only a changed Keep flag.
func (tx *Tx) Commit(records ...record.Record) (lastSeq uint64, err error) {
	err = tx.run(func(l *ledger) error {
		before := *l
		entries, err := tx.number(l, records)
		if err == nil && *l != before {
			err = tx.store.Write(entries)
		}
		if err == nil {
			lastSeq = l.last
		}
		if err == nil && tx.repaired {
			tx.remember(l, false)
		}
		return err
	})
	return lastSeq, err
}

// Reset is Commit, but the records replace all others, whose bytes leave the
// journal's file. Only the earlier histories stay. Other windows learn of it by
// meeting a Base in Since.
func (tx *Tx) Reset(records ...record.Record) (lastSeq uint64, err error) {
	return tx.reset(false, records)
}

func (tx *Tx) reset(supersede bool, records []record.Record) (lastSeq uint64, err error) {
	err = tx.run(func(old *ledger) error {
		l := ledger{last: old.last, keep: old.keep}
		earlier, err := tx.carryEarlier(old, &l, supersede)
		if err != nil {
			return err
		}
		entries, err := tx.number(&l, records)
		if err == nil && l != (ledger{}) {
			err = tx.store.Replace(append(earlier, entries...))
		}
		if err == nil {
			lastSeq = l.last
			tx.remember(&l, true)
		}
		return err
	})
	return lastSeq, err
}

// Pack replaces the Changes up to through that are not yet packed by one
// record, which has the last one's Seq and the data that join makes of theirs.
func (tx *Tx) Pack(through uint64, join func([][]byte) ([]byte, error)) error {
	return tx.run(func(l *ledger) error {
		frames, err := tx.frames(l, l.packed, record.ChangesKind)
		frames = slices.DeleteFunc(frames, func(f frame) bool { return f.Seq > through })
		if err != nil || len(frames) == 0 {
			return err
		}
		parts, entries := make([][]byte, len(frames)), make([]Entry, len(frames))
		for i, f := range frames {
			parts[i], entries[i] = f.Data, Entry{Kind: record.ChangesKind, Seq: f.Seq}
		}
		pack := frames[len(frames)-1]
		pack.prev, pack.packed, l.packed = frames[0].prev, true, pack.Seq
		pack.Data, err = join(parts)
		if err != nil {
			return err
		}
		if err := check(pack.Record); err != nil {
			return err
		}
		return tx.store.Write(append(entries, pack.entry(), l.entry()))
	})
}

// run calls op with the ledger. If op meets damage, it runs again on the
// scavenged journal.
func (tx *Tx) run(op func(*ledger) error) error {
	attempt := func() error {
		l, err := readLedger(tx.store)
		if err != nil {
			return err
		}
		return op(&l)
	}
	if err := attempt(); !errors.Is(err, errDamaged) {
		return err
	}
	if err := tx.rebuild(); err != nil {
		return fmt.Errorf("cannot repair the journal: %w", err)
	}
	return attempt()
}

func readLedger(store Backend) (ledger, error) {
	entries, err := store.Read(ledgerKind, 0)
	if err != nil || len(entries) == 0 {
		return ledger{}, err
	}
	f, err := parseFrame(entries[0].Value)
	if err != nil {
		return ledger{}, err
	}
	return parseLedger(f)
}

// number gives the records their Seqs, and returns them and the ledger to store.
func (tx *Tx) number(l *ledger, records []record.Record) ([]Entry, error) {
	entries := make([]Entry, 0, len(records)+1)
	for _, r := range records {
		if err := check(r); err != nil {
			return nil, err
		}
		l.last++
		r.Seq = l.last
		entries = append(entries, l.link(frame{Record: r}))
	}
	if tx.keep != nil {
		l.keep = *tx.keep
	}
	return append(entries, l.entry()), nil
}

func check(r record.Record) error {
	if r.Kind == ledgerKind || r.Kind >= kindCount {
		return fmt.Errorf("a journal has no records of kind %d", r.Kind)
	}
	if len(r.Data) > maxData {
		return errors.New("a change of over 1 GiB cannot be journaled; save the file to keep it")
	}
	return nil
}

func (tx *Tx) read(after uint64, kinds ...record.Kind) (records []record.Record, err error) {
	err = tx.run(func(l *ledger) (err error) {
		records, err = tx.records(l, after, kinds...)
		return err
	})
	return inOrder(records, err)
}

func (tx *Tx) records(l *ledger, after uint64, kinds ...record.Kind) ([]record.Record, error) {
	var records []record.Record
	for _, kind := range kinds {
		frames, err := tx.frames(l, after, kind)
		if err != nil {
			return nil, err
		}
		for _, f := range frames {
			records = append(records, f.Record)
		}
	}
	return records, nil
}

// frames reads one kind, and checks that its frames are sound and none is missing.
func (tx *Tx) frames(l *ledger, after uint64, kind record.Kind) ([]frame, error) {
	if l.newest[kind] <= after {
		return nil, nil
	}
	entries, err := tx.store.Read(kind, after)
	if err != nil {
		return nil, err
	}
	frames := make([]frame, len(entries))
	for i, e := range entries {
		f, err := parseFrame(e.Value)
		if err != nil {
			return nil, err
		}
		gap := f.prev > after && (i > 0 || kind == record.ChangesKind)
		if gap || f.Kind != kind || f.Seq != e.Seq || f.Seq <= after {
			return nil, errDamaged
		}
		frames[i], after = f, f.Seq
	}
	if after != l.newest[kind] {
		return nil, errDamaged
	}
	return frames, nil
}

func inOrder(records []record.Record, err error) ([]record.Record, error) {
	if err != nil {
		return nil, err
	}
	slices.SortFunc(records, func(a, b record.Record) int { return cmp.Compare(a.Seq, b.Seq) })
	return records, nil
}
