package journal

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
)

// Damage tells of a journal that was rebuilt. Any record may be missing from
// it, the Base included.
type Damage struct {
	SetAside  string // where the damaged file now is
	Recovered int    // how many records were saved from it
}

// seqLeap moves the counter past the Seqs of lost records, which another
// window may have seen. The leap also tells that window of the loss.
const seqLeap = 1 << 32

// rebuild replaces a damaged store by one that holds its sound records.
func (tx *Tx) rebuild() error {
	raw, place, err := tx.store.SetAside()
	if err != nil {
		return err
	}
	found, err := scan(raw)
	if err != nil {
		return err
	}
	l, entries := relink(live(found), tx.journal.seen.last)
	if err := tx.store.Replace(append(entries, l.entry())); err != nil {
		return err
	}
	tx.journal.damage.Store(&Damage{SetAside: place, Recovered: len(entries)})
	tx.remember(&l, true)
	return nil
}

// relink returns the ledger and the other entries of a store that holds these
// frames, and whose counter has leapt past theirs and past seen.
func relink(frames []frame, seen uint64) (ledger, []Entry) {
	l := ledger{last: seen, keep: true} // it may hold unsaved work
	var entries []Entry
	for _, f := range frames {
		entries = append(entries, l.link(f))
		l.last = max(l.last, f.Seq)
	}
	l.last += seqLeap
	return l, entries
}

// scan finds every sound record in raw, whatever lies between them.
func scan(raw []byte) ([]frame, error) {
	var found []frame
	for {
		at := bytes.Index(raw, []byte(magic))
		if at < 0 {
			return found, nil
		}
		f, err := parseFrame(raw[at:])
		if errors.Is(err, ErrNewer) {
			return nil, err
		}
		if err != nil {
			raw = raw[at+1:]
			continue
		}
		if f.Kind != ledgerKind {
			found = append(found, f)
		}
		raw = raw[at+headerSize+len(f.Data):]
	}
}

// live drops what freed pages still hold: copies, records beyond their kind's
// limit, and the parts of packed records. The rest comes back in Seq order.
// No record from before a Reset is met, because that writes a new file.
func live(found []frame) []frame {
	slices.SortStableFunc(found, func(a, b frame) int {
		return cmp.Or(cmp.Compare(b.Seq, a.Seq), cmp.Compare(a.prev, b.prev))
	})
	var kept []frame
	var count [storedKinds]int
	var prev [storedKinds]uint64
	for _, f := range found {
		n := count[f.Kind]
		if n > 0 && (f.Seq > prev[f.Kind] || n == limitOf(f.Kind)) {
			continue
		}
		count[f.Kind], prev[f.Kind] = n+1, f.prev
		kept = append(kept, f)
	}
	slices.Reverse(kept)
	return kept
}
