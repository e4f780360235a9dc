package journal

import (
	"cmp"
	"maps"
	"slices"
)

// rowSet holds rows in memory. Each list is in order of Seq.
type rowSet map[rowGroup][]Row

type rowGroup struct {
	bucket byte
	name   string
}

func (s rowSet) put(row Row, keepDeleted bool) {
	group := rowGroup{row.Bucket, row.Name}
	list := s[group]
	at, found := slices.BinarySearchFunc(list, row.Seq, func(r Row, seq uint64) int { return cmp.Compare(r.Seq, seq) })
	if found {
		list = slices.Delete(list, at, at+1)
	}
	if row.Value != nil || keepDeleted {
		list = slices.Insert(list, at, row)
	}
	s[group] = list
}

func (s rowSet) scan(after Key, limit int) (rows []Row) {
	add := func(list []Row) {
		for _, row := range list {
			if row.Seq > after.Seq {
				rows = append(rows, Row{row.Key, row.Value[:min(limit, len(row.Value))]})
			}
		}
	}
	if after.Name != "" {
		add(s[rowGroup{after.Bucket, after.Name}])
		return rows
	}
	for group, list := range s {
		if group.bucket == after.Bucket {
			add(list)
		}
	}
	slices.SortFunc(rows, func(a, b Row) int { return a.compare(b.Key) })
	return rows
}

// A Batch gathers writes to a Table, so that many files' commits cost one sync of the
// disk. It is a Table itself, which shows those writes at once. Its own Lock does
// nothing: the caller holds the lock of the Table beneath.
type Batch struct {
	table   Table
	pending rowSet
}

// NewBatch returns an empty batch of writes to a table.
func NewBatch(table Table) *Batch { return &Batch{table, rowSet{}} }

// Lock implements Table.
func (b *Batch) Lock(bool) error { return nil }

// Unlock implements Table.
func (b *Batch) Unlock() {}

// Absent implements Table.
func (b *Batch) Absent() bool { return false }

// Close implements Table.
func (b *Batch) Close() error { return nil }

// Scan implements Table.
func (b *Batch) Scan(after Key, limit int) ([]Row, error) {
	stored, err := b.table.Scan(after, limit)
	pending := b.pending.scan(after, limit)
	if err != nil || len(pending) == 0 {
		return stored, err
	}
	rows := append(pending, stored...) // of two with one key, the pending one stays
	slices.SortStableFunc(rows, func(a, b Row) int { return a.compare(b.Key) })
	rows = slices.CompactFunc(rows, func(a, b Row) bool { return a.Key == b.Key })
	return slices.DeleteFunc(rows, func(r Row) bool { return r.Value == nil }), nil
}

// Write implements Table, but nothing is durable until Flush.
func (b *Batch) Write(rows []Row) error {
	b.Put(rows...)
	return nil
}

// Put is Write, which cannot fail.
func (b *Batch) Put(rows ...Row) {
	for _, row := range rows {
		b.pending.put(row, true)
	}
}

// Flush writes the batch to its table. It is empty afterwards, even if that fails.
func (b *Batch) Flush() error {
	rows := slices.Concat(slices.Collect(maps.Values(b.pending))...)
	b.Discard()
	if len(rows) == 0 {
		return nil
	}
	return b.table.Write(rows)
}

// Discard empties the batch.
func (b *Batch) Discard() { b.pending = rowSet{} }

// MemoryTable is a Table for one goroutine that touches no disk. The zero value is empty.
type MemoryTable struct {
	// Fail, if set, is called before each write, and its error fails that write.
	Fail func() error
	rows rowSet
}

// Absent implements Table.
func (m *MemoryTable) Absent() bool { return false }

// Lock implements Table.
func (m *MemoryTable) Lock(bool) error { return nil }

// Unlock implements Table.
func (m *MemoryTable) Unlock() {}

// Close implements Table.
func (m *MemoryTable) Close() error { return nil }

// Scan implements Table.
func (m *MemoryTable) Scan(after Key, limit int) ([]Row, error) {
	return m.rows.scan(after, limit), nil
}

// Write implements Table.
func (m *MemoryTable) Write(rows []Row) error {
	if m.Fail != nil {
		if err := m.Fail(); err != nil {
			return err
		}
	}
	if m.rows == nil {
		m.rows = rowSet{}
	}
	for _, row := range rows {
		m.rows.put(row, false)
	}
	return nil
}

// Restore makes the table hold just some rows, such as a backup.
func (m *MemoryTable) Restore(rows []Row) {
	m.rows = rowSet{}
	for _, row := range rows {
		m.rows.put(row, false)
	}
}

// Rows returns all that the table holds.
func (m *MemoryTable) Rows() []Row { return slices.Concat(slices.Collect(maps.Values(m.rows))...) }
