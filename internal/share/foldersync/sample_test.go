package foldersync_test

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"testing"

	"quire/internal/share/catalog"
	"quire/internal/share/chronicle"
	"quire/internal/share/foldersync"
	"quire/internal/storage/journal"
)

// The sample is ann's. She shared four files, and ben edited, renamed and deleted some. She
// then added a line to notes.txt while offline. These are the files that her disk had.
var sampleFiles = files{".gitignore": "*.log\n", "notes.txt": "one\ntwo\nthree\n", "art/map.bin": "\x00second"}

// withSample returns a machine whose folder and journal have been restored from a backup.
func withSample(t *testing.T, s *share) *machine {
	m := s.machine("ann", sampleFiles)
	data, err := os.ReadFile("../../../testdata/folder/journal-v1.db")
	must(t, err)
	must(t, os.WriteFile(m.env.Home.WatchPath(), data, 0o600))
	m.env.Table = journal.OpenTable(m.env.Home, 0, nil)
	t.Cleanup(func() {
		m.close()
		must(t, m.env.Table.Close())
	})
	m.changeSettings(func(settings *catalog.Settings) { settings.Root = m.root })
	return m
}

func (m *machine) changeSettings(change func(*catalog.Settings)) {
	must(m.t, catalog.Update(m.env.Table, func(c catalog.Catalog) error {
		settings, err := c.Settings()
		change(&settings)
		catalog.Set(c, settings)
		return err
	}))
}

func (m *machine) history() (lines []string) {
	must(m.t, catalog.View(m.env.Table, func(c catalog.Catalog) error {
		all, err := chronicle.Read(c, "")
		for _, e := range all.Events {
			lines = append(lines, e.Author.Name+" "+e.String())
		}
		return err
	}))
	return lines
}

func TestSampleJournalOpens(t *testing.T) {
	s := newShare(t, false)
	ann, cat := withSample(t, s), s.machine("cat", nil)
	f, err := foldersync.Open(ann.env)
	must(t, err)
	if unsent, err := f.Unsent(); err != nil || unsent != 1 || f.Settings().Name != "harbour" || !slices.Equal(f.Deleted(), []string{"old.txt"}) {
		t.Errorf("%d unsent, %v; the settings are %+v, and %q are deleted", unsent, err, f.Settings(), f.Deleted())
	}
	must(t, f.Close())

	ann.sync() // to a relay that has lost everything
	cat.sync()
	want := []string{"ben changed notes.txt", "ben changed map.bin", "ben renamed map.bin to art/map.bin", "ben deleted old.txt", "ann changed notes.txt"}
	for _, m := range []*machine{ann, cat} {
		m.want(sampleFiles)
		m.wantNoProblems()
		if got := m.history(); !slices.Equal(got, want) {
			t.Errorf("the history is %q", got)
		}
	}
	_, err = ann.Undelete("old.txt")
	must(t, err)
	if ann.sync(); ann.files()["old.txt"] != "old\n" {
		t.Errorf("after undelete there are %q", ann.files())
	}
}

func TestANewerJournalIsRefusedAndLeftAsItIs(t *testing.T) {
	m := withSample(t, newShare(t, false))
	m.changeSettings(func(settings *catalog.Settings) { settings.Version++ })
	before, err := os.ReadFile(m.env.Home.WatchPath())
	must(t, err)
	if _, err := foldersync.Open(m.env); !errors.Is(err, journal.ErrNewer) || len(m.effects) > 0 {
		t.Errorf("got %v, and the effects %v", err, m.effects)
	}
	if after, err := os.ReadFile(m.env.Home.WatchPath()); err != nil || !bytes.Equal(before, after) {
		t.Errorf("the journal was changed: %v", err)
	}
}

func TestANewerPayloadStopsTheFolderUntilAnUpgrade(t *testing.T) {
	s := newShare(t, false)
	ann, ben := s.pair(files{"a.txt": "one\n"})
	ann.write(files{"b.txt": "new\n"})
	ann.sync()
	version := &s.log[len(s.log)-1][1]
	*version++
	ben.sync()
	wantLine(t, []string{ben.Status().Reason}, "newer Quire; upgrade")
	ben.want(files{"a.txt": "one\n"})

	*version-- // as if ben could now read it
	ben.sync()
	ben.want(ann.files())
}
