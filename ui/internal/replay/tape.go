package replay

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	flushAfter  = 100 * time.Millisecond
	segmentSize = 4 << 20   // past its first lines, which may hold whole files
	runSize     = 128 << 20 // of a run's closed segments and their texts, before compression
)

// A DiskSink is a Sink on disk. It encodes and writes in the background, a moment
// after each event, so a key never waits for it and kill -9 loses only that
// moment. If the disk fails, the recording just ends. If the state folder is
// deleted, it starts again from a checkpoint.
type DiskSink struct {
	dir, program         string
	segmentSize, runSize int
	full                 atomic.Bool

	mu    sync.Mutex
	lines []Line
	timer *time.Timer

	writes sync.Mutex // held while writing, and guards the rest
	run    *runWriter // nil until a start or a checkpoint comes
	lineEncoder
	limit  int // the size at which the segment is full
	failed bool
}

// NewDiskSink starts a run's recording. Nothing is written until there is an event.
func NewDiskSink(stateDir, program string) *DiskSink {
	name := fmt.Sprintf("%s-%d", time.Now().UTC().Format(runTimeLayout), os.Getpid())
	return &DiskSink{dir: filepath.Join(Folder(stateDir), name), program: program, segmentSize: segmentSize, runSize: runSize}
}

// Add implements Sink.
func (t *DiskSink) Add(line Line) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.lines = append(t.lines, line)
	if line.Checkpoint != nil {
		t.full.Store(false)
	}
	if t.timer == nil && line.Start == nil {
		t.timer = time.AfterFunc(flushAfter, t.Flush)
	}
}

// Hashed implements Sink. An event that was written while it was being handled
// goes without.
func (t *DiskSink) Hashed(hash uint32) {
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
func (t *DiskSink) Full() bool { return t.full.Load() }

// Flush writes what has been added.
func (t *DiskSink) Flush() {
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
func (t *DiskSink) Close() (dir string, ok bool) {
	t.Flush()
	t.writes.Lock()
	defer t.writes.Unlock()
	ok = t.run != nil && t.run.close() == nil && !t.failed
	t.run, t.failed = nil, true
	return t.dir, ok
}

func (t *DiskSink) write(lines []Line) error {
	if t.run != nil && !t.run.has(currentName) {
		if t.run.has(lockName) {
			return errors.New("the run was forgotten")
		}
		_ = t.run.close() // its files are gone
		t.run = nil
	}
	began := false
	for _, line := range lines {
		if line.Start != nil || line.Checkpoint != nil {
			if err := t.startSegment(); err != nil {
				return err
			}
			began = true
		}
		if t.run != nil {
			if err := t.writeLine(line); err != nil {
				return err
			}
		}
	}
	if t.run == nil {
		t.setFull(true)
		return nil
	}
	err := t.run.out.Flush()
	t.setFull(t.run.current.size > t.limit)
	if began {
		t.run.tidy(t.runSize)
	}
	return err
}

func (t *DiskSink) setFull(full bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	// A checkpoint that is yet to be written is not asked for twice.
	t.full.Store(full && !slices.ContainsFunc(t.lines, func(l Line) bool { return l.Checkpoint != nil }))
}

func (t *DiskSink) startSegment() (err error) {
	if t.run == nil {
		t.run, err = createRun(t.dir)
	} else {
		err = t.run.nextSegment()
	}
	if err != nil {
		return err
	}
	t.limit = t.segmentSize
	return json.NewEncoder(t.run).Encode(NewBundle(t.program).Header)
}

func (t *DiskSink) writeLine(line Line) error {
	if err := t.run.noteFiles(pathsIn(line)); err != nil {
		return err
	}
	before, stored := t.run.current.size, t.encode(line)
	if err := t.run.setTextsAside(&stored); err != nil {
		return err
	}
	err := json.NewEncoder(t.run).Encode(stored)
	if line.Checkpoint != nil || line.Event != nil && line.Event.Opened != nil {
		t.limit += 2 * (t.run.current.size - before) // otherwise a long text would be written again at once
	}
	return err
}

// pathsIn returns the files whose text a line brings into a recording.
func pathsIn(line Line) (paths []string) {
	switch {
	case line.Checkpoint != nil:
		for _, b := range line.Checkpoint.Buffers {
			paths = append(paths, b.Document.Path)
		}
	case line.Event != nil:
		if o := openingIn(new(*line.Event)); o != nil {
			paths = append(paths, o.Path)
		}
	}
	return paths
}
