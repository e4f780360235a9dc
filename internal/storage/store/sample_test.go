package store_test

import (
	"os"
	"slices"
	"testing"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/richtext/quirefile"
	"quire/internal/storage/journal"
)

// Two people wrote and formatted the sample. It was saved and checkpointed, and
// then edited offline in a window that crashed.
func TestStoredJournalOpensAsADocument(t *testing.T) {
	m := richMachine(t, "quire 1\n{italic|one} {bold|two}\n{:align=right}three boats\n")
	m.place, m.opened = journal.Folder(t.TempDir()), 100
	sample, err := os.ReadFile("../../../testdata/journal/shared-v1.db")
	m.must(err)
	m.must(os.WriteFile(m.place.WatchPath(), sample, 0o600))

	j := journal.Open(m.place)
	m.must(j.Locked(func(tx *journal.Tx) error {
		records, err := tx.Latest()
		if !slices.ContainsFunc(records, func(r record.Record) bool { return r.Kind == record.CheckpointKind }) {
			t.Error("the sample has no checkpoint")
		}
		return err
	}))
	m.must(j.Close())

	w := m.open()
	defer w.close()
	w.want("one two\nthree boats, late", true)
	if w.Share().Link() == "" || w.Share().Unsent() == 0 {
		t.Fatalf("the link is %q, with %d unsent", w.Share().Link(), w.Share().Unsent())
	}
	w.save()
	m.wantFile("quire 1\n{italic|one} {bold|two}\n{:align=right}three boats, late\n")

	// An empty relay is sent the base and the whole history, which must give the same text.
	w.hear(session.Event{Kind: session.Afresh})
	w.hear(session.Event{Kind: session.CaughtUp})
	var download document.Download
	m.must(download.Add(session.Event{Payload: w.sent[0]}))
	if got := string(quirefile.Encode(download.Text())); got != m.file() {
		t.Errorf("the history gives %q", got)
	}
}

// The sample's window had "one" changed to "mine" when another program wrote the
// file, and then crashed. So the file is no version of the history.
func TestStoredPatchGivesWhatTheFileHeld(t *testing.T) {
	m := newMachine(t, "one\ntwo\n3\nfive\n")
	m.place, m.opened = journal.Folder(t.TempDir()), 100
	sample, err := os.ReadFile("../../../testdata/journal/patch-v1.db")
	m.must(err)
	m.must(os.WriteFile(m.place.WatchPath(), sample, 0o600))
	w := m.open()
	defer w.close()
	w.want("mine\ntwo\n3\nfive\n", true)
}
