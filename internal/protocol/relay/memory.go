package relay

import (
	"bytes"
	"slices"

	"quire/collab/wire"
)

// Memory is a Store for one goroutine. Its zero value is empty.
type Memory struct {
	// Full, while it is set, is the error of every Update.
	Full error

	pairs []pair // sorted by key
}

type pair struct{ key, value []byte } // the key starts with the document's ID

// Clone returns an independent copy, as a backup would.
func (m *Memory) Clone() *Memory { return &Memory{pairs: slices.Clone(m.pairs)} }

// Update implements Store.
func (m *Memory) Update(f func(Tx) error) error {
	if m.Full != nil {
		return m.Full
	}
	tx := memoryTx{slices.Clone(m.pairs)}
	if err := f(&tx); err != nil {
		return err
	}
	m.pairs = tx.pairs
	return nil
}

// View implements Store.
func (m *Memory) View(f func(Tx) error) error { return f(&memoryTx{m.pairs}) }

type memoryTx struct{ pairs []pair }

func (t *memoryTx) find(doc wire.ID, key []byte) (full []byte, i int, found bool) {
	full = slices.Concat(doc[:], key)
	i, found = slices.BinarySearchFunc(t.pairs, full, func(p pair, k []byte) int { return bytes.Compare(p.key, k) })
	return full, i, found
}

func (t *memoryTx) Get(doc wire.ID, key []byte) ([]byte, error) {
	if _, i, found := t.find(doc, key); found {
		return t.pairs[i].value, nil
	}
	return nil, nil
}

func (t *memoryTx) Scan(doc wire.ID, from []byte, visit func(key, value []byte) bool) error {
	_, i, _ := t.find(doc, from)
	for _, p := range t.pairs[i:] {
		if key, ours := bytes.CutPrefix(p.key, doc[:]); !ours || !visit(key, p.value) {
			break
		}
	}
	return nil
}

func (t *memoryTx) Put(doc wire.ID, key, value []byte) error {
	if full, i, found := t.find(doc, key); found {
		t.pairs[i].value = value
	} else {
		t.pairs = slices.Insert(t.pairs, i, pair{full, value})
	}
	return nil
}

func (t *memoryTx) Delete(doc wire.ID, prefix []byte) error {
	full, from, _ := t.find(doc, prefix)
	to := from
	for to < len(t.pairs) && bytes.HasPrefix(t.pairs[to].key, full) {
		to++
	}
	t.pairs = slices.Delete(t.pairs, from, to)
	return nil
}
