package workspace

import (
	"os"
	"path/filepath"
	"strconv"

	"github.com/gofrs/flock"

	"quire/internal/storage/journal"
)

const slots = 1000

// A slot names the journal of a document that has no file. It is a lock file,
// which the document's window holds. The zero slot is none.
type slot struct{ lock *flock.Flock }

// takeSlot finds a slot that no window holds. It prefers one in which a crash left
// a journal, unless the document must start empty.
func takeSlot(stateDir string, empty bool) (slot, bool) {
	dir := filepath.Join(stateDir, "untitled")
	if !empty {
		used, _ := os.ReadDir(dir) // after an error there is nothing to recover
		last := 0
		for _, file := range used {
			n, _ := strconv.Atoi(file.Name()) // any other name counts as 0
			last = max(last, min(n, slots))
		}
		if s, found := firstFree(stateDir, dir, last, true); found {
			return s, true
		}
	}
	return firstFree(stateDir, dir, slots, false)
}

// firstFree locks the first free slot up to last. If journalled is true the slot
// must have a journal, and otherwise it must have none.
func firstFree(stateDir, dir string, last int, journalled bool) (slot, bool) {
	for n := 1; n <= last; n++ {
		s := slot{flock.New(filepath.Join(dir, strconv.Itoa(n)), flock.SetPermissions(0o600))}
		if _, err := os.Stat(journal.FolderOf(stateDir, s.lock.Path()).WatchPath()); (err == nil) != journalled {
			continue
		}
		if held, err := s.hold(); err != nil {
			break
		} else if held {
			return s, true
		}
	}
	return slot{}, false
}

func (s slot) hold() (bool, error) {
	if err := os.MkdirAll(filepath.Dir(s.lock.Path()), 0o700); err != nil {
		return false, err
	}
	return s.lock.TryLock()
}

// renew takes the slot again, since its file may have been deleted.
func (s slot) renew() {
	if s.lock != nil {
		s.release()
		_, _ = s.hold() // the journal is written in any case
	}
}

func (s slot) release() {
	if s.lock != nil {
		_ = s.lock.Close() // nothing is written by closing
	}
}
