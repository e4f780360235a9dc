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
// window may have seen.
const seqLeap = 1 << 32

// rebuild replaces a damaged store by one that holds its sound records.
func rebuild(store Store) (Damage, error) {
	raw, place, err := store.SetAside()
	if err != nil {
		return Damage{}, err
	}
	found, err := scan(raw)
	if err != nil {
		return Damage{}, err
	}
	l := ledger{keep: true} // it may hold unsaved work
	var entries []Entry
	for _, f := range live(found) {
		entries = append(entries, l.link(f))
		l.last = f.Seq
	}
	l.last += seqLeap
	return Damage{SetAside: place, Recovered: len(entries)}, store.Replace(append(entries, l.entry()))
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
	var count [kindCount]int
	var prev [kindCount]uint64
	for _, f := range found {
		n := count[f.Kind]
		if n > 0 && (f.Seq > prev[f.Kind] || n == f.Kind.limit()) {
			continue
		}
		count[f.Kind], prev[f.Kind] = n+1, f.prev
		kept = append(kept, f)
	}
	slices.Reverse(kept)
	return kept
}
