package store_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/gofrs/flock"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// onDisk returns a machine whose journal is a real file, with real locks.
func onDisk(t *testing.T, text string) *machine {
	t.Parallel()
	m := newMachine(t, text)
	m.place = journal.Folder(t.TempDir())
	return m
}

// window opens the file until the test ends.
func (m *machine) window(t *testing.T) *window {
	w := m.open()
	t.Cleanup(w.keeper.Close)
	return w
}

// holdLock takes the journal's lock, as a window that is then stopped.
func (m *machine) holdLock(t *testing.T) (release func()) {
	lock := flock.New(filepath.Join(string(m.place), "lock"))
	m.must(lock.Lock())
	release = func() { m.must(lock.Close()) }
	t.Cleanup(release)
	return release
}

func (m *machine) parcels() []journal.SpoolFile {
	all, err := journal.Open(m.place).SpoolFiles()
	m.must(err)
	return all
}

func TestSaveWithoutTheLockIsNotTakenForAnotherProgram(t *testing.T) {
	for _, before := range []string{"", "one "} {
		t.Run("journalled:"+before, func(t *testing.T) {
			m := onDisk(t, "old\n")
			stopped, w := m.window(t), m.window(t)
			if before != "" {
				stopped.edit("", before)
				w.look()
			}
			release := m.holdLock(t)
			w.edit("old", "two old")
			w.save()
			w.edit("old", "three old")
			w.save()
			want := before + "two three old\n"
			m.wantFile(want)
			if !strings.Contains(w.Warning().Reason, journal.ErrBusy.Error()) || len(m.parcels()) != 1 {
				t.Errorf("warned %q, with %d parcels", w.Warning(), len(m.parcels()))
			}
			third := m.window(t)
			third.want(want, false)

			release()
			stopped.look()
			w.edit("old", "four old")
			for _, each := range []*window{stopped, third, w, m.window(t)} {
				each.look()
				each.want(before+"two three four old\n", true)
			}
			if len(m.parcels()) > 0 || w.Warning().Risk != document.NoRisk {
				t.Errorf("warned %q, with %d parcels", w.Warning(), len(m.parcels()))
			}
		})
	}
}

func TestOpenWindowHearsOfASaveWithoutTheLock(t *testing.T) {
	m := onDisk(t, "old\n")
	first, second := m.window(t), m.window(t)
	first.edit("", "one ")
	second.look()
	release := m.holdLock(t)
	first.edit("old", "two old")
	first.save()
	second.look()
	second.want("one two old\n", false)
	second.edit("old", "three old")
	second.save()
	first.look()
	first.want("one two three old\n", false)
	first.close()
	second.close()
	release()
	m.window(t).want("one two three old\n", false)
}

func TestClosingLeavesWhatTheJournalRefused(t *testing.T) {
	m := onDisk(t, "old\n")
	w := m.open()
	release := m.holdLock(t)
	w.edit("", "one ")
	w.close()
	release()
	w = m.window(t)
	w.want("one old\n", true)
	w.edit("old", "two old")
	m.window(t).want("one two old\n", true)
}

func TestParcelOfAnotherHistoryIsDropped(t *testing.T) {
	m := onDisk(t, "old\n")
	w := m.window(t)
	w.edit("", "one ")
	stranger := record.PartialBase(record.Origin{ID: "another"})
	_, err := journal.Open(m.place).Spool([]record.Record{stranger, record.Saved{Generation: 9, Hash: "other"}.Record()})
	m.must(err)
	w.look()
	m.window(t).want("one old\n", true)
	if len(m.parcels()) > 0 {
		t.Error("the parcel is still there")
	}
}
