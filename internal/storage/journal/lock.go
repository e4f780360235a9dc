package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/gofrs/flock"
)

const (
	// shortWait is far longer than a transaction, and short enough to warn someone who types.
	shortWait = time.Second
	// A lock that could not be had in the last transaction is hardly waited for again.
	repeatWait = 20 * time.Millisecond
	tryEvery   = time.Millisecond
)

// Absent implements Backend.
func (s *boltBackend) Absent() bool { return !exists(s.folder.database()) }

// Lock implements Backend. Even a journal that does not exist needs its lock
// file, or two windows could both make the first commit. If none is made,
// Unlock takes the file and its folders away again.
func (s *boltBackend) Lock(write bool) error {
	err := s.awaitTurn(write)
	s.busy = errors.Is(err, ErrBusy)
	if err != nil && !s.busy {
		err = fmt.Errorf("cannot keep history: %w; check the state folder, or set XDG_STATE_HOME", err)
		if !s.Absent() {
			return err
		}
	}
	s.refusal = err // it still reads, so that the file opens
	return nil
}

func (s *boltBackend) awaitTurn(write bool) error {
	if s.visitor {
		return s.takeTurn(0)
	}
	if !s.busy {
		s.busyAt = time.Now()
		if err := s.takeTurn(shortWait); !errors.Is(err, ErrBusy) {
			return err
		}
		if s.waiting != nil {
			s.waiting()
		}
	}
	if write {
		return s.takeTurn(max(repeatWait, s.patience-time.Since(s.busyAt)))
	}
	return s.takeTurn(repeatWait)
}

func (s *boltBackend) takeTurn(wait time.Duration) error {
	deadline := time.Now().Add(wait)
	for vanished := 0; ; {
		turn, locked := flock.New(s.folder.turnLock()), false
		err := s.makeFolder(string(s.folder))
		if err == nil {
			locked, err = turn.TryLock()
		}
		switch {
		case errors.Is(err, fs.ErrNotExist) && vanished < 100:
			vanished++ // another window's Unlock took the folder away
		case err != nil:
			return err
		case locked && isAt(turn.Path(), turn.Stat):
			s.turn = turn
			return nil
		case locked: // the file has just been removed, so its lock excludes no one
			if err := turn.Unlock(); err != nil {
				return err
			}
		case time.Now().After(deadline):
			return ErrBusy
		default:
			time.Sleep(tryEvery)
		}
	}
}

func (s *boltBackend) makeFolder(dir string) error {
	if exists(dir) || dir == filepath.Dir(dir) {
		return nil
	}
	if err := s.makeFolder(filepath.Dir(dir)); err != nil {
		return err
	}
	err := os.Mkdir(dir, 0o700)
	if err == nil {
		s.made = append(s.made, dir)
	} else if errors.Is(err, fs.ErrExist) {
		return nil
	}
	return err
}

// Unlock implements Backend. Its steps only tidy up, so their errors are dropped.
func (s *boltBackend) Unlock() {
	s.closeDatabase()
	inUse := !s.Absent()
	if inUse && !s.visitor {
		s.holdOpen()
	}
	if turn := s.turn; turn != nil {
		if !inUse {
			_ = os.Remove(turn.Path())
		}
		_ = turn.Unlock()
	}
	if !inUse {
		for _, dir := range slices.Backward(s.made) {
			_ = os.Remove(dir)
		}
	}
	s.turn, s.made, s.refusal = nil, nil, nil
}

// holdOpen takes this editor's share of the lock, again if its file was deleted.
func (s *boltBackend) holdOpen() {
	if s.open != nil && isAt(s.open.Path(), s.open.Stat) {
		return
	}
	_ = s.Close() // that lock excluded no one
	open := flock.New(s.folder.openLock())
	if held, _ := open.TryRLock(); held { // if not, the next transaction tries again
		s.open = open
	}
}

// Close implements Backend.
func (s *boltBackend) Close() error {
	open := s.open
	if open == nil {
		return nil
	}
	s.open = nil
	return open.Unlock()
}

// alone returns ErrInUse if another editor has the document open. Editors take
// that lock only in their transaction, so the answer holds through ours, and Unlock
// takes our own share back.
func (s *boltBackend) alone() error {
	if err := s.Close(); err != nil {
		return err
	}
	open := flock.New(s.folder.openLock())
	free, err := open.TryLock()
	err = errors.Join(err, open.Unlock())
	if err == nil && !free {
		return ErrInUse
	}
	return err
}

// Watched implements Backend.
func (s *boltBackend) Watched() bool {
	return s.busy || s.refusal == nil && !s.Absent() && errors.Is(s.alone(), ErrInUse)
}

// Erase implements Backend.
func (s *boltBackend) Erase() error {
	if s.busy {
		return ErrBusy
	}
	if s.refusal != nil {
		return nil
	}
	s.closeDatabase()
	if err := s.alone(); err != nil {
		return err
	}
	s.made = append(s.made, string(s.folder)) // for Unlock to remove
	files, err := os.ReadDir(string(s.folder))
	for _, file := range files {
		if path := s.folder.file(file.Name()); path != s.folder.turnLock() {
			err = errors.Join(err, os.RemoveAll(path))
		}
	}
	return err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func syncFolder(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // it has no such call
	}
	f, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}
