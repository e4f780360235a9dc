package store_test

import (
	"io/fs"
	"runtime"
	"strings"
	"testing"
	"weak"

	"quire/internal/document"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
	"quire/piece"
)

func hugeMachine(t *testing.T) *machine {
	m := newMachine(t, strings.Repeat("a huge file\n", textfile.MaxWhole/12+1))
	m.place = journal.Folder(t.TempDir())
	return m
}

// prepend types at the start, and leaves out the slow copy and scan that may follow.
func (w *window) prepend(text string) {
	w.m.t.Helper()
	w.m.must(w.Edit([]piece.Edit{{Text: text}}, false))
	w.settleQuickly()
}

func (w *window) settleQuickly() {
	for effects := w.Take(); len(effects) > 0; effects = w.Take() {
		for _, effect := range effects {
			switch effect.(type) {
			case document.CopyBase, document.Scan:
			default:
				w.run([]document.Effect{effect})
			}
		}
	}
}

func (m *machine) openQuickly() *window {
	w, err := m.load()
	m.must(err)
	w.settleQuickly()
	return w
}

func (w *window) wantStart(want string) {
	w.m.t.Helper()
	if got, err := w.Text().Bytes(0, len(want)); err != nil || string(got) != want {
		w.m.t.Fatalf("the text starts %q, want %q (%v)", got, want, err)
	}
}

func TestRevertOfAHugeFileReachesTheOtherWindow(t *testing.T) {
	m := hugeMachine(t)
	a, b := m.openQuickly(), m.openQuickly()
	defer a.keeper.Close()
	defer b.keeper.Close()
	b.prepend("first ")
	a.Handle(a.keeper.Poll())
	a.Revert()
	a.settleQuickly()
	b.Handle(b.keeper.Poll())
	b.prepend("second ")
	b.wantStart("second a huge")

	afterCrash := m.openQuickly()
	defer afterCrash.keeper.Close()
	afterCrash.wantStart("second a huge")
}

func TestRestartSparesEditsThatItHasNotSeen(t *testing.T) {
	m := hugeMachine(t)
	a, b := m.openQuickly(), m.openQuickly()
	defer a.keeper.Close()
	defer b.keeper.Close()
	a.prepend("first ")
	b.Handle(b.keeper.Poll())
	b.prepend("second ")
	a.Handle(a.keeper.Restart())
	a.wantStart("second first a huge")
}

func TestAnUnreadableBaseCopyCostsNoEdits(t *testing.T) {
	m := hugeMachine(t)
	first := m.open()
	m.must(first.Edit([]piece.Edit{{Text: "typed "}}, false))
	first.settle()
	first.keeper.Close()
	m.write("another text")

	m.disk.Fail = func(_, path string) error {
		if strings.HasPrefix(path, string(journal.FolderOf(m.env().StateDir, m.path))) {
			return fs.ErrPermission
		}
		return nil
	}
	during := m.openQuickly()
	during.keeper.Close()
	during.wantStart("another text")

	m.disk.Fail = nil
	after := m.openQuickly()
	defer after.keeper.Close()
	after.wantStart("typed a huge")
}

// A huge log that keeps growing is opened afresh at every change.
func TestEarlierBasesAreLetGo(t *testing.T) {
	m := hugeMachine(t)
	k, o, err := store.Open(m.env(), document.Request{Path: m.path})
	m.must(err)
	defer k.Close()
	first := weak.Make(o.Store.(*textfile.Huge))
	k.Restart()
	if runtime.GC(); first.Value() != nil {
		t.Error("the keeper still holds a base that nothing reads")
	}
}

func TestPrivateHugeSaveEndsIfTheFileCannotBeReadBack(t *testing.T) {
	m := hugeMachine(t)
	m.private = true
	w := m.openQuickly()
	w.prepend("first ")
	m.failOnceRenamed()
	w.Save("")
	w.settleQuickly()
	if _, saving := w.File().Saver().Progress(); saving || w.File().Dirty() {
		t.Errorf("saving is %v, and dirty %v", saving, w.File().Dirty())
	}
}

// failOnceRenamed lets a save land, and then opens no file.
func (m *machine) failOnceRenamed() {
	renamed := false
	m.disk.Fail = func(call, _ string) error {
		if renamed = renamed || call == "Rename"; renamed && call == "Open" {
			return fs.ErrPermission
		}
		return nil
	}
}
