// Package home finds the journal of the folder that a path is in.
//
// A folder gets a new home in the state folder each time that it is shared or joined. At
// most one of its homes has a link. The file root in a home says which folder it serves, so
// that finding a file's share opens no other database. The package keeps no state.
package home

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"quire/internal/app/bounded"
	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/reviewdb"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
)

// A Home is where one journal of a folder is kept.
type Home struct {
	Dir   journal.Folder `json:"-"`
	Root  string
	Inode uint64
}

// An Index is the homes in a state folder.
type Index struct {
	StateDir string
	Journal  func(journal.Folder) *journal.Journal
	Table    func(journal.Folder) journal.Table
}

const homesFolder = "folders"

func (h Home) rootFile() string { return filepath.Join(string(h.Dir), "root") }

// Noted reports whether the home still says which folder it serves.
func (h Home) Noted() bool {
	_, err := os.Stat(h.rootFile())
	return err == nil
}

// Write notes which folder the home serves. Other processes can then find it.
func (h Home) Write(root string) error {
	data, _ := json.Marshal(Home{Root: root, Inode: textfile.InodeOf(root)}) // it cannot fail
	return textfile.WritePrivate(h.rootFile(), data, os.Rename)
}

// All returns every folder's, the newest first.
func (x Index) All() (all []Home) {
	if x.StateDir == "" {
		return nil
	}
	entries, _ := os.ReadDir(filepath.Join(x.StateDir, homesFolder)) // with no such folder there are none
	for _, entry := range slices.Backward(entries) {
		h := Home{Dir: journal.Folder(filepath.Join(x.StateDir, homesFolder, entry.Name()))}
		if data, err := bounded.ReadFile(h.rootFile(), 64<<10); err == nil && json.Unmarshal(data, &h) == nil {
			all = append(all, h)
		}
	}
	return all
}

// New returns one that is not on disk yet. Its name sorts after all others.
func (x Index) New() Home {
	return Home{Dir: journal.Folder(filepath.Join(x.StateDir, homesFolder, fmt.Sprintf("%016x%08x", time.Now().UnixNano(), os.Getpid())))}
}

// Of returns those of the folders that a resolved path is or is in, the newest first.
// It follows a folder that has been moved there.
func (x Index) Of(path string) (found []Home) {
	for _, h := range x.All() {
		if _, inside := folder.Relative(h.Root, path); inside || x.followFolder(&h, path) {
			found = append(found, h)
		}
	}
	return found
}

// followFolder reports whether a home's folder has been moved to where it holds a path, and if so notes that.
func (x Index) followFolder(h *Home, path string) bool {
	old := textfile.InodeOf(h.Root)
	if _, err := os.Stat(h.Root); err == nil && old == h.Inode {
		return false
	}
	for dir, last := path, ""; dir != last; dir, last = filepath.Dir(dir), dir {
		// A move to another disk keeps no inode.
		if (textfile.InodeOf(dir) == h.Inode && h.Inode != 0 || old == 0 && filepath.Base(dir) == filepath.Base(h.Root)) && x.moveHome(*h, dir) == nil {
			h.Root = dir
			return true
		}
	}
	return false
}

var errOtherFolder = errors.New("it is another folder")

// moveHome gives a journal a new root, if most of a sample of its files are there as it last saw them.
func (x Index) moveHome(h Home, root string) error {
	const sample = 50
	table := x.Table(h.Dir)
	defer table.Close()
	err := catalog.Update(table, func(c catalog.Catalog) error {
		settings, err := c.Settings()
		files, unreadable := c.Files() // in order of id, which is random
		files = slices.DeleteFunc(files, func(f *catalog.File) bool { return f.Disk.Path == "" })
		files = files[:min(len(files), sample)]
		dir, there := folder.Dir{FS: Disk(root), Root: root}, 0
		for _, f := range files {
			// Inodes are reused at once, so a file's name counts only beside its folder's inode.
			if info, err := dir.Lstat(f.Disk.Path); err == nil && (info.Stamp.ModTime == f.Disk.Stamp.ModTime || textfile.InodeOf(root) == h.Inode && isAlike(c, f, &dir)) {
				there++
			}
		}
		if err := cmp.Or(err, unreadable); err != nil || 2*there < len(files) || there == 0 {
			return cmp.Or(err, errOtherFolder)
		}
		settings.Root = root
		catalog.Set(c, settings)
		return nil
	})
	if err != nil {
		return err
	}
	return h.Write(root)
}

func isAlike(c catalog.Catalog, f *catalog.File, dir *folder.Dir) bool {
	content, err := dir.Read(f.Disk.Path)
	replica, unreadable := c.Replica(f.ID)
	return err == nil && unreadable == nil && reconcile.MostlySame([]byte(replica.Text().String()), content.Data)
}

// Disk returns the real disk, for work below a root.
func Disk(root string) textfile.TreeFS { return textfile.Confined{Root: root} }

// Git returns the real repository around a root.
func Git(root string) folder.Git { return folder.FindRepository(root) }

// View reads a folder's journal.
func (x Index) View(h Home, read func(catalog.Catalog) error) error {
	table := x.Table(h.Dir)
	defer table.Close()
	return catalog.View(table, read)
}

// Settings reads those of a folder's journal.
func (x Index) Settings(h Home) (s catalog.Settings, err error) {
	err = x.View(h, func(c catalog.Catalog) error {
		s, err = c.Settings()
		return err
	})
	return s, err
}

// Shared returns the home of the shared folder that a resolved path is or is in.
func (x Index) Shared(path string) (Home, bool, error) {
	for _, h := range x.Of(path) {
		settings, err := x.Settings(h)
		if errors.Is(err, journal.ErrDamaged) {
			err = fmt.Errorf("the journal of %s is damaged. Run quire forget --force on that folder, and join its link again", h.Root)
		}
		if settings.Link.URL != "" || err != nil && !errors.Is(err, catalog.ErrNoJournal) {
			return h, err == nil, err
		}
	}
	return Home{}, false, nil
}

// Member finds a text file in the shared folders. A file of a folder that is no longer
// shared is none, and takes its history along into a journal of its own.
func (x Index) Member(path string) store.Member {
	for _, h := range x.Of(path) {
		name, _ := folder.Relative(h.Root, path)
		m := &catalog.Member{Table: x.Table(h.Dir), Home: h.Dir, Disk: Disk, GitFor: Git}
		found, _ := m.Find(name) // with a journal that cannot be read, the file is edited on its own
		if found && m.Shared() {
			return m
		}
		if found {
			_ = x.inherit(m, name, path) // if this fails, the next opening tries again
		}
		_ = m.Table.Close() // closing writes nothing
		if found || m.Shared() {
			break
		}
	}
	return nil
}

// inherit copies a former member's history and threads to the journal of its path.
func (x Index) inherit(m *catalog.Member, name, path string) error {
	own := x.Journal(journal.FolderOf(x.StateDir, path))
	defer own.Close()
	return catalog.Update(m.Table, func(c catalog.Catalog) error {
		if files, err := c.FilesLike(name); !slices.ContainsFunc(files, func(f *catalog.File) bool { return f.ID == m.ID }) {
			return err // another window was first
		}
		var records []record.Record
		var earlier [][]record.Record
		err := c.Journal(m.ID).View(func(tx *journal.Tx) (err error) {
			earlier, _ = tx.Earlier() // what cannot be read is lost in any case
			records, err = tx.Since(0)
			return err
		})
		records = slices.DeleteFunc(records, func(r record.Record) bool { return r.Kind == record.LinkKind || r.Kind == record.PositionKind })
		if err == nil {
			err = own.Locked(func(tx *journal.Tx) (err error) {
				tx.Keep(true) // until a window finds that nothing is unsaved
				for _, history := range append(earlier, records) {
					_, err = tx.Supersede(history...)
				}
				return err
			})
		}
		if err == nil {
			err = reviewdb.Copy(x.Table(m.Home.Review()), x.Table(journal.FolderOf(x.StateDir, path).Review()), m.ID.String())
		}
		return cmp.Or(err, c.SetPath(name, m.ID, false))
	})
}
