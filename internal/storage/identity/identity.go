// Package identity lets a single file's journal follow it through a rename or a move.
//
// Beside each journal is its file's identity: the path, and the keys by which the file may be
// known after a move. The folder identities has a small file for each key, which names the
// journal. All of that is only a hint, so errors in keeping it are dropped: a journal moves
// only if its old path is empty, and the contents mostly match.
package identity

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/app/bounded"
	"quire/internal/document"
	"quire/internal/document/form"
	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
)

// An Index is the identities in a state folder.
type Index struct {
	StateDir string
	Journal  func(journal.Folder) *journal.Journal
}

type identity struct {
	Path   string
	Keys   []string
	Former []string `json:",omitempty"` // its earlier paths, under which recordings know it
}

const (
	identitiesFolder = "identities"
	maxFormer        = 10 // as many as the runs that are recorded
)

func identityFile(own journal.Folder) string { return filepath.Join(string(own), "identity") }

func readIdentity(own journal.Folder) (id identity) {
	data, _ := bounded.ReadFile(identityFile(own), 64<<10)
	_ = json.Unmarshal(data, &id)
	return id
}

// keysOf returns those of the file at a path, the surest first. A rename keeps the inode, a
// move to another disk keeps the time, and a move of the folder keeps the name in it.
func keysOf(path string) []string {
	s, err := textfile.StampOf(textfile.OS{}, path)
	if err != nil || s == (record.Stamp{}) {
		return nil
	}
	name := sha256.Sum256([]byte(filepath.Base(path)))
	return []string{
		fmt.Sprintf("file-%x", s.Inode), fmt.Sprintf("time-%x-%x", s.Size, s.ModTime), fmt.Sprintf("name-%x-%x", textfile.InodeOf(filepath.Dir(path)), name[:8]),
	}
}

func (x Index) keyFile(key string) string {
	return filepath.Join(x.StateDir, identitiesFolder, key)
}

// Note records what a file that has a journal is now.
func (x Index) Note(path string, own journal.Folder) {
	now, old := identity{Path: path, Keys: keysOf(path)}, readIdentity(own)
	if now.Keys == nil || !own.Exists() || old.Path == path && slices.Equal(old.Keys, now.Keys) {
		return
	}
	_ = os.MkdirAll(filepath.Dir(x.keyFile("any")), 0o700)
	for _, key := range now.Keys {
		if old.Path != path || !slices.Contains(old.Keys, key) {
			_ = os.WriteFile(x.keyFile(key), []byte(filepath.Base(string(own))), 0o600)
		}
	}
	now.Former = slices.DeleteFunc(append(old.Former, old.Path), func(former string) bool { return former == path || former == "" })
	now.Former = now.Former[max(0, len(now.Former)-maxFormer):]
	data, _ := json.Marshal(now)
	_ = os.WriteFile(identityFile(own), data, 0o600)
	x.dropKeys(own, slices.DeleteFunc(old.Keys, func(key string) bool { return slices.Contains(now.Keys, key) }))
}

// PathOf returns the path of a journal's file, or "" if no version since 1.0 has opened it.
func PathOf(own journal.Folder) string { return readIdentity(own).Path }

// FormerPaths returns where a journal's file was before its latest moves.
func FormerPaths(own journal.Folder) []string { return readIdentity(own).Former }

// Forget erases a journal, and its keys.
func (x Index) Forget(own journal.Folder) error {
	j, keys := x.Journal(own), readIdentity(own).Keys
	if err := errors.Join(j.Forget(), j.Close()); err != nil {
		return err
	}
	x.dropKeys(own, keys)
	return nil
}

// dropKeys spares a key that another journal has taken since, as when an inode is used again.
func (x Index) dropKeys(own journal.Folder, keys []string) {
	for _, key := range keys {
		if holder, found := x.holderOf(key, own); found && (holder == own || !holder.Exists()) {
			_ = os.Remove(x.keyFile(filepath.Base(key)))
		}
	}
}

// holderOf returns the journal that a key names, which is beside any other.
func (x Index) holderOf(key string, beside journal.Folder) (journal.Folder, bool) {
	name, err := bounded.ReadFile(x.keyFile(filepath.Base(key)), 100)
	return journal.Folder(filepath.Join(filepath.Dir(string(beside)), filepath.Base(string(name)))), err == nil
}

// Follow gives a path the journal of the file that has been moved there, if one has.
func (x Index) Follow(path string) {
	if x.StateDir == "" || textfile.Private(path) {
		return
	}
	own, keys := journal.FolderOf(x.StateDir, path), keysOf(path)
	for i, key := range keys {
		old, found := x.holderOf(key, own)
		if !found || old == own {
			continue
		}
		was := readIdentity(old)
		if len(was.Keys) != len(keys) || was.Keys[i] != key || !HasLeft(was.Path, path) {
			continue
		}
		untouched := was.Keys[1] == keys[1] // then it needs only the hash, and may take the place of another history
		if (untouched || !own.Exists()) && x.holdsVersion(old, path, i == 1) && x.Move(old, path) == nil {
			return
		}
	}
}

// Respell gives a path the journal that 1.0 kept under another spelling of it, unless it has its own.
func (x Index) Respell(typed, path string) {
	if x.StateDir == "" || typed == path {
		return
	}
	asTyped, _ := os.Lstat(typed) // after an error, SameFile is false
	stored, _ := os.Lstat(path)
	if old := journal.FolderOf(x.StateDir, typed); os.SameFile(asTyped, stored) && old.Exists() && !journal.FolderOf(x.StateDir, path).Exists() {
		_ = x.Move(old, path) // the next opening tries again
	}
}

// HasLeft reports whether a file may have gone from one path to another.
func HasLeft(from, to string) bool {
	if form.IsQuire(from) != form.IsQuire(to) { // a .quire file is read another way
		return false
	}
	_, err := os.Lstat(from)
	return folder.IsMissing(err)
}

// holdsVersion reports whether the file at a path is what a journal last saw, or without exact, mostly that.
func (x Index) holdsVersion(old journal.Folder, path string, exact bool) (holds bool) {
	content, err := textfile.Read(textfile.OS{}, path)
	if err != nil {
		return false
	}
	if content.Huge != nil {
		_ = content.Huge.Close()
	}
	j, disk := x.Journal(old), store.DiskOf(content)
	defer j.Close()
	_ = j.View(func(tx *journal.Tx) error {
		records, err := tx.Latest()
		saved, _ := record.SavedIn(records...)
		// Any two empty files are alike.
		holds = saved.Is(&disk) && (disk.Stamp.Size > 0 || disk.Stamp.ModTime == saved.Stamp.ModTime)
		if !holds && !exact && err == nil {
			replica, _, err := document.ReplicaOf(records)
			file, unreadable := form.Read(path, disk.Data)
			holds = err == nil && unreadable == nil && reconcile.MostlySame([]byte(replica.Text().String()), []byte(file.String()))
		}
		return err
	})
	return holds
}

// Move gives a journal to a new path. A history that the path had stays as an earlier
// one, unless it holds a link or unsaved work.
func (x Index) Move(old journal.Folder, path string) error {
	own := journal.FolderOf(x.StateDir, path)
	if own.Exists() {
		if err := x.retire(own, old); err != nil {
			return err
		}
	}
	if err := old.MoveTo(own); err != nil {
		return err
	}
	x.Note(path, own)
	return nil
}

func (x Index) retire(own, into journal.Folder) error {
	j, heir := x.Journal(own), x.Journal(into)
	defer j.Close()
	defer heir.Close()
	var histories [][]record.Record
	err := j.View(func(tx *journal.Tx) error {
		earlier, err := tx.Earlier()
		last, unreadable := tx.History()
		histories = append(earlier, last)
		if tx.Kept() || tx.OpenElsewhere() {
			return journal.ErrInUse
		}
		return cmp.Or(err, unreadable)
	})
	for _, history := range histories {
		if err == nil && len(history) > 0 && !history[0].Partial {
			err = heir.Locked(func(tx *journal.Tx) error { return tx.AddEarlier(history...) })
		}
	}
	if err != nil {
		return err
	}
	return j.Forget()
}

// IsPlaceToFollow reports whether a file that has gone to a path is still in use: not an
// editor's backup, and not in the trash.
func IsPlaceToFollow(path string) bool {
	inTrash := slices.ContainsFunc(strings.Split(filepath.ToSlash(path), "/"), func(part string) bool {
		return part == "Trash" || strings.HasPrefix(part, ".Trash")
	})
	return path != "" && !inTrash && !strings.HasSuffix(path, "~") && !textfile.IsDraft(filepath.Base(path))
}
