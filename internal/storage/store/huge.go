package store

import (
	"context"
	"fmt"
	"sync"

	"quire/internal/document"
	"quire/internal/storage/textfile"
	"quire/piece"
)

// hugeBase is the file that a huge document's pieces point into.
type hugeBase struct {
	file   *textfile.Huge
	mu     sync.Mutex // held while it is being copied
	copied bool
}

// awaitCopy returns when no copy is under way.
func (b *hugeBase) awaitCopy() {
	b.mu.Lock()
	defer b.mu.Unlock()
}

// A copyTask copies a huge file into the journal's folder, so that the edits to
// it are still usable after the file changes.
type copyTask struct {
	base    *hugeBase // nil if there is nothing to copy; otherwise locked until Run ends
	to      string
	problem string
}

func (s *Store) startHugeCopy() *copyTask {
	if s.huge == nil || s.journal.folder == "" {
		return &copyTask{}
	}
	s.huge.mu.Lock() // now and not in Run, so that a later save cannot come first
	return &copyTask{base: s.huge, to: s.journal.folder.BaseCopy(s.journal.origin.ID)}
}

// Run implements Task.
func (t *copyTask) Run(context.Context, func(int64)) {
	if t.base == nil {
		return
	}
	defer t.base.mu.Unlock()
	if t.base.copied {
		return
	}
	if err := t.base.file.CopyTo(t.to); err != nil {
		t.problem = fmt.Sprintf("No copy of the original could be kept, so save before anything else changes the file: %v", err)
		return
	}
	t.base.copied = true
}

// Finish implements Task.
func (t *copyTask) Finish() document.Event { return document.Event{Problem: t.problem} }

// checkHugeCopy makes the next copyTask copy again, if the copy has been deleted.
func (s *Store) checkHugeCopy() {
	if s.huge == nil || s.journal.folder == "" {
		return
	}
	if _, err := s.env.FS.Stat(s.journal.folder.BaseCopy(s.journal.origin.ID)); err != nil {
		s.huge.mu.Lock()
		defer s.huge.mu.Unlock()
		s.huge.copied = false
	}
}

func (s *Store) removeHugeCopy(origin string) {
	if s.journal.folder != "" {
		_ = s.env.FS.Remove(s.journal.folder.BaseCopy(origin)) // usually there is none
	}
}

// A scanTask finds the lines of a huge file.
type scanTask struct {
	source *piece.Source
	index  piece.Index
}

// Run implements Task. If the scan fails, the lines stay unnumbered.
func (t *scanTask) Run(ctx context.Context, _ func(int64)) {
	if index, err := t.source.Scan(ctx); err == nil {
		t.index = index
	}
}

// Finish implements Task.
func (t *scanTask) Finish() document.Event {
	return document.Event{Index: t.index, Uncounted: t.index == nil}
}
