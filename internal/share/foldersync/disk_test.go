package foldersync_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"quire/internal/share/foldersync"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/textfile"
)

// A faultyDisk is the real one, with faults that a test could not otherwise cause, least of all as root.
type faultyDisk struct {
	textfile.TreeFS
	closed   string                         // nothing whose path in the folder starts so can be read
	room     int                            // if set, no file can grow past it
	listings map[string][]textfile.DirEntry // folders that seem to hold this, by their names
	opened   int
}

func (d *faultyDisk) refusal(path string) error {
	if d.closed != "" && strings.Contains(filepath.ToSlash(path), "/shared/"+d.closed) {
		return &fs.PathError{Op: "open", Path: path, Err: syscall.EACCES}
	}
	return nil
}

func (d *faultyDisk) ReadDir(dir string) ([]textfile.DirEntry, error) {
	if err := d.refusal(dir); err != nil {
		return nil, err
	}
	if entries, found := d.listings[filepath.Base(dir)]; found {
		return entries, nil
	}
	return d.TreeFS.ReadDir(dir)
}

func (d *faultyDisk) Open(path string, write bool) (textfile.File, error) {
	d.opened++
	if err := d.refusal(path); err != nil {
		return nil, err
	}
	return d.limit(d.TreeFS.Open(path, write))
}

func (d *faultyDisk) Create(path string, perm fs.FileMode) (textfile.File, error) {
	return d.limit(d.TreeFS.Create(path, perm))
}

// No test here cuts the power, and syncing is slow.
func (d *faultyDisk) SyncAll(string) error { return nil }
func (d *faultyDisk) SyncDir(string) error { return nil }

func (d *faultyDisk) CopyMetadata(textfile.File, string) error { return nil }

func (d *faultyDisk) Claim(textfile.File) (func(), bool) { return func() {}, true }

func (d *faultyDisk) Clone(textfile.File, string) error { return errors.ErrUnsupported }

func (d *faultyDisk) limit(file textfile.File, err error) (textfile.File, error) {
	if err != nil {
		return nil, err
	}
	return limitedFile{file, d.room}, nil
}

type limitedFile struct {
	textfile.File
	room int
}

func (f limitedFile) Sync() error { return nil }

// WriteAt writes what fits, as a full disk does.
func (f limitedFile) WriteAt(data []byte, at int64) (int, error) {
	if fits := max(0, f.room-int(at)); f.room > 0 && fits < len(data) {
		n, _ := f.File.WriteAt(data[:fits], at)
		return n, &fs.PathError{Op: "write", Path: "file", Err: syscall.ENOSPC}
	}
	return f.File.WriteAt(data, at)
}

// pretend makes a folder seem to hold some files of one size.
func (m *machine) pretend(dir string, count int, size int64) {
	must(m.t, os.MkdirAll(m.path(dir), 0o755))
	entries := make([]textfile.DirEntry, count)
	for i := range entries {
		entries[i].Name, entries[i].Mode, entries[i].Stamp.Size = fmt.Sprintf("%06d", i), 0o644, size
	}
	if m.disk.listings == nil {
		m.disk.listings = map[string][]textfile.DirEntry{}
	}
	m.disk.listings[filepath.Base(dir)] = entries
}

func (m *machine) wantTooLarge(words ...string) {
	m.t.Helper()
	_, err := foldersync.Survey(m.env, m.root)
	if _, tooLarge := errors.AsType[*foldersync.LimitError](err); !tooLarge {
		m.t.Fatalf("the survey gives %v", err)
	}
	wantLine(m.t, []string{err.Error()}, append(words, ".quireignore")...)
	if m.disk.opened > 0 {
		m.t.Errorf("%d files were opened before the refusal", m.disk.opened)
	}
}

func TestTooManyFilesAreRefusedAtOnce(t *testing.T) {
	t.Parallel()
	m := newShare(t, false).machine("ann", files{"a.txt": "a\n"})
	m.pretend("node_modules", tree.MaxFiles-520, 1)
	m.pretend("src", 500, 1)
	m.pretend("video", 20, 20<<20)
	m.wantTooLarge("over 100000 files", "are node_modules/ (99480 files, 98 KiB), src/ (500 files, 1 KiB), video/ (20 files, 400.0 MiB);")
}

func TestTooManyBytesAreRefusedAtOnce(t *testing.T) {
	m := newShare(t, false).machine("ann", files{"a.txt": "a\n"})
	m.pretend("src", 500, 1)
	m.pretend("art/raw", 5, 20<<20)
	m.pretend("video", 20, 20<<20)
	m.wantTooLarge("the limit is 500 MiB", "are video/ (20 files, 400.0 MiB), art/ (5 files, 100.0 MiB), src/ (500 files, 1 KiB);")

	m.write(files{".quireignore": "video\n"})
	if _, err := foldersync.Survey(m.env, m.root); err != nil {
		t.Errorf("the advice was taken, and still: %v", err)
	}
}

// sparse makes a large file that takes no room.
func (m *machine) sparse(name string, size int64) {
	m.write(files{name: ""})
	must(m.t, os.Truncate(m.path(name), size))
}

func TestASurveyCountsWhatIsLeftOut(t *testing.T) {
	m := newShare(t, false).machine("ann", files{
		".gitignore": "*.log\n", "a.log": "", ".git/HEAD": "", ".env": "", "deploy": "-----BEGIN OPENSSH PRIVATE KEY-----\n", "closed.txt": "", "closed/a": "",
	})
	m.disk.closed = "closed"
	m.sparse("fits", tree.MaxFileSize)
	m.sparse("large", tree.MaxFileSize+1)
	p, err := foldersync.Survey(m.env, m.root)
	must(t, err)
	const want = `2 files to send, 32.0 MiB in all.
1 left out (ignored by git): a.log
2 left out (likely secret): .env, deploy
1 left out (over 32 MiB): large
2 left out (unreadable): closed.txt, closed/
1 left out (version control): .git/`
	if got := strings.Join(p.Describe(), "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAShareThatOutgrowsTheLimitKeepsItsFilesInStep(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		ann, ben := s.pair(files{"a.txt": "one\n"})
		for i := range 17 {
			ann.sparse(fmt.Sprint("video/", i), 30<<20)
		}
		ann.write(files{"a.txt": "one\ntwo\n"})
		ann.sync()
		ben.sync()
		ben.want(files{"a.txt": "one\ntwo\n"})
		ann.wantTold("New files are not shared", "video/ (17 files, 510.0 MiB)")

		must(t, os.RemoveAll(ann.path("video")))
		ann.write(files{"b.txt": "new\n"})
		ann.sync()
		ben.sync()
		ben.want(files{"a.txt": "one\ntwo\n", "b.txt": "new\n"})
		ann.wantNoProblems()
	})
}

func (m *machine) wantNoProblems() {
	m.t.Helper()
	if problems := m.Problems(); len(problems) > 0 || !m.Synced() {
		m.t.Errorf("synced: %v, with the problems %q", m.Synced(), problems)
	}
}

func TestAnUnreadableFileCostsOnlyItself(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		want := files{"a.txt": "one\n", "closed.txt": "one\n", "closed.bin": "\x00one", "closed/b.txt": "one\n"}
		ann, ben := s.pair(want)
		ann.disk.closed = "closed"
		ann.write(files{"a.txt": "one\ntwo\n", "closed.txt": "one\ntwo\n", "closed.bin": "\x00second", "closed-new": "new\n", "z.txt": "new\n"})
		ann.sync()
		ben.sync()
		want["a.txt"], want["z.txt"] = "one\ntwo\n", "new\n"
		ben.want(want) // above all, nothing is taken for deleted
		for _, name := range []string{"closed.txt ", "closed.bin "} {
			ann.wantTold(name, "not synced", "permission denied")
			wantLine(t, ann.Problems(), name, "permission denied")
		}
		ann.wantTold("closed is not synced: permission denied")
		if got := ann.LeftOut()["closed-new"]; got != folder.Unreadable {
			t.Errorf("the new file is left out as %q", got)
		}
		if s.watching {
			ann.wantTold("closed-new is not shared: unreadable")
		}

		ann.disk.closed = ""
		ann.sync()
		ben.sync()
		ben.want(ann.files())
		ann.wantNoProblems()
	})
}

func TestAFullDiskCostsOnlyWhatDoesNotFit(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		want := files{"grows.txt": "one\n", "grows.bin": "\x00one", "small.txt": "one\n"}
		ann, ben := s.pair(want)
		long := strings.Repeat("a long line\n", 100)
		ben.disk.room = 100
		ann.write(files{"grows.txt": "one\n" + long, "grows.bin": "\x00" + long, "new/large.txt": long, "small.txt": "one\ntwo\n", "z.txt": "new\n"})
		all := ann.files()
		ann.sync()
		ben.sync()
		want["small.txt"], want["z.txt"] = "one\ntwo\n", "new\n"
		ben.want(want) // with no part of a file, and no draft
		for _, name := range []string{"grows.txt ", "grows.bin ", "new/large.txt "} {
			ben.wantTold(name, "not up to date", "no space left")
			wantLine(t, ben.Problems(), name, "no space left")
		}
		ben.sync()
		ann.sync()
		ann.want(all) // what could not be written is not sent back as an edit

		ben.disk.room = 0
		ben.sync()
		ben.want(all)
		ben.wantNoProblems()
	})
}
