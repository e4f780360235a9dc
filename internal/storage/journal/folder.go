package journal

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// StateDir returns the state folder, $XDG_STATE_HOME/quire, without creating it.
func StateDir() (string, error) {
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return filepath.Join(dir, "quire"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", errors.New("there is no folder to keep history in; set XDG_STATE_HOME or HOME")
	}
	return filepath.Join(home, ".local", "state", "quire"), nil
}

// Folder is the folder that holds all that is kept for one document. Forget and
// Trim remove it whole.
type Folder string

const journalsFolder = "journals"

// FolderOf returns the place in the state folder dir for a file, given by its
// absolute path with symbolic links resolved.
func FolderOf(dir, file string) Folder {
	sum := sha256.Sum256([]byte(file))
	return Folder(filepath.Join(dir, journalsFolder, hex.EncodeToString(sum[:16])))
}

// Folders returns the folder of every single file's journal in the state folder dir.
func Folders(dir string) (all []Folder) {
	entries, _ := os.ReadDir(filepath.Join(dir, journalsFolder)) // with no such folder there are none
	for _, entry := range entries {
		all = append(all, Folder(filepath.Join(dir, journalsFolder, entry.Name())))
	}
	return all
}

// Exists reports whether the folder has a journal.
func (p Folder) Exists() bool { return exists(p.database()) }

// MoveTo gives a journal to another file, which must have none. It waits for the
// lock, so that no commit is under way.
func (p Folder) MoveTo(to Folder) error {
	s := &boltBackend{folder: p}
	if err := s.Lock(true); err != nil {
		return err
	}
	defer s.Unlock()
	if s.refusal != nil || s.Absent() {
		return cmp.Or(s.refusal, fs.ErrNotExist)
	}
	if err := os.Rename(string(p), string(to)); err != nil {
		return err
	}
	return syncFolder(filepath.Dir(string(to)))
}

// BaseCopy is where a huge file's base goes. The id tells one base from the
// next, since the old one is needed until the new history is committed.
func (p Folder) BaseCopy(id string) string { return p.file("base-" + id) }

// Review is the folder of the table that holds the threads.
func (p Folder) Review() Folder { return Folder(p.file("review")) }

// SafetyCopy is where a save in place first puts the new text.
func (p Folder) SafetyCopy() string { return p.file("safety") }

// WatchPath changes at every commit. It does not exist before the first.
func (p Folder) WatchPath() string { return p.database() }

func (p Folder) database() string { return p.file("journal.db") }

// turnLock is held, exclusively, during Locked.
func (p Folder) turnLock() string { return p.file("lock") }

// openLock is held, shared, by every editor that has the document open.
func (p Folder) openLock() string { return p.file("open") }

func (p Folder) file(name string) string { return filepath.Join(string(p), name) }
