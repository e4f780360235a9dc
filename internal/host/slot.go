package host

import (
	"os"
	"path/filepath"
	"strconv"

	"github.com/gofrs/flock"

	"quire/internal/journal"
)

const slots = 1000

// takeSlot finds a name for the journal of a document that has no file, among
// those that no window holds. One that a crash left a journal in comes first,
// unless the document must start empty. It returns "" if there is none.
func takeSlot(stateDir string, empty bool) (slot string, release func()) {
	dir := filepath.Join(stateDir, "untitled")
	if os.MkdirAll(dir, 0o700) != nil {
		return "", func() {}
	}
	if !empty {
		used, _ := os.ReadDir(dir) // then there is nothing to recover
		if slot, release = firstFree(stateDir, dir, len(used), true); slot != "" {
			return slot, release
		}
	}
	return firstFree(stateDir, dir, slots, false)
}

// firstFree locks the first free slot up to last that has a journal, or has none.
func firstFree(stateDir, dir string, last int, journalled bool) (slot string, release func()) {
	for n := 1; n <= last; n++ {
		slot = filepath.Join(dir, strconv.Itoa(n))
		if _, err := os.Stat(journal.PlaceOf(stateDir, slot).WatchPath()); (err == nil) != journalled {
			continue
		}
		lock := flock.New(slot, flock.SetPermissions(0o600))
		if held, err := lock.TryLock(); err != nil {
			break
		} else if held {
			return slot, func() { _ = lock.Close() }
		}
	}
	return "", func() {}
}
