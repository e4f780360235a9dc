package journal

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"quire/internal/document/record"

	"pgregory.net/rapid"
)

func must(t rapid.TB, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

func recordOf(kind record.Kind, data string) record.Record {
	return record.Record{Kind: kind, Data: []byte(data)}
}

func join(parts [][]byte) ([]byte, error) { return bytes.Join(parts, []byte("+")), nil }

func commit(j *Journal, records ...record.Record) error {
	return j.Locked(func(tx *Tx) error {
		_, err := tx.Commit(records...)
		return err
	})
}

func read(j *Journal, method func(*Tx) ([]record.Record, error)) (records []record.Record, err error) {
	err = j.Locked(func(tx *Tx) error {
		records, err = method(tx)
		return err
	})
	return records, err
}

func show(records []record.Record) string {
	var parts []string
	for _, r := range records {
		parts = append(parts, fmt.Sprintf("%d:%d:%d:%s", r.Seq, r.Kind, r.Through, r.Data))
	}
	return strings.Join(parts, " ")
}

func opened(t testing.TB, place Folder) *Journal {
	j := Open(place)
	t.Cleanup(func() { must(t, j.Close()) })
	return j
}

// model is a journal as a plain list.
type model struct {
	records      []record.Record
	last, packed uint64
}

func (m *model) where(keep func(record.Record) bool) []record.Record {
	return slices.DeleteFunc(slices.Clone(m.records), func(r record.Record) bool { return !keep(r) })
}

func (m *model) commit(records []record.Record) {
	for _, r := range records {
		m.last++
		r.Seq = m.last
		m.records = append(m.records, r)
		same := m.where(func(o record.Record) bool { return o.Kind == r.Kind })
		if limit := limitOf(r.Kind); limit > 0 && len(same) > limit {
			m.records = m.where(func(o record.Record) bool { return o.Seq != same[0].Seq })
		}
	}
}

func (m *model) pack(through uint64) {
	var parts [][]byte
	for _, r := range m.where(func(r record.Record) bool {
		return r.Kind == record.ChangesKind && r.Seq > m.packed && r.Seq <= through
	}) {
		if parts = append(parts, r.Data); len(parts) > 1 {
			m.records = m.where(func(o record.Record) bool { return o.Seq != m.packed })
		}
		m.packed = r.Seq
		m.records[slices.IndexFunc(m.records, func(o record.Record) bool { return o.Seq == r.Seq })].Data, _ = join(parts)
	}
}

func (m *model) latest() []record.Record {
	var newest record.Record
	for _, r := range m.where(func(r record.Record) bool { return r.Kind == record.CheckpointKind }) {
		newest = r
	}
	return m.where(func(r record.Record) bool {
		return (r.Kind != record.CheckpointKind || r.Seq == newest.Seq) && (r.Kind != record.ChangesKind || r.Seq > newest.Through)
	})
}

// step makes one random write to both, and compares every kind of read.
func (m *model) step(t *rapid.T, tx *Tx) {
	records := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) record.Record {
		r := recordOf(rapid.SampledFrom([]record.Kind{record.BaseKind, record.ChangesKind, record.ChangesKind, record.ChangesKind, record.CheckpointKind, record.SavedKind, record.LinkKind, record.PositionKind, record.NoteKind}).Draw(t, "kind"),
			strings.Repeat(fmt.Sprint(m.last), rapid.IntRange(0, 2000).Draw(t, "size")))
		r.Through = rapid.Uint64Range(0, m.last).Draw(t, "through")
		return r
	}), 0, 8).Draw(t, "records")
	seq, write := rapid.Uint64Range(0, m.last).Draw(t, "seq"), tx.Commit
	switch rapid.IntRange(0, 7).Draw(t, "op") {
	case 7:
		m.records, write = nil, tx.Reset
	case 5, 6:
		m.pack(seq)
		must(t, tx.Pack(seq, join))
	}
	m.commit(records)
	if last, err := write(records...); err != nil || last != m.last {
		t.Fatalf("wrote up to %d, %v; want %d", last, err, m.last)
	}
	same := func(want []record.Record) func([]record.Record, error) {
		return func(got []record.Record, err error) {
			if err != nil || show(got) != show(want) {
				t.Fatalf("got %s, %v\nwant %s", show(got), err, show(want))
			}
		}
	}
	same(m.latest())(tx.Latest())
	same(m.where(func(r record.Record) bool { return r.Seq > seq && r.Kind != record.CheckpointKind }))(tx.Since(seq))
	same(m.where(func(r record.Record) bool { return r.Kind <= record.ChangesKind }))(tx.History())
}

func (m *model) exercise(t *rapid.T, j *Journal, steps int) {
	for range steps {
		must(t, j.Locked(func(tx *Tx) error { m.step(t, tx); return nil }))
	}
	if _, damaged := j.Salvaged(); damaged {
		t.Fatal("a sound journal was scavenged")
	}
}

func TestMemoryAgainstModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { new(model).exercise(t, New(&Memory{}), 20) })
}

// The disk is slow, so this draws a few long histories. Scavenging the sound
// file must then find exactly the live records among the freed pages.
func TestDiskAgainstModel(t *testing.T) {
	for seed := range 5 {
		place := Folder(t.TempDir())
		m := rapid.Custom(func(rt *rapid.T) *model {
			m := &model{}
			m.exercise(rt, opened(t, place), 30)
			return m
		}).Example(seed)
		must(t, vetFile(place.database()))
		raw, err := os.ReadFile(place.database())
		must(t, err)
		found, err := scan(raw)
		must(t, err)
		var records []record.Record
		for _, f := range live(found) {
			records = append(records, f.Record)
		}
		if show(records) != show(m.records) {
			t.Fatalf("seed %d: scavenged %s\nwant %s", seed, show(records), show(m.records))
		}
	}
}

func TestKeepsNewestThousandSaves(t *testing.T) {
	j := opened(t, Folder(t.TempDir()))
	for range 3 {
		must(t, commit(j, slices.Repeat([]record.Record{recordOf(record.SavedKind, "s")}, 700)...))
	}
	got, err := read(j, (*Tx).Latest)
	if err != nil || len(got) != 1000 || got[0].Seq != 1101 {
		t.Fatalf("%d records, %v", len(got), err)
	}
}

func TestFailureAtEachCall(t *testing.T) {
	for at, failed := 0, true; failed; at++ {
		failed = false
		calls, store := 0, &Memory{}
		store.Fail = func(string) error {
			if calls++; calls-1 != at {
				return nil
			}
			failed = true
			return errors.New("fault")
		}
		j := New(store)
		first := commit(j, recordOf(record.ChangesKind, "a"), recordOf(record.ChangesKind, "b"))
		packErr := j.Locked(func(tx *Tx) error { return tx.Pack(2, join) })
		second := commit(j, recordOf(record.ChangesKind, "c"), recordOf(record.ChangesKind, "d"))
		store.Fail = nil
		history, err := read(j, (*Tx).History)
		must(t, err)
		var text string
		for _, r := range history {
			text += strings.ReplaceAll(string(r.Data), "+", "")
		}
		if text != "abcd" && (first == nil || text != "cd") && (second == nil || text != "ab") {
			t.Errorf("fault %d: history %q after %v, %v", at, text, first, second)
		}
		if failed != (errors.Join(first, packErr, second) != nil) {
			t.Errorf("fault %d went unreported", at)
		}
	}
}

func TestViewingLeavesNothing(t *testing.T) {
	home := t.TempDir()
	j := opened(t, FolderOf(filepath.Join(home, "state", "quire"), "/a"))
	records, err := read(j, (*Tx).Latest)
	must(t, errors.Join(err, commit(j), j.Forget()))
	if left, _ := os.ReadDir(home); len(records)+len(left) > 0 {
		t.Fatalf("read %v, left %v", records, left)
	}
}

func TestViewOfNoJournalCreatesNothing(t *testing.T) {
	home := t.TempDir()
	j := opened(t, FolderOf(filepath.Join(home, "quire"), "/a"))
	must(t, os.Chtimes(home, time.Unix(1, 0), time.Unix(1, 0)))
	must(t, j.View(func(tx *Tx) error {
		if _, err := tx.Commit(recordOf(record.BaseKind, "b")); err == nil {
			t.Error("a view committed")
		}
		_, err := tx.Latest()
		return err
	}))
	must(t, j.Forget())
	if info, err := os.Stat(home); err != nil || info.ModTime().Unix() != 1 {
		t.Fatalf("the folder was written to (%v)", err)
	}
}

func TestViewMeetsAFirstCommit(t *testing.T) {
	place := FolderOf(t.TempDir(), "/a")
	var seen []string
	must(t, opened(t, place).View(func(tx *Tx) error {
		if seen == nil {
			must(t, commit(opened(t, place), recordOf(record.BaseKind, "b")))
		}
		records, err := tx.Latest()
		seen = append(seen, show(records))
		return err
	}))
	if !slices.Equal(seen, []string{"", "1:1:0:b"}) {
		t.Fatalf("saw %q", seen)
	}
}

func TestUnusableStateFolderReadsAsEmpty(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(file, nil, 0o600))
	j := opened(t, FolderOf(file, "/a"))
	_, err := read(j, (*Tx).Latest)
	must(t, err)
	if err := commit(j, recordOf(record.BaseKind, "")); err == nil || !strings.Contains(err.Error(), "XDG_STATE_HOME") {
		t.Fatalf("commit gave %v", err)
	}
}

// Each window has its own lock files open, as a process would.
func TestWindowsTakeTurns(t *testing.T) {
	place := FolderOf(t.TempDir(), "/a")
	var windows sync.WaitGroup
	for range 4 {
		j := opened(t, place)
		windows.Go(func() {
			for turn := range 30 {
				err := j.Locked(func(tx *Tx) error {
					seen, err := tx.Since(0)
					if err == nil && turn >= 20 { // the first turns race to make and remove the folder
						_, err = tx.Commit(recordOf(record.ChangesKind, fmt.Sprint(len(seen))))
					}
					return err
				})
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	windows.Wait()
	history, err := read(opened(t, place), (*Tx).History)
	if err != nil || len(history) != 40 {
		t.Fatalf("%d records, %v", len(history), err)
	}
	for i, r := range history {
		if string(r.Data) != fmt.Sprint(i) {
			t.Fatalf("record %d saw %s before it", i, r.Data)
		}
	}
}

func TestResetErasesOldBytes(t *testing.T) {
	place := Folder(t.TempDir())
	j := opened(t, place)
	must(t, commit(j, recordOf(record.BaseKind, "b"), recordOf(record.ChangesKind, "discarded")))
	must(t, j.Locked(func(tx *Tx) error { _, err := tx.Reset(recordOf(record.BaseKind, "b")); return err }))
	if raw, err := os.ReadFile(place.database()); err != nil || bytes.Contains(raw, []byte("discarded")) {
		t.Fatalf("the old text remains (%v)", err)
	}
}

func TestTrimAndForget(t *testing.T) {
	dir := t.TempDir()
	windows := map[string]*Journal{}
	names := []string{"flagged", "open", "safety", "old", "new"}
	for i, name := range names {
		place := FolderOf(dir, name)
		j := opened(t, place)
		must(t, j.Locked(func(tx *Tx) error {
			tx.Keep(name == "flagged")
			_, err := tx.Commit(recordOf(record.BaseKind, name))
			return err
		}))
		must(t, commit(j, recordOf(record.ChangesKind, "leaves the flag alone")))
		must(t, os.Chtimes(place.database(), time.Unix(int64(i+1), 0), time.Unix(int64(i+1), 0)))
		if windows[name] = j; name != "open" {
			must(t, j.Close())
		}
	}
	must(t, os.WriteFile(FolderOf(dir, "safety").SafetyCopy(), nil, 0o600))
	expect := func(want string) {
		t.Helper()
		left := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !exists(string(FolderOf(dir, name))) })
		if got := strings.Join(left, " "); got != want {
			t.Fatalf("left %q, want %q", got, want)
		}
	}
	must(t, Trim(t.Context(), dir, measure(Folder(dir)).size-1))
	expect("flagged open safety new")
	must(t, Trim(t.Context(), dir, 0))
	expect("flagged open safety")
	other := Open(FolderOf(dir, "open"))
	if err := errors.Join(other.Forget(), other.Close()); !errors.Is(err, ErrInUse) {
		t.Fatalf("forgetting an open journal gave %v", err)
	}
	must(t, errors.Join(windows["open"].Forget(), windows["safety"].Forget()))
	expect("flagged")
}

func BenchmarkCommit(b *testing.B) {
	j := opened(b, Folder(b.TempDir()))
	for b.Loop() {
		must(b, commit(j, recordOf(record.ChangesKind, "a few letters of typing")))
	}
}

func BenchmarkSince(b *testing.B) {
	j := opened(b, Folder(b.TempDir()))
	must(b, commit(j, slices.Repeat([]record.Record{recordOf(record.ChangesKind, "typing")}, 10000)...))
	for b.Loop() {
		_, err := read(j, func(tx *Tx) ([]record.Record, error) { return tx.Since(9999) })
		must(b, err)
	}
}

func vetFile(path string) error {
	p, err := openPages(path)
	if err != nil {
		return err
	}
	return errors.Join(p.vet(), p.file.Close())
}
