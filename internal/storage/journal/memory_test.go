package journal

import (
	"errors"
	"testing"

	"quire/internal/document/record"
)

func wantHistory(t *testing.T, j *Journal, want string) {
	t.Helper()
	records, err := read(j, (*Tx).History)
	must(t, err)
	got := ""
	for _, r := range records {
		got += string(r.Data)
	}
	if got != want {
		t.Fatalf("the history is %q, want %q", got, want)
	}
}

func TestMemoryIsFilledRestoredAndWiped(t *testing.T) {
	store := &Memory{}
	j := New(store)
	must(t, commit(j, recordOf(record.BaseKind, "b")))
	backup := store.Backup()

	store.SetFull(true)
	if err := commit(j, recordOf(record.ChangesKind, "1")); !errors.Is(err, errFull) {
		t.Fatalf("a full store answered %v", err)
	}
	wantHistory(t, j, "b")
	store.SetFull(false)

	for _, restore := range []func(Backup){store.Restore, store.Overwrite, store.Restore} {
		must(t, commit(j, recordOf(record.ChangesKind, "2")))
		wantHistory(t, j, "b2")
		restore(backup)
		wantHistory(t, j, "b")
	}
	store.Wipe()
	wantHistory(t, j, "")
}
