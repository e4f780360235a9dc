package journal

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"quire/internal/document/record"

	"pgregory.net/rapid"
)

func openedTable(t *testing.T, place Folder) Table {
	table := OpenTable(place, 0, nil)
	t.Cleanup(func() { must(t, table.Close()) })
	return table
}

func writeRows(t *testing.T, table Table, rows ...Row) {
	must(t, table.Lock(true))
	defer table.Unlock()
	must(t, table.Write(rows))
}

// rowModel is a table as a plain map.
type rowModel map[Key][]byte

func randomKey(rng *rand.Rand) Key { // names that start alike, and numbers that differ in any byte
	return Key{"xy"[rng.IntN(2)], []string{"a", "a/b", "ab", "b"}[rng.IntN(4)], []uint64{1, 2, 255, 256, 1 << 40}[rng.IntN(5)]}
}

// change makes some random writes and deletions, and returns them.
func (m rowModel) change(rng *rand.Rand) (rows []Row) {
	for range rng.IntN(10) {
		row := Row{Key: randomKey(rng)}
		if slices.ContainsFunc(rows, func(r Row) bool { return r.Key == row.Key }) {
			continue
		}
		if delete(m, row.Key); rng.IntN(3) > 0 {
			row.Value = bytes.Repeat([]byte{byte(rng.Uint32())}, []int{0, 1, 50, 2 * pageSize}[rng.IntN(4)])
			m[row.Key] = row.Value
		}
		rows = append(rows, row)
	}
	return rows
}

func (m rowModel) compare(t *testing.T, rng *rand.Rand, table Table) {
	t.Helper()
	must(t, table.Lock(false))
	defer table.Unlock()
	for _, after := range []Key{{Bucket: 'x'}, {Bucket: 'y'}, {Bucket: 'z'}, {'x', "a", 0}, randomKey(rng), randomKey(rng)} {
		limit := []int{1, 100, Whole}[rng.IntN(3)]
		var want []Row
		for _, k := range slices.SortedFunc(maps.Keys(m), Key.compare) {
			if k.Bucket == after.Bucket && (after.Name == "" || k.Name == after.Name && k.Seq > after.Seq) {
				want = append(want, Row{k, m[k][:min(limit, len(m[k]))]})
			}
		}
		got, err := table.Scan(after, limit)
		if err != nil || !slices.EqualFunc(got, want, func(a, b Row) bool { return a.Key == b.Key && bytes.Equal(a.Value, b.Value) }) {
			t.Fatalf("after %v: got %.4v, %v\nwant %.4v", after, got, err, want)
		}
	}
}

func TestTablesAndBatchesAgainstModel(t *testing.T) {
	memory, place := &MemoryTable{}, Folder(t.TempDir())
	for name, tables := range map[string][2]Table{"memory": {memory, memory}, "disk": {openedTable(t, place), openedTable(t, place)}} {
		t.Run(name, func(t *testing.T) {
			rng, stored := rand.New(rand.NewPCG(1, 0)), rowModel{}
			for i := range 40 {
				own, other := tables[i%2], tables[1-i%2]
				batch, pending := NewBatch(own), maps.Clone(stored)
				must(t, own.Lock(true))
				for range 3 {
					batch.Put(pending.change(rng)...)
					pending.compare(t, rng, batch)
				}
				stored.compare(t, rng, NewBatch(own))
				if rng.IntN(4) == 0 {
					batch.Discard()
				} else {
					stored = pending
				}
				must(t, batch.Flush())
				own.Unlock()
				stored.compare(t, rng, other)
			}
		})
	}
}

func TestABatchThatFailsLeavesNothing(t *testing.T) {
	full := errors.New("the disk is full")
	table := &MemoryTable{Fail: func() error { return full }}
	batch := NewBatch(table)
	must(t, commit(Member(batch, "a"), recordOf(record.BaseKind, "lost")))
	if err := batch.Flush(); !errors.Is(err, full) {
		t.Fatal(err)
	}
	table.Fail = nil
	if must(t, batch.Flush()); len(table.Rows()) > 0 {
		t.Errorf("the next flush wrote %v", table.Rows())
	}
}

func TestADeletedTableIsPutBack(t *testing.T) {
	place := Folder(t.TempDir()) + "/home"
	table, rng := openedTable(t, place), rand.New(rand.NewPCG(1, 0))
	first, second := Row{Key{'x', "a", 1}, []byte("one")}, Row{Key{'x', "a", 2}, []byte("two")}
	writeRows(t, table, first)
	if os.RemoveAll(string(place)) != nil {
		t.Skip("this system cannot remove an open file")
	}
	writeRows(t, table, second)
	rowModel{first.Key: first.Value, second.Key: second.Value}.compare(t, rng, openedTable(t, place))
}

// Each member is checked after the other has been written to, so neither can disturb the other.
func TestMembersAgainstModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := &MemoryTable{}
		batch, models := NewBatch(table), map[string]*model{"a": {}, "b": {}}
		for range 4 {
			for _, name := range []string{"a", "b"} {
				models[name].exercise(t, Member(batch, name), 2)
			}
			if rapid.Bool().Draw(t, "flush") {
				must(t, batch.Flush())
			}
		}
	})
}

func TestOnlyAWriteTouchesAMember(t *testing.T) {
	table := &MemoryTable{}
	must(t, commit(Member(table, "a"), recordOf(record.BaseKind, "base")))
	_, err := read(Member(table, "b"), (*Tx).History)
	must(t, err)
	if touched, _ := table.Scan(Key{Bucket: TouchedBucket}, Whole); len(touched) != 1 || touched[0].Name != "a" {
		t.Errorf("touched: %v", touched)
	}
}

func TestDamageToAMemberCostsNoOther(t *testing.T) {
	table := &MemoryTable{}
	for _, name := range []string{"a", "b"} {
		must(t, commit(Member(table, name), recordOf(record.BaseKind, name), recordOf(record.ChangesKind, "sound")))
		must(t, commit(Member(table, name), recordOf(record.ChangesKind, "last of "+name)))
	}
	for _, row := range table.Rows() {
		if i := bytes.Index(row.Value, []byte("last of a")); i >= 0 {
			row.Value[i]++
		}
	}
	for name, want := range map[string]string{"a": "[a sound] true", "b": "[b sound last of b] false"} {
		j := Member(table, name)
		records, err := read(j, (*Tx).History)
		must(t, err)
		var kept []string
		for _, r := range records {
			kept = append(kept, string(r.Data))
		}
		if _, damaged := j.Salvaged(); fmt.Sprint(kept, damaged) != want {
			t.Errorf("%s keeps %q, damaged: %v", name, kept, damaged)
		}
	}
}
