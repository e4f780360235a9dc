//go:build unix

package identity

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
	"quire/piece"
)

const poem = "The boats came in late.\nThe tide was low.\nNobody waited on the quay.\nThe lamps were out.\n"

// A machine is a state folder, and a folder of files.
type machine struct {
	Index
	t   *testing.T
	dir string
}

func newMachine(t *testing.T) machine {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	m := machine{Index{StateDir: t.TempDir(), Journal: journal.Open}, t, dir}
	m.must(err)
	return m
}

func (m machine) must(err error) {
	m.t.Helper()
	if err != nil {
		m.t.Fatal(err)
	}
}

func (m machine) path(name string) string { return filepath.Join(m.dir, name) }

func (m machine) folder(name string) journal.Folder {
	return journal.FolderOf(m.StateDir, m.path(name))
}

func (m machine) write(name, text string) {
	m.must(os.MkdirAll(filepath.Dir(m.path(name)), 0o700))
	m.must(os.WriteFile(m.path(name), []byte(text), 0o600))
}

func (m machine) rename(from, to string) { m.must(os.Rename(m.path(from), m.path(to))) }

// copy keeps the time, as cp -p does, and a move to another disk.
func (m machine) copy(from, to string) {
	data, err := os.ReadFile(m.path(from))
	info, statErr := os.Stat(m.path(from))
	m.must(errors.Join(err, statErr))
	m.write(to, string(data))
	m.must(os.Chtimes(m.path(to), time.Time{}, info.ModTime()))
}

func (m machine) inJournal(name string, work func(*journal.Tx) error) {
	j := journal.Open(m.folder(name))
	m.must(errors.Join(j.Locked(work), j.Close()))
}

// edit writes a file, and gives it a history that bears its name.
func (m machine) edit(name, text string) {
	m.write(name, text)
	content, err := textfile.Read(textfile.OS{}, m.path(name))
	base, baseErr := record.Base(record.Origin{ID: name}, piece.FromString(text))
	m.must(errors.Join(err, baseErr))
	m.inJournal(name, func(tx *journal.Tx) error {
		_, err := tx.Commit(base, record.Saved{Generation: 1, Len: len(text), Hash: store.DiskOf(content).Hash, Stamp: content.Stamp}.Record())
		return err
	})
	m.Note(m.path(name), m.folder(name))
}

// histories opens a file, and returns the names of its histories, the oldest first.
func (m machine) histories(name string) string {
	if m.Follow(m.path(name)); !m.folder(name).Exists() {
		return ""
	}
	var names []string
	m.inJournal(name, func(tx *journal.Tx) error {
		earlier, err := tx.Earlier()
		last, lastErr := tx.History()
		for _, history := range append(earlier, last) {
			origin, err := record.OriginOf(history[0].Data)
			m.must(err)
			names = append(names, origin.ID)
		}
		return errors.Join(err, lastErr)
	})
	return strings.Join(names, " ")
}

func TestWhichHistoryAFileGets(t *testing.T) {
	const old = "old/a.txt"
	for _, c := range []struct {
		what, name, want string
		do               func(m machine, name string)
	}{
		{"renamed", "b.txt", old, func(m machine, name string) { m.rename(old, name) }},
		{"renamed and edited", "b.txt", old, func(m machine, name string) { m.rename(old, name); m.write(name, poem+"More.\n") }},
		{"moved to another disk", "b.txt", old, func(m machine, name string) { m.copy(old, name); m.must(os.Remove(m.path(old))) }},
		{"folder moved, and file replaced", "new/a.txt", old, func(m machine, name string) {
			m.rename("old", "new")
			m.write("draft", poem+"More.\n")
			m.rename("draft", name)
		}},
		{"moved over another", "b.txt", "b.txt " + old, func(m machine, name string) { m.edit(name, "other\n"); m.rename(old, name) }},
		{"moved over unsaved work", "b.txt", "b.txt", func(m machine, name string) {
			m.edit(name, "other\n")
			m.inJournal(name, func(tx *journal.Tx) error {
				tx.Keep(true)
				_, err := tx.Commit()
				return err
			})
			m.rename(old, name)
		}},
		{"copied", "b.txt", "", func(m machine, name string) { m.copy(old, name) }},
		{"linked", "b.txt", "", func(m machine, name string) { m.must(os.Link(m.path(old), m.path(name))) }},
		{"kept as an editor's backup", "a.bak", "", func(m machine, name string) { m.rename(old, name); m.write(old, poem) }},
		{"its inode used again", "b.txt", "", func(m machine, name string) { m.rename(old, name); m.write(name, "package main\n") }},
		{"renamed to another kind", "b.quire", "", func(m machine, name string) { m.rename(old, name) }},
	} {
		t.Run(c.what, func(t *testing.T) {
			t.Parallel()
			m := newMachine(t)
			m.edit(old, poem)
			c.do(m, c.name)
			if got := m.histories(c.name); got != c.want {
				t.Errorf("its histories are %q, want %q", got, c.want)
			}
			if moved := strings.Contains(c.want, old); m.folder(old).Exists() == moved || moved && PathOf(m.folder(c.name)) != m.path(c.name) {
				t.Errorf("the old journal exists: %v, and the new one is of %q", m.folder(old).Exists(), PathOf(m.folder(c.name)))
			}
		})
	}
}

func TestForgettingLeavesNoKey(t *testing.T) {
	m := newMachine(t)
	m.edit("a.txt", poem)
	m.rename("a.txt", "b.txt")
	m.Follow(m.path("b.txt"))
	m.must(m.Forget(m.folder("b.txt")))
	if keys, err := os.ReadDir(filepath.Join(m.StateDir, identitiesFolder)); err != nil || len(keys) > 0 || m.folder("b.txt").Exists() {
		t.Errorf("%v are left, %v", keys, err)
	}
}

// A disk gives a deleted file's inode to the next new one, and so does any save by renaming.
func TestAKeyThatAnotherFileHasTakenStays(t *testing.T) {
	for what, drop := range map[string]func(machine){
		"forgotten": func(m machine) { m.must(m.Forget(m.folder("a.txt"))) },
		"saved":     func(m machine) { m.write("a.txt", "new\n"); m.Note(m.path("a.txt"), m.folder("a.txt")) },
	} {
		m := newMachine(t)
		m.edit("a.txt", "other\n")
		m.rename("a.txt", "b.txt")
		m.edit("b.txt", poem)
		drop(m)
		m.rename("b.txt", "c.txt")
		m.write("c.txt", poem+"More.\n")
		if got := m.histories("c.txt"); got != "b.txt" {
			t.Errorf("once the first is %s, the second has the histories %q", what, got)
		}
	}
}

// The file has no version, because it is only a hint: one that cannot be read is written afresh.
func TestSampleIdentityOpens(t *testing.T) {
	m := newMachine(t)
	m.edit("a.txt", poem)
	own := m.folder("a.txt")
	sample, err := os.ReadFile("../../../testdata/journal/identity-v1.json")
	m.must(errors.Join(err, os.WriteFile(identityFile(own), sample, 0o600)))
	kind := func(a, b string) bool { return a[:5] == b[:5] && strings.Count(a, "-") == strings.Count(b, "-") }
	if id := readIdentity(own); PathOf(own) != "/home/ann/notes.txt" || !slices.EqualFunc(id.Keys, keysOf(m.path("a.txt")), kind) {
		t.Errorf("got %+v", id)
	}
}

func TestAnIdentityThatCannotBeReadMovesNothing(t *testing.T) {
	for _, data := range []string{"", "\x00\xff", `{"Path":"/gone","Keys":["one"]}`, `{"Path":"/gone","Keys":{"newer":2}}`, `{"Keys":["../device","..",""]}`} {
		m := newMachine(t)
		m.edit("a.txt", poem)
		own, bystander := m.folder("a.txt"), filepath.Join(m.StateDir, "device")
		m.must(errors.Join(os.WriteFile(identityFile(own), []byte(data), 0o600), os.WriteFile(bystander, nil, 0o600)))
		m.rename("a.txt", "b.txt")
		if got := m.histories("b.txt"); got != "" {
			t.Errorf("%q: it has the histories %q", data, got)
		}
		m.rename("b.txt", "a.txt")
		if m.Note(m.path("a.txt"), own); PathOf(own) != m.path("a.txt") || !textfile.Exists(bystander) {
			t.Errorf("%q: it is now of %q; other files are spared: %v", data, PathOf(own), textfile.Exists(bystander))
		}
	}
}

func TestBackupsAndTheTrashAreNotFollowed(t *testing.T) {
	for path, want := range map[string]bool{
		"/home/ann/b.txt": true, "/home/ann/Trashy/a.txt": true,
		"": false, "/home/ann/a.txt~": false, "/home/ann/.local/share/Trash/files/a.txt": false, "/media/disk/.Trash-1000/a.txt": false,
	} {
		if IsPlaceToFollow(path) != want {
			t.Errorf("%q: want %v", path, want)
		}
	}
}

// A hard link stands in for another spelling, which needs a disk that ignores case.
func TestAJournalUnderAnotherSpellingIsTakenOver(t *testing.T) {
	m := newMachine(t)
	m.write("README.md", poem)
	m.write("other.md", poem)
	m.must(os.Link(m.path("README.md"), m.path("typed.md")))
	m.edit("typed.md", "more")
	m.Respell(m.path("typed.md"), m.path("other.md"))
	m.Respell(m.path("typed.md"), m.path("README.md"))
	if m.folder("typed.md").Exists() || m.folder("other.md").Exists() || !m.folder("README.md").Exists() {
		t.Error("the journal must go to the same file's stored name, and nowhere else")
	}
}
