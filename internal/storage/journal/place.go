package journal

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
)

// Dir returns the state folder, $XDG_STATE_HOME/quire, without creating it.
func Dir() (string, error) {
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return filepath.Join(dir, "quire"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", errors.New("there is no folder to keep history in; set XDG_STATE_HOME or HOME")
	}
	return filepath.Join(home, ".local", "state", "quire"), nil
}

// Place is the folder that holds all that is kept for one document. Forget and
// Trim remove it whole.
type Place string

const journalsFolder = "journals"

// PlaceOf returns the place in the state folder dir for a file, given by its
// absolute path with symbolic links resolved.
func PlaceOf(dir, file string) Place {
	sum := sha256.Sum256([]byte(file))
	return Place(filepath.Join(dir, journalsFolder, hex.EncodeToString(sum[:16])))
}

// BaseCopy is where a huge file's base goes. The id tells one base from the
// next, since the old one is needed until the new history is committed.
func (p Place) BaseCopy(id string) string { return p.file("base-" + id) }

// SafetyCopy is where a save in place first puts the new text.
func (p Place) SafetyCopy() string { return p.file("safety") }

// WatchPath changes at every commit. It does not exist before the first.
func (p Place) WatchPath() string { return p.database() }

func (p Place) database() string { return p.file("journal.db") }

// turnLock is held, exclusively, during Locked.
func (p Place) turnLock() string { return p.file("lock") }

// openLock is held, shared, by every editor that has the document open.
func (p Place) openLock() string { return p.file("open") }

func (p Place) file(name string) string { return filepath.Join(string(p), name) }
