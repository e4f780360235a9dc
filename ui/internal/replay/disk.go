package replay

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// A run's folder holds its last two segments, each a recording of its own, and
// a list of the files that it opened.
const (
	currentName  = "current.jsonl"
	previousName = "previous.jsonl"
	filesName    = "files"

	segmentSize = 4 << 20 // past its first lines, which may hold whole files
	runsKept    = 10
	flushAfter  = 100 * time.Millisecond
)

// Folder returns where the runs are kept.
func Folder(stateDir string) string { return filepath.Join(stateDir, "recordings") }

// A Tape is a Sink on disk. It encodes and writes in the background, a moment
// after each event, so a key never waits for it and kill -9 loses only that
// moment. If the disk fails, the recording just ends.
type Tape struct {
	dir, program string
	full         atomic.Bool

	mu     sync.Mutex
	lines  []Line
	timer  *time.Timer
	writes sync.Mutex // held while writing, and guards the rest
	file   *os.File
	size   int
	limit  int
	paths  []string
	failed bool
}

// NewTape starts a run's recording. Nothing is written until there is an event.
func NewTape(stateDir, program string) *Tape {
	name := fmt.Sprintf("%s-%d", time.Now().UTC().Format("20060102T150405.000"), os.Getpid())
	return &Tape{dir: filepath.Join(Folder(stateDir), name), program: program}
}

// Add implements Sink.
func (t *Tape) Add(line Line) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.lines = append(t.lines, line); line.Checkpoint != nil {
		t.full.Store(false)
	}
	if t.timer == nil && line.Start == nil {
		t.timer = time.AfterFunc(flushAfter, t.Flush)
	}
}

// Hashed implements Sink. An event that was written while it was being handled
// goes without.
func (t *Tape) Hashed(hash uint32) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i := len(t.lines) - 1; i >= 0; i-- {
		if t.lines[i].Event != nil {
			t.lines[i].Hash = hash
			return
		}
	}
}

// Full implements Sink.
func (t *Tape) Full() bool { return t.full.Load() }

// Flush writes what has been added.
func (t *Tape) Flush() {
	t.writes.Lock()
	defer t.writes.Unlock()
	t.mu.Lock()
	lines := t.lines
	t.lines, t.timer = nil, nil
	t.mu.Unlock()
	if !t.failed && slices.ContainsFunc(lines, func(l Line) bool { return l.Start == nil }) {
		t.failed = t.write(lines) != nil
	}
}

// Close writes the rest, and returns the run's folder if it is all there.
func (t *Tape) Close() (dir string, ok bool) {
	t.Flush()
	t.writes.Lock()
	defer t.writes.Unlock()
	ok = t.file != nil && t.file.Close() == nil && !t.failed
	t.failed = true
	return t.dir, ok
}

// Write counts what goes to the segment.
func (t *Tape) Write(p []byte) (int, error) {
	t.size += len(p)
	return t.file.Write(p)
}

func (t *Tape) write(lines []Line) error {
	out := bufio.NewWriterSize(t, 32<<10)
	encoder := json.NewEncoder(out)
	for _, line := range lines {
		if line.Start != nil || line.Checkpoint != nil {
			if err := errors.Join(out.Flush(), t.startSegment(), encoder.Encode(NewBundle(t.program).Header)); err != nil {
				return err
			}
		}
		before := t.size
		if err := errors.Join(t.noteFile(line), encodeLine(out, line)); err != nil {
			return err
		}
		if line.Checkpoint != nil || line.Event != nil && line.Event.Opened != nil {
			t.limit += 2 * (t.size - before) // or a long text would be written again at once
		}
	}
	err := out.Flush()
	t.mu.Lock()
	defer t.mu.Unlock()
	// A second checkpoint straight after the first would push out a whole segment.
	t.full.Store(t.size > t.limit && !slices.ContainsFunc(t.lines, func(l Line) bool { return l.Checkpoint != nil }))
	return err
}

// encodeLine writes a line of JSON. It streams the bytes of a file that is
// opened, or of a paste, where encoding/json would hold them three times over.
func encodeLine(w io.Writer, line Line) error {
	if line.Event == nil || len(line.Event.Paste) == 0 && (line.Event.Opened == nil || len(line.Event.Opened.Opening.Disk.Data) == 0) {
		return json.NewEncoder(w).Encode(line)
	}
	event := *line.Event
	long, field := &event.Paste, `"paste":"`
	if event.Opened != nil {
		long, field = &openingIn(&event).Disk.Data, `"Disk":{"Data":"`
	}
	data := *long
	*long, line.Event = []byte{0}, &event
	text, err := json.Marshal(line)
	if err != nil {
		return err
	}
	// A quote inside a string is escaped, so this can only be the field itself.
	const standIn = "AA=="
	before, after, _ := bytes.Cut(text, []byte(field+standIn))
	_, first := fmt.Fprintf(w, "%s%s", before, field)
	stream := base64.NewEncoder(base64.StdEncoding, w)
	_, second := stream.Write(data)
	third := stream.Close()
	_, last := fmt.Fprintf(w, "%s\n", after)
	return errors.Join(first, second, third, last)
}

func (t *Tape) startSegment() (err error) {
	current := filepath.Join(t.dir, currentName)
	if t.file == nil {
		err = os.MkdirAll(t.dir, 0o700)
		runs, _ := Runs(filepath.Dir(filepath.Dir(t.dir))) // if they cannot be listed, they stay
		for _, old := range runs[min(runsKept-1, len(runs)):] {
			_ = os.RemoveAll(old)
		}
	} else {
		err = errors.Join(t.file.Close(), os.Rename(current, filepath.Join(t.dir, previousName)))
	}
	if err != nil {
		return err
	}
	t.size, t.limit = 0, segmentSize
	t.file, err = os.OpenFile(current, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	return err
}

// noteFile lists a file before any of its text is written, so that forgetting
// it finds this run.
func (t *Tape) noteFile(line Line) error {
	if line.Event == nil {
		return nil
	}
	event := *line.Event
	o := openingIn(&event)
	if o == nil || slices.Contains(t.paths, o.Path) {
		return nil
	}
	t.paths = append(t.paths, o.Path)
	list, _ := json.Marshal(t.paths) // strings cannot fail
	return os.WriteFile(filepath.Join(t.dir, filesName), list, 0o600)
}

// Runs returns the folders of the recorded runs, the last to have been written first.
func Runs(stateDir string) ([]string, error) {
	entries, err := os.ReadDir(Folder(stateDir))
	var runs []string
	written := map[string]time.Time{}
	for _, entry := range entries {
		run := filepath.Join(Folder(stateDir), entry.Name())
		if info, err := os.Stat(filepath.Join(run, currentName)); err == nil {
			runs, written[run] = append(runs, run), info.ModTime()
		}
	}
	slices.Reverse(runs)
	slices.SortStableFunc(runs, func(a, b string) int { return written[b].Compare(written[a]) })
	return runs, err
}

// Load returns a run's recording as a bundle.
func Load(run string) (*Bundle, error) {
	var whole *Bundle
	for _, name := range []string{previousName, currentName} {
		data, err := os.ReadFile(filepath.Join(run, name))
		if errors.Is(err, os.ErrNotExist) && name == previousName || err == nil && len(data) == 0 && whole != nil {
			continue
		} else if err != nil {
			return nil, err
		}
		b, err := Read(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		if whole != nil {
			b.Lines = append(whole.Lines, b.Lines...)
		}
		whole = b
	}
	return whole, nil
}

// BundleOfCrash is where a run that panicked leaves its bundle.
func BundleOfCrash(run string) string { return filepath.Join(run, "crash.jsonl") }

// Forget erases every run that opened a file, and returns how many there were.
func Forget(stateDir, path string) (n int, err error) {
	runs, _ := Runs(stateDir) // with no folder there is nothing to erase
	quoted, _ := json.Marshal(path)
	for _, run := range runs {
		if list, _ := os.ReadFile(filepath.Join(run, filesName)); bytes.Contains(list, quoted) {
			n, err = n+1, errors.Join(err, os.RemoveAll(run))
		}
	}
	return n, err
}
