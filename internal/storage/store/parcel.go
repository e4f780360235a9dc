package store

import (
	"slices"

	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// A save goes ahead though the journal cannot be written, as when a stopped window
// has its lock. To anyone else the file would then look like another program's
// work, and its edits would be made twice. So what the journal refused is left
// beside it in a parcel: a Base that names the history, then Changes and Saved
// records, all of which may safely be read twice.

// parcels is what a keeper knows of them.
type parcels struct {
	own   string          // the name of its latest, which repeats all of the one before
	saves []record.Record // that it has left, and that are in no backlog
	seen  map[string]bool // those whose records the document has
}

// leave puts the backlog in a parcel, with the notes of a save.
func (k *Store) leave(saves []record.Record) {
	p := &k.parcels
	p.saves = append(p.saves, saves...)
	records := slices.Concat(k.backlog.Records, p.saves)
	first, err := k.firstRecords(records)
	if err != nil {
		return
	}
	if len(first) == 0 {
		first = k.label()
	}
	name, err := k.journal.Leave(append(first, changesAndSaves(records)...))
	if err != nil {
		return // the document already warns that the journal fails
	}
	k.journal.RemoveParcel(p.own)
	p.own, p.seen[name] = name, true
}

func changesAndSaves(records []record.Record) []record.Record {
	return slices.DeleteFunc(slices.Clone(records), func(r record.Record) bool {
		return r.Kind != record.ChangesKind && r.Kind != record.SavedKind
	})
}

// lacking returns the records of a parcel that belong in a journal with the given
// Base, or with none. A parcel of another history has no such records.
func lacking(base []record.Record, p journal.Parcel) []record.Record {
	if len(p.Records) == 0 || len(base) == 0 {
		return p.Records
	}
	origin, err := record.OriginOf(base[0].Data)
	switch {
	case err != nil || !ownHistory(origin.ID).Owns(p.Records[0]):
		return nil
	case base[0].Partial && !p.Records[0].Partial:
		return p.Records
	}
	return p.Records[1:]
}

// commitParcels moves every parcel into the journal, if this turn can write.
func (k *Store) commitParcels(tx *journal.Tx) error {
	all, err := k.journal.Parcels()
	if err != nil {
		return err
	}
	for _, p := range all {
		base, err := tx.Heading()
		if err != nil {
			return err
		}
		if records := lacking(base, p); len(records) > 0 {
			tx.Keep(true)
			if _, err := tx.Commit(records...); err != nil {
				break // the turn can still read, and withParcels gives it the rest
			}
		}
		k.journal.RemoveParcel(p.Name)
	}
	return nil
}

// withParcels adds to what was read from the journal the parcels that are still
// beside it. It is called after the file is read, because a window that saves
// without the lock does not wait for this turn to end.
func (k *Store) withParcels(base, records []record.Record) []record.Record {
	seen := map[string]bool{}
	all, _ := k.journal.Parcels() // commitParcels has refused a newer one
	for _, p := range all {
		seen[p.Name] = true
		if k.parcels.seen[p.Name] || len(p.Records) == 0 {
			continue
		}
		if len(base) == 0 { // the journal's first commit is in the parcel
			base, records = p.Records[:1], append(records, p.Records[0])
		}
		found := changesAndSaves(lacking(base, p))
		k.noteGenerations(found)
		records = append(records, found...)
	}
	k.parcels.seen = seen
	return records
}

// changesInParcels returns the changes of this history that are not yet in the journal.
func (k *Store) changesInParcels() (records []record.Record) {
	all, _ := k.journal.Parcels() // as in withParcels
	for _, p := range all {
		records = append(records, lacking(k.label(), p)...)
	}
	return slices.DeleteFunc(records, func(r record.Record) bool { return r.Kind != record.ChangesKind })
}

// label returns a Base that only names this window's history.
func (k *Store) label() []record.Record { return []record.Record{record.PartialBase(k.header)} }
