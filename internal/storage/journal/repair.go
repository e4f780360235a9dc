package journal

import (
	"slices"

	"quire/internal/document/record"
)

// A journal can be deleted, or swapped for a backup, under a window that has
// read only its end. So a handle keeps hold of the store that it last saw, as an
// open file outlasts its name, and puts that back.

// A Loss is what Repair found.
type Loss int

// The losses. After any but Intact, the journal may lack what the window gave it,
// and may have records that the window has not seen, whatever their Seqs.
const (
	Intact   Loss = iota
	Rebuilt       // by another handle
	Restored      // by this one
	Replaced      // as Restored, but over another history that is now an earlier one
)

// An Owner reads for Repair what a journal cannot: the data of records.
type Owner interface {
	// Owns reports whether a Base starts the window's history.
	Owns(base record.Record) bool
	// Covers reports whether one history has all that is in another.
	Covers(history, other []record.Record) bool
}

// Repair puts back what the journal has lost since this handle last repaired it. A
// window calls it at the start of each turn.
func (tx *Tx) Repair(owner Owner) (loss Loss, err error) {
	j := tx.journal
	err = tx.run(func(now *ledger) (err error) {
		swapped := j.held != nil && !j.held.Current()
		rebuilt := now.last/seqLeap > j.seen.last/seqLeap
		switch base := now.newest[record.BaseKind]; {
		case j.seen.last == 0:
		case rebuilt && base >= j.seen.newest[record.BaseKind]:
			loss = Rebuilt
		case base > j.seen.last: // a later history
		case swapped || rebuilt || now.last < j.seen.last:
			loss, err = tx.restore(now, owner)
		}
		if err == nil {
			tx.repaired = true
			tx.remember(now, swapped || loss != Intact)
		}
		return err
	})
	return loss, err
}

// remember notes the journal's state for the next Repair.
func (tx *Tx) remember(l *ledger, replaced bool) {
	j := tx.journal
	if replaced {
		j.letGo()
	}
	j.seen = *l
	if j.held == nil && l.last > 0 {
		j.held = tx.store.Hold()
	}
}

func (j *Journal) letGo() {
	if j.held != nil {
		j.held.Close()
	}
	j.held, j.seen = nil, ledger{}
}

// restore replaces the store, and its ledger now. Records keep their Seqs, so
// that the other windows can go on from where they were.
func (tx *Tx) restore(now *ledger, owner Owner) (Loss, error) {
	found, err := tx.everything(now)
	if err != nil {
		return Intact, err
	}
	theirs := historyIn(found)
	mine, err := tx.journal.heldFrames()
	switch {
	case err != nil:
		return Intact, err
	case len(mine) > 0:
	case len(theirs) > 0 && owner.Owns(theirs[0]): // an older copy was written over the held one
		mine = found
	default:
		mine = slices.DeleteFunc(found, func(f frame) bool { return f.Kind != earlierKind })
	}
	l, entries := relink(mine, max(now.last, tx.journal.seen.last))
	loss := Restored
	known := func(history []record.Record) bool { return owner.Covers(history, theirs) }
	earlier, _ := earlierIn(mine) // what cannot be read covers nothing
	if len(theirs) > 0 && !known(historyIn(mine)) && !slices.ContainsFunc(earlier, known) {
		entry, err := l.linkEarlier(theirs)
		if err != nil {
			return Intact, err
		}
		entries, loss = append(entries, entry), Replaced
	}
	if err := tx.store.Replace(append(entries, l.entry())); err != nil {
		return Intact, err
	}
	*now = l
	return loss, nil
}

// heldFrames returns the records of a store that has lost its place, if there is one.
func (j *Journal) heldFrames() ([]frame, error) {
	if j.held == nil || j.held.Current() {
		return nil, nil
	}
	raw, err := j.held.Bytes()
	if err != nil {
		return nil, err
	}
	found, err := scan(raw)
	return live(found), err
}

// everything returns all of the journal's frames, in Seq order for each kind.
func (tx *Tx) everything(l *ledger) ([]frame, error) {
	all, err := tx.earlierFrames()
	for kind := record.BaseKind; kind < kindCount && err == nil; kind++ {
		var frames []frame
		frames, err = tx.frames(l, 0, kind)
		all = append(all, frames...)
	}
	return all, err
}

// historyIn returns the Base and then the Changes, or nothing if there is no Base.
func historyIn(frames []frame) (history []record.Record) {
	for _, kind := range []record.Kind{record.BaseKind, record.ChangesKind} {
		for _, f := range frames {
			if f.Kind == kind {
				history = append(history, f.Record)
			}
		}
		if len(history) == 0 {
			break
		}
	}
	return history
}
