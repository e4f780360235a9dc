package replay

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"quire/internal/app/bounded"
)

// What a run's folder holds. Each segment is a recording of its own.
const (
	currentName   = "current.jsonl"
	previousName  = "previous.jsonl"
	earlierPrefix = "earlier-" // and a number; most are in gzip
	filesName     = "files"    // those that the run opened
	lockName      = "running"  // locked until the run ends
	partialName   = "partial"  // to be renamed once it is whole

	runTimeLayout = "20060102T150405.000" // of its start, in the folder's name
	runsKept      = 10
)

// LargestBundle keeps a replay, which holds its bundle whole, within memory.
const LargestBundle = 1 << 30

// Folder returns where the runs are kept.
func Folder(stateDir string) string { return filepath.Join(stateDir, "recordings") }

// A KeptRun is the recording of one run, in the state folder.
type KeptRun struct {
	Dir     string
	Written time.Time // last
}

// Started returns when the run began.
func (r KeptRun) Started() time.Time {
	stamp, _, _ := strings.Cut(filepath.Base(r.Dir), "-")
	if at, err := time.Parse(runTimeLayout, stamp); err == nil {
		return at
	}
	return r.Written
}

// Files returns the paths that the run opened. That of a text with no file is "".
func (r KeptRun) Files() (paths []string) {
	list, _ := os.ReadFile(filepath.Join(r.Dir, filesName))
	_ = json.Unmarshal(list, &paths) // a run that was killed at once has no list
	return paths
}

// Crashed reports whether the run ended in a panic.
func (r KeptRun) Crashed() bool { return exists(BundleOfCrash(r.Dir)) }

// Running reports whether the run's editor is still open.
func (r KeptRun) Running() bool {
	if !exists(filepath.Join(r.Dir, lockName)) {
		return false
	}
	lock := lockOf(r.Dir)
	defer lock.Close()
	free, err := lock.TryRLock()
	return !free && err == nil
}

func lockOf(run string) *flock.Flock { return flock.New(filepath.Join(run, lockName)) }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Runs returns the recorded runs, the last to have been written first.
func Runs(stateDir string) ([]KeptRun, error) {
	runs, err := runFolders(Folder(stateDir))
	return slices.DeleteFunc(runs, func(r KeptRun) bool { return len(segmentsOf(r.Dir)) == 0 }), err
}

// runFolders is Runs, with those that have no segment.
func runFolders(recordings string) (runs []KeptRun, err error) {
	entries, err := os.ReadDir(recordings)
	for _, entry := range slices.Backward(entries) {
		if !entry.IsDir() || entry.Name() == textsName {
			continue
		}
		run := KeptRun{Dir: filepath.Join(recordings, entry.Name())}
		for _, name := range []string{currentName, "."} {
			if info, err := os.Stat(filepath.Join(run.Dir, name)); err == nil {
				run.Written = info.ModTime()
				break
			}
		}
		runs = append(runs, run)
	}
	slices.SortStableFunc(runs, func(a, b KeptRun) int { return b.Written.Compare(a.Written) })
	return runs, err
}

// dropOldRuns spares an editor that is open, however long it has been idle.
func dropOldRuns(recordings string) {
	runs, _ := runFolders(recordings) // if they cannot be listed, they stay
	for _, old := range runs[min(runsKept, len(runs)):] {
		if !old.Running() {
			_ = os.RemoveAll(old.Dir)
		}
	}
}

// segmentsOf returns the paths of a run's segments that are not empty, oldest first.
func segmentsOf(run string) (paths []string) {
	entries, _ := os.ReadDir(run) // one that has just been dropped has none
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), earlierPrefix) {
			paths = append(paths, filepath.Join(run, entry.Name()))
		}
	}
	paths = append(paths, filepath.Join(run, previousName), filepath.Join(run, currentName))
	return slices.DeleteFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || info.Size() == 0
	})
}

// Load returns a run's recording as a bundle.
func Load(run string) (whole *Bundle, err error) {
	texts := textsOf(run)
	for _, path := range segmentsOf(run) {
		b, err := readFile(path, texts)
		if err != nil {
			return nil, err
		}
		if whole != nil {
			b.Lines = append(whole.Lines, b.Lines...)
		}
		whole = b
	}
	if whole == nil {
		return nil, errors.New("nothing was recorded")
	}
	return whole, nil
}

// ReadFile reads a bundle, or a segment where it lies in the state folder. Either may be in gzip.
func ReadFile(path string) (*Bundle, error) {
	full, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	return readFile(path, textsOf(filepath.Dir(full)))
}

func readFile(path string, texts *textStore) (*Bundle, error) {
	file, err := bounded.Open(path, LargestBundle)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	in := bufio.NewReader(file)
	var plain io.Reader = in
	if magic, _ := in.Peek(2); bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		plain, err = gzip.NewReader(in)
		if err != nil {
			return nil, err
		}
	}
	return read(io.LimitReader(plain, LargestBundle), texts)
}

// BundleOfCrash is where a run that panicked leaves its bundle.
func BundleOfCrash(run string) string { return filepath.Join(run, "crash.jsonl") }

// Forget erases every run that opened a file, and returns how many there were.
func Forget(stateDir, path string) (n int, err error) {
	runs, _ := runFolders(Folder(stateDir)) // with no folder there is nothing to erase
	quoted, _ := json.Marshal(path)
	for _, run := range runs {
		if list, _ := os.ReadFile(filepath.Join(run.Dir, filesName)); bytes.Contains(list, quoted) {
			n, err = n+1, errors.Join(err, run.erase())
		}
	}
	texts := textStore{recordings: Folder(stateDir)}
	return n, errors.Join(err, texts.sweep())
}

// erase leaves an open editor its lock, which tells it not to start recording
// again: its clipboard may hold what is being forgotten.
func (r KeptRun) erase() error {
	if !r.Running() {
		return os.RemoveAll(r.Dir)
	}
	entries, err := os.ReadDir(r.Dir)
	for _, entry := range entries {
		if entry.Name() != lockName {
			err = errors.Join(err, os.RemoveAll(filepath.Join(r.Dir, entry.Name())))
		}
	}
	return err
}
