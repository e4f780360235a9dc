package host

import (
	"os"
	"path/filepath"
	"strconv"

	"github.com/gofrs/flock"

	"quire/internal/journal"
)

const slots = 1000

// takeSlot finds a name for the journal of a document that has no file: the
// first that no window holds. So what a crash left is found by the next such
// document, unless that must start empty. It returns "" if there is none.
func takeSlot(stateDir string, empty bool) (slot string, release func()) {
	dir := filepath.Join(stateDir, "untitled")
	for n := 1; n <= slots && os.MkdirAll(dir, 0o700) == nil; n++ {
		slot = filepath.Join(dir, strconv.Itoa(n))
		if _, err := os.Stat(journal.PlaceOf(stateDir, slot).WatchPath()); empty && err == nil {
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
