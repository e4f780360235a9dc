package store_test

import (
	"io/fs"
	"math/rand/v2"
	"strings"
	"testing"

	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// Another window starts another history, just when this one cannot read the file.
func TestAFailedReopeningMixesNoHistories(t *testing.T) {
	m := newMachine(t, "one\n")
	a := m.open()
	m.write("a longer text\n")
	b := m.open()
	b.edit("text", "text, unsaved")

	m.disk.Fail = func(string, string) error { return fs.ErrPermission }
	a.look()
	m.disk.Fail = nil
	a.look()
	a.edit("", "> ")
	m.open().want("> a longer text, unsaved\n", true)
}

func TestRecallSurvivesAFailedReopening(t *testing.T) {
	m := newMachine(t, "one\n")
	a := m.open()
	m.write("two\n")
	m.open().edit("two", "2")
	m.disk.Fail = func(string, string) error { return fs.ErrPermission }
	if e := a.keeper.Recall(); e.History == nil || e.History.Failure == "" {
		t.Errorf("got %+v", e)
	}
}

func TestSaveAsThatCannotBeReadBackLeavesSavingPossible(t *testing.T) {
	m := newMachine(t, "one\n")
	w := m.open()
	w.edit("one", "two")
	m.failOnceRenamed()
	w.Save("/home/other.txt")
	w.settle()
	m.disk.Fail = nil
	w.edit("two", "three")
	m.open().want("three\n", true)
	w.save()
	m.wantFile("three\n")
}

func TestRescuedTextOutlivesAPowerCut(t *testing.T) {
	for seed := range uint64(8) {
		m := newMachine(t, "one\n")
		m.open().edit("one", "typed")
		base, err := m.store.Read(record.BaseKind, 0)
		m.must(err)
		m.must(m.store.Write([]journal.Entry{{Kind: record.BaseKind, Seq: base[0].Seq}}))
		_, path, _ := strings.Cut(m.open().said, "What you typed is in ")
		path, _, _ = strings.Cut(path, "\n")
		m.disk.Crash(rand.New(rand.NewPCG(seed, 0)))
		if kept, _ := m.disk.ReadFile(path); !strings.Contains(string(kept), "typed") {
			t.Fatalf("seed %d: %q holds %q", seed, path, kept)
		}
	}
}
