package journal

import (
	"errors"

	"quire/internal/document/record"
)

// TouchedBucket has a row for each member that has been written to. Whoever keeps
// a summary of the members deletes the row once that is up to date.
const TouchedBucket = 'u'

// Member returns the journal of one file in a table. The names of a table's
// members all have one length. Closing the journal closes the table.
func Member(table Table, name string) *Journal { return New(member{table, name}) }

// member is a Backend whose entries are rows: the kind is the bucket.
type member struct {
	Table
	name string
}

func (m member) key(kind record.Kind, seq uint64) Key { return Key{bucketName(kind)[0], m.name, seq} }

// Absent implements Backend.
func (m member) Absent() bool { return false }

// Read implements Backend.
func (m member) Read(kind record.Kind, after uint64) ([]Entry, error) {
	return m.Skim(kind, after, Whole)
}

// Skim implements Backend.
func (m member) Skim(kind record.Kind, after uint64, limit int) ([]Entry, error) {
	rows, err := m.Scan(m.key(kind, after), limit)
	entries := make([]Entry, len(rows))
	for i, row := range rows {
		entries[i] = Entry{kind, row.Seq, row.Value}
	}
	return entries, err
}

// Write implements Backend.
func (m member) Write(entries []Entry) error { return m.write(entries, false) }

// Replace implements Backend.
func (m member) Replace(entries []Entry) error { return m.write(entries, true) }

func (m member) write(entries []Entry, replace bool) error {
	batch := NewBatch(m.Table)
	for kind := record.Kind(0); replace && kind < storedKinds; kind++ {
		if err := m.keepNewest(batch, kind, 0); err != nil {
			return err
		}
	}
	var written [storedKinds]bool
	for _, e := range entries {
		batch.Put(Row{m.key(e.Kind, e.Seq), e.Value})
		written[e.Kind] = true
	}
	for kind := record.BaseKind; kind < storedKinds; kind++ {
		if written[kind] && limitOf(kind) > 0 {
			if err := m.keepNewest(batch, kind, limitOf(kind)); err != nil {
				return err
			}
		}
	}
	batch.Put(Row{Key{TouchedBucket, m.name, 1}, []byte{1}})
	return batch.Flush()
}

func (m member) keepNewest(batch *Batch, kind record.Kind, n int) error {
	rows, err := batch.Scan(m.key(kind, 0), 1)
	for _, old := range rows[:max(0, len(rows)-n)] {
		batch.Put(Row{Key: old.Key})
	}
	return err
}

// SetAside implements Backend. No copy is kept: the relay has the file's history.
func (m member) SetAside() (raw []byte, place string, err error) {
	for kind := record.Kind(0); kind < storedKinds && err == nil; kind++ {
		var entries []Entry
		entries, err = m.Read(kind, 0)
		for _, e := range entries {
			raw = append(raw, e.Value...)
		}
	}
	return raw, "not kept", err
}

// Hold implements Backend. The table holds its own file.
func (m member) Hold() Held { return nil }

// Watched implements Backend. A table does not know which members are open.
func (m member) Watched() bool { return false }

// Erase implements Backend. A member lasts as long as its table.
func (m member) Erase() error { return errors.ErrUnsupported }
