package textfile_test

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"quire/internal/document/record"
	"quire/internal/storage/textfile"
)

// A contest is a real file, and a save of "new\n" that is prepared over it.
type contest struct {
	*testing.T
	path    string
	seen    record.Stamp
	pending *textfile.Pending
}

func newContest(t *testing.T, options textfile.Options) *contest {
	c := &contest{T: t, path: filepath.Join(t.TempDir(), "notes.txt")}
	c.must(os.WriteFile(c.path, []byte("old\n"), 0o600))
	var err error
	c.seen, err = textfile.StampOf(textfile.OS{}, c.path)
	c.must(err)
	c.pending, err = textfile.Prepare(textfile.OS{}, c.path, strings.NewReader("new\n"), options)
	c.must(err)
	return c
}

func (c *contest) must(err error) {
	if c.Helper(); err != nil {
		c.Fatal(err)
	}
}

func (c *contest) appender() *os.File {
	f, err := os.OpenFile(c.path, os.O_WRONLY|os.O_APPEND, 0)
	c.must(err)
	c.Cleanup(func() { _ = f.Close() })
	return f
}

func (c *contest) want(err, wantErr error, text string) {
	c.Helper()
	data, _ := os.ReadFile(c.path)
	left, _ := os.ReadDir(filepath.Dir(c.path))
	if !errors.Is(err, wantErr) || string(data) != text || len(left) != 1 {
		c.Fatalf("got %v, %q and %d files; want %v and %q", err, data, len(left), wantErr, text)
	}
}

func TestASaveLeavesAFileThatHasChanged(t *testing.T) {
	for _, inPlace := range []bool{false, true} {
		c := newContest(t, textfile.Options{InPlace: inPlace})
		c.must(os.WriteFile(c.path, []byte("old\nmore\n"), 0o600))
		_, _, err := c.pending.CommitOver(c.seen)
		c.want(err, textfile.ErrChanged, "old\nmore\n")
	}
}

func TestASaveYieldsToAWriter(t *testing.T) {
	c := newContest(t, textfile.Options{})
	c.appender()
	_, writer, err := textfile.Probe(textfile.OS{}, c.path)
	if c.must(err); runtime.GOOS != "linux" {
		if writer != record.UnknownWriter {
			t.Fatalf("the writer is %d", writer)
		}
		return
	}
	_, _, err = c.pending.CommitOver(c.seen)
	c.want(err, textfile.ErrBusy, "old\n")
}

func TestASaveInPlaceKeepsAWritersFile(t *testing.T) {
	c := newContest(t, textfile.Options{InPlace: true})
	f := c.appender()
	_, _, err := c.pending.CommitOver(c.seen)
	_, writeErr := f.WriteString("more\n")
	c.want(errors.Join(err, writeErr), nil, "new\nmore\n")
}

func TestWhatLandsInAReplacedFileIsFound(t *testing.T) {
	for _, blind := range []bool{false, true} {
		disk, path := &textfile.Memory{Blind: blind}, filepath.Clean("/home/notes.txt")
		disk.WriteFile(path, []byte("old\n"))
		seen, _ := textfile.StampOf(disk, path)
		pending, err := textfile.Prepare(disk, path, strings.NewReader("new\n"), textfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var writer *textfile.MemoryWriter
		disk.Fail = func(call, _ string) error {
			if call == "Rename" || call == "Exchange" {
				writer = disk.Append(path)
			}
			return nil
		}
		_, old, err := pending.CommitOver(seen)
		if err != nil {
			t.Fatal(err)
		}
		writer.Add("late\n")
		if data, changed, _, err := old.Late(); string(data) != "old\nlate\n" || !changed || err != nil {
			t.Errorf("found %q, %v, %v", data, changed, err)
		}
		if _, changed, _, _ := old.Late(); changed {
			t.Error("the same change was found twice")
		}
	}
}
