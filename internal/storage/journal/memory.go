package journal

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"sync"

	"quire/internal/document/record"
)

// Memory is a Backend that touches no disk, for simulations and private files.
// The zero value is empty. Journals that share one are windows on one file.
type Memory struct {
	// Fail, if set, is called with the name of each call before it acts, and
	// its error fails that call. It is also called with "Written" after a
	// Write or Replace, to fail one that has taken effect.
	Fail func(call string) error

	mu   sync.Mutex
	file *memoryFile
	full bool
}

// A memoryFile is to a Memory what a file is to its path.
type memoryFile struct {
	owner *Memory
	kinds [storedKinds][]Entry
}

func (m *Memory) current() *memoryFile {
	if m.file == nil {
		m.file = &memoryFile{owner: m}
	}
	return m.file
}

func (f *memoryFile) Current() bool { return f.owner.file == f }

func (f *memoryFile) Bytes() (raw []byte, err error) {
	for _, list := range f.kinds {
		for _, e := range list {
			raw = append(raw, e.Value...)
		}
	}
	return raw, nil
}

func (f *memoryFile) Close() {}

// A Backup is a copy of what a Memory held. The zero value is empty.
type Backup struct{ kinds [storedKinds][]Entry }

func (b Backup) clone() Backup {
	for kind := range b.kinds {
		b.kinds[kind] = slices.Clone(b.kinds[kind])
	}
	return b
}

// Backup copies what m holds, between two transactions.
func (m *Memory) Backup() Backup {
	m.mu.Lock()
	defer m.mu.Unlock()
	return Backup{m.current().kinds}.clone()
}

// Restore swaps what m holds for a backup, as moving one folder over another does.
func (m *Memory) Restore(b Backup) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.file = &memoryFile{m, b.clone().kinds}
}

// Overwrite is Restore, done by copying over the file: what m held is gone even
// for those who have it open.
func (m *Memory) Overwrite(b Backup) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.current().kinds = b.clone().kinds
}

// Wipe empties m, as deleting the state folder does.
func (m *Memory) Wipe() { m.Restore(Backup{}) }

// SetFull makes every write fail, as on a full disk, or ends that. Reading and
// erasing still work.
func (m *Memory) SetFull(full bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.full = full
}

var errFull = errors.New("no space left on device")

func (m *Memory) fail(call string) error {
	if (call == "Write" || call == "Replace") && m.full {
		return errFull
	}
	if m.Fail == nil {
		return nil
	}
	return m.Fail(call)
}

// Absent implements Backend. Locking a Memory costs nothing.
func (m *Memory) Absent() bool { return false }

// Lock implements Backend.
func (m *Memory) Lock(bool) error {
	if err := m.fail("Lock"); err != nil {
		return err
	}
	m.mu.Lock()
	return nil
}

// Unlock implements Backend.
func (m *Memory) Unlock() { m.mu.Unlock() }

func (m *Memory) find(kind record.Kind, seq uint64) (int, bool) {
	return slices.BinarySearchFunc(m.current().kinds[kind], seq, func(e Entry, seq uint64) int { return cmp.Compare(e.Seq, seq) })
}

// Read implements Backend.
func (m *Memory) Read(kind record.Kind, after uint64) ([]Entry, error) {
	return m.Skim(kind, after, Whole)
}

// Skim implements Backend.
func (m *Memory) Skim(kind record.Kind, after uint64, limit int) ([]Entry, error) {
	if err := m.fail("Read"); err != nil {
		return nil, err
	}
	at, _ := m.find(kind, after+1)
	entries := slices.Clone(m.current().kinds[kind][at:])
	for i, e := range entries {
		entries[i].Value = bytes.Clone(e.Value[:min(limit, len(e.Value))])
	}
	return entries, nil
}

// Write implements Backend.
func (m *Memory) Write(entries []Entry) error {
	if err := m.fail("Write"); err != nil {
		return err
	}
	return m.apply(entries)
}

// Replace implements Backend.
func (m *Memory) Replace(entries []Entry) error {
	if err := m.fail("Replace"); err != nil {
		return err
	}
	m.file = nil
	return m.apply(entries)
}

func (m *Memory) apply(entries []Entry) error {
	for _, e := range entries {
		list := m.current().kinds[e.Kind]
		at, found := m.find(e.Kind, e.Seq)
		if found {
			list = slices.Delete(list, at, at+1)
		}
		if e.Value != nil {
			list = slices.Insert(list, at, e)
		}
		if limit := limitOf(e.Kind); limit > 0 && len(list) > limit {
			list = slices.Delete(list, 0, len(list)-limit)
		}
		m.current().kinds[e.Kind] = list
	}
	return m.fail("Written")
}

// SetAside implements Backend.
func (m *Memory) SetAside() (raw []byte, place string, err error) {
	raw, _ = m.current().Bytes()
	return raw, "", m.fail("SetAside")
}

// Hold implements Backend.
func (m *Memory) Hold() Held { return m.current() }

// Erase implements Backend.
func (m *Memory) Erase() error {
	if err := m.fail("Erase"); err != nil {
		return err
	}
	m.file = nil
	return nil
}

// Watched implements Backend. Memory does not know its windows.
func (m *Memory) Watched() bool { return false }

// Close implements Backend.
func (m *Memory) Close() error { return nil }
