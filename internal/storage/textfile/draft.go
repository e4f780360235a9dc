package textfile

import (
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"strconv"
	"strings"

	"quire/internal/document/record"
)

// draft is a new file under a temporary name, until it is whole and synced.
type draft struct {
	fsys  FS
	path  string       // empty once it is renamed or discarded
	file  File         // nil once it is finished
	stamp record.Stamp // set by finish

	release func() // ends the claim that keeps a sweep away
}

// hidden names a file of ours beside path, within any limit on a name's length.
func hidden(path, suffix string) string {
	dir, name := filepath.Split(path)
	return dir + "." + strings.ToValidUTF8(name[:min(len(name), 200)], "") + ".quire-" + suffix
}

// IsDraft reports whether a name is that of a draft or a safety copy.
func IsDraft(name string) bool {
	i := strings.LastIndex(name, ".quire-")
	if i <= 0 || name[0] != '.' {
		return false
	}
	suffix := name[i+len(".quire-"):]
	return suffix == safetySuffix || suffix != "" && strings.Trim(suffix, "0123456789") == ""
}

// sweptDrafts is how many names a sweep tries, so that it need not list a large
// folder. A draft takes the first free name, so more takes as many saves at once.
const sweptDrafts = 8

// Sweep removes the drafts that a crash left beside the file at path. Every save
// does so too. A safety copy stays, and so does the draft of a save under way.
func Sweep(fsys FS, path string) {
	if resolved, err := fsys.Resolve(path); err == nil {
		sweep(fsys, resolved)
	}
}

func sweep(fsys FS, path string) {
	for n := range sweptDrafts {
		fsys.RemoveUnclaimed(hidden(path, strconv.Itoa(n)))
	}
}

// newDraft creates a draft in the folder of path, under the first free name.
func newDraft(fsys FS, path string, create func(name string) (File, error)) (*draft, error) {
	sweep(fsys, path)
	for n := 0; ; n++ {
		name := hidden(path, strconv.Itoa(n))
		file, err := create(name)
		if err == nil {
			if release, ok := fsys.Claim(file); ok {
				return &draft{fsys: fsys, path: name, file: file, release: release}, nil
			}
			_ = file.Close()
			err = fs.ErrExist
		}
		if !errors.Is(err, fs.ErrExist) || n == 9999 {
			return nil, err
		}
	}
}

func (d *draft) finish() (err error) {
	file := d.file
	d.file = nil
	d.stamp, err = syncAndClose(file)
	return err
}

func (d *draft) rename(to string) error {
	err := d.fsys.Rename(d.path, to)
	if err == nil {
		d.path = ""
	}
	return err
}

// discard removes what is left of the draft, as far as it can.
func (d *draft) discard() {
	if d.file != nil {
		_ = d.file.Close()
	}
	if d.path != "" {
		_ = d.fsys.Remove(d.path)
	}
	if d.release != nil {
		d.release()
	}
	d.file, d.path, d.release = nil, "", nil
}

func syncAndClose(file File) (stamp record.Stamp, err error) {
	err = file.Sync()
	if err == nil {
		stamp, err = file.Stamp()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	return stamp, err
}

const (
	chunkSize     = 1 << 20
	writeBackSize = 8 << 20
)

// writer writes a file in order. It starts write-back as it goes, so that the
// disk works meanwhile and the last sync has little left to do.
type writer struct {
	file     File
	offset   int64
	dirty    int64
	progress func(written int64)
}

func (w *writer) Write(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var wrote int
		wrote, err = w.file.WriteAt(p[n:min(len(p), n+chunkSize)], w.offset)
		n, w.offset, w.dirty = n+wrote, w.offset+int64(wrote), w.dirty+int64(wrote)
		if w.dirty >= writeBackSize {
			w.file.WriteBack(w.offset-w.dirty, w.dirty)
			w.dirty = 0
		}
		if w.progress != nil {
			w.progress(w.offset)
		}
	}
	return n, err
}

// copyRange copies the bytes [from, to) of src to the same place in dst.
func copyRange(dst File, src io.ReaderAt, from, to int64) error {
	if from >= to {
		return nil
	}
	buf := make([]byte, min(chunkSize, to-from))
	_, err := io.CopyBuffer(&writer{file: dst, offset: from}, io.NewSectionReader(src, from, to-from), buf)
	return err
}
