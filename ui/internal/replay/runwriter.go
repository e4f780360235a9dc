package replay

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"
)

// A runWriter fills the folder of the present run.
type runWriter struct {
	dir   string
	lock  *flock.Flock
	file  *os.File
	out   *bufio.Writer
	paths []string

	current segment
	closed  []segment // oldest first; the last is the previous one
}

type segment struct {
	number     int
	size       int      // with its texts, before compression
	texts      []string // their sums
	compressed bool
}

func (s segment) name() string { return fmt.Sprintf("%s%06d", earlierPrefix, s.number) }

func createRun(dir string) (*runWriter, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	w := &runWriter{dir: dir, lock: lockOf(dir)}
	_, _ = w.lock.TryLock() // without it, the run is only kept as long as one that has ended
	if err := w.createSegment(); err != nil {
		return nil, errors.Join(err, w.lock.Close())
	}
	return w, nil
}

func (w *runWriter) path(name string) string { return filepath.Join(w.dir, name) }

func (w *runWriter) has(name string) bool { return exists(w.path(name)) }

// Write adds to the current segment.
func (w *runWriter) Write(p []byte) (int, error) {
	w.current.size += len(p)
	return w.out.Write(p)
}

func (w *runWriter) close() error { return errors.Join(w.file.Close(), w.lock.Close()) }

func (w *runWriter) createSegment() (err error) {
	w.file, err = os.OpenFile(w.path(currentName), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	w.out, w.current = bufio.NewWriterSize(w.file, 32<<10), segment{number: w.current.number + 1}
	return err
}

// nextSegment only renames, oldest first, so a kill at any point leaves each
// segment there once.
func (w *runWriter) nextSegment() error {
	if err := errors.Join(w.out.Flush(), w.file.Close()); err != nil {
		return err
	}
	if n := len(w.closed); n > 0 {
		if err := os.Rename(w.path(previousName), w.path(w.closed[n-1].name())); err != nil {
			return err
		}
	}
	if err := os.Rename(w.path(currentName), w.path(previousName)); err != nil {
		return err
	}
	w.closed = append(w.closed, w.current)
	return w.createSegment()
}

// noteFiles lists files before any of their text is written, so that forgetting
// one finds this run.
func (w *runWriter) noteFiles(paths []string) error {
	known := len(w.paths)
	for _, path := range paths {
		if !slices.Contains(w.paths, path) {
			w.paths = append(w.paths, path)
		}
	}
	if len(w.paths) == known {
		return nil
	}
	list, _ := json.Marshal(w.paths) // strings cannot fail
	return os.WriteFile(w.path(filesName), list, 0o600)
}

// setTextsAside moves a line's long texts to the store that all runs share.
func (w *runWriter) setTextsAside(stored *storedLine) (err error) {
	stored.Line = copyOf(stored.Line, func(data []byte) []byte {
		if len(data) < longText {
			return data
		}
		sum := sumOf(data)
		err = errors.Join(err, textsOf(w.dir).put(w.dir, sum, data))
		stored.Texts, w.current.texts = append(stored.Texts, sum), append(w.current.texts, sum)
		w.current.size += len(data)
		return []byte(textRefPrefix + sum)
	})
	return err
}

// tidy bounds this run, and the runs that are kept. Whatever cannot be removed or
// compressed just stays.
func (w *runWriter) tidy(limit int) {
	size := 0
	for _, s := range w.closed {
		size += s.size
	}
	for ; size > limit && len(w.closed) > 1; w.closed = w.closed[1:] {
		size -= w.closed[0].size
		w.drop(w.closed[0], append([]segment{w.current}, w.closed[1:]...))
	}
	for i := range len(w.closed) - 1 {
		if s := &w.closed[i]; !s.compressed {
			s.compressed = w.compress(s.name()) == nil
		}
	}
	dropOldRuns(filepath.Dir(w.dir))
	_ = textsOf(w.dir).sweep()
}

func (w *runWriter) drop(old segment, kept []segment) {
	_ = os.Remove(w.path(old.name()))
	for _, sum := range old.texts {
		if !slices.ContainsFunc(kept, func(s segment) bool { return slices.Contains(s.texts, sum) }) {
			_ = os.Remove(w.path(sum + claimEnding))
		}
	}
}

func (w *runWriter) compress(name string) error {
	plain, err := os.Open(w.path(name))
	if err != nil {
		return err
	}
	packed, err := os.OpenFile(w.path(partialName), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return errors.Join(err, plain.Close())
	}
	out, _ := gzip.NewWriterLevel(packed, gzip.BestSpeed) // the level is valid
	_, err = io.Copy(out, plain)
	err = errors.Join(err, out.Close(), packed.Close(), plain.Close())
	if err != nil {
		return errors.Join(err, os.Remove(packed.Name()))
	}
	return os.Rename(packed.Name(), plain.Name())
}
