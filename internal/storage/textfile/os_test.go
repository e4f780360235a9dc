//go:build linux || darwin || freebsd

package textfile

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func written(t *testing.T, path string) string {
	must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(t, os.WriteFile(path, []byte(oldText), 0o600))
	return path
}

func TestSaveKeepsLinks(t *testing.T) {
	dir := t.TempDir()
	must(t, os.Symlink(filepath.Base(written(t, dir+"/"+strings.Repeat("é", 127))), dir+"/soft"))
	must(t, os.Symlink("absent", dir+"/dangling"))
	must(t, os.Link(written(t, dir+"/b"), dir+"/hard"))
	for link, other := range map[string]string{"soft": strings.Repeat("é", 127), "dangling": "absent", "hard": "b"} {
		stamp, err := save(OS{}, dir+"/"+link, "NEW", Options{})
		must(t, err)
		if c, err := Read(OS{}, dir+"/"+other); err != nil || string(c.Data) != "NEW" || c.Stamp != stamp {
			t.Errorf("%s: read %+v, %v", link, c, err)
		}
	}
	if files, _ := os.ReadDir(dir); len(files) != 6 {
		t.Errorf("left %v", files)
	}
}

func TestSaveKeepsMetadata(t *testing.T) {
	path := written(t, t.TempDir()+"/a")
	if os.Geteuid() == 0 {
		must(t, os.Chown(path, 1234, 5678))
	}
	must(t, os.Chmod(path, 0o750|fs.ModeSetuid))
	if err := unix.Setxattr(path, "user.note", []byte("kept"), 0); err != nil {
		t.Skip("no extended attributes here:", err)
	}
	var before, after unix.Stat_t
	must(t, unix.Stat(path, &before))
	_, err := save(OS{}, path, "NEW", Options{})
	must(t, errors.Join(err, unix.Stat(path, &after)))
	got, err := attributes(path)
	if err != nil || string(got["user.note"]) != "kept" || after.Ino == before.Ino ||
		after.Uid != before.Uid || after.Gid != before.Gid || after.Mode != before.Mode {
		t.Fatalf("%+v became %+v with %q, %v", before, after, got, err)
	}
}

func TestHolderOfTemporaryFileReadsNewText(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	for _, name := range []string{"/a", "/crontab.Xy/crontab"} {
		held, err := os.Open(written(t, dir+name))
		must(t, err)
		_, err = save(OS{}, dir+name, "NEW", Options{SafetyCopy: dir + "/state/safety"})
		must(t, err)
		if got, err := io.ReadAll(held); errors.Join(err, held.Close()) != nil || string(got) != "NEW" {
			t.Errorf("%s: read %q, %v", name, got, err)
		}
	}
}

func TestOnlyRegularFiles(t *testing.T) {
	dir := t.TempDir()
	p, err := Prepare(OS{}, dir+"/pipe", strings.NewReader("NEW"), Options{})
	must(t, errors.Join(err, syscall.Mkfifo(dir+"/pipe", 0o600)))
	if _, err := p.Commit(); !errors.Is(err, ErrPipe) {
		t.Errorf("a pipe made during the save gave %v", err)
	}
	for path, want := range map[string]error{dir: ErrFolder, dir + "/pipe": ErrPipe} {
		_, readErr := Read(OS{}, path)
		if _, err := save(OS{}, path, "", Options{Force: true}); !errors.Is(readErr, want) || !errors.Is(err, want) {
			t.Errorf("%s: read %v, save %v", path, readErr, err)
		}
	}
	if _, err := Read(OS{}, os.DevNull); !errors.Is(err, ErrDevice) {
		t.Errorf("a device gave %v", err)
	}
	if c, err := Read(OS{}, dir+"/no/such"); err != nil || !c.Missing {
		t.Errorf("a missing file gave %+v, %v", c, err)
	}
}

type repeated struct {
	chunk []byte
	times int
}

func (r repeated) WriteTo(w io.Writer) (int64, error) {
	for range r.times {
		if _, err := w.Write(r.chunk); err != nil {
			return 0, err
		}
	}
	return int64(r.times * len(r.chunk)), nil
}

// BenchmarkSave saves a huge file of 1 GiB under another name.
func BenchmarkSave(b *testing.B) {
	dir := b.TempDir()
	store := func(path string, src io.WriterTo, options Options) {
		p, err := Prepare(OS{}, path, src, options)
		must(b, err)
		_, err = p.Commit()
		must(b, err)
	}
	store(dir+"/a", repeated{noise(chunkSize), 1024}, Options{NoHash: true})
	c, err := Read(OS{}, dir+"/a")
	must(b, err)
	b.Run("cp and sync", func(b *testing.B) {
		for b.Loop() {
			must(b, exec.CommandContext(b.Context(), "sh", "-c", `cp "$0/a" "$0/b" && sync "$0/b"`, dir).Run())
			b.StopTimer()
			must(b, os.Remove(dir+"/b"))
			b.StartTimer()
		}
	})
	for name, options := range map[string]Options{"hashed": {}, "unhashed": {NoHash: true}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				store(dir+"/b", bufio.NewReaderSize(io.NewSectionReader(c.Huge, 0, c.Huge.Size()), chunkSize), options)
				b.StopTimer()
				must(b, os.Remove(dir+"/b"))
				b.StartTimer()
			}
		})
	}
	must(b, c.Huge.Close())
}
