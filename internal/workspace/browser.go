package workspace

import (
	"cmp"
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"time"

	"quire/internal/share/tree"
	"quire/internal/storage/textfile"
)

const (
	maxListed   = 5000
	listingRest = 100 * time.Millisecond // between two listings of folders that keep changing
)

// A Listing is what is in one folder.
type Listing struct {
	Dir            string
	Folders, Files []string // each in order of name
	More           bool     // there are too many to list
}

// Browse lists the folders that it is given, and again whenever they change, until the
// context ends. Each list of folders replaces the one before.
func (w *Workspace) Browse(ctx context.Context, dirs <-chan []string, tell func(Listing)) {
	watch, told := w.watcher.WatchFolders(), map[string]Listing{}
	defer watch.Close()
	var wanted []string
	var due <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-watch.C:
			watch.Take()
			due = cmp.Or(due, time.After(listingRest))
			continue
		case <-due:
		case wanted = <-dirs:
		}
		due = nil
		for dir := range told {
			if !slices.Contains(wanted, dir) {
				watch.Remove(dir)
				delete(told, dir)
			}
		}
		for _, dir := range wanted {
			if !watch.Add(dir) && textfile.Exists(dir) {
				due = time.After(pollFolderEvery)
			}
			if now := list(dir); !reflect.DeepEqual(now, told[dir]) {
				told[dir] = now
				tell(now)
			}
		}
	}
}

func list(dir string) Listing {
	l := Listing{Dir: dir}
	entries, _ := os.ReadDir(dir) // a folder that cannot be read shows as empty
	l.More = len(entries) > maxListed
	for _, entry := range entries[:min(len(entries), maxListed)] {
		name, isDir := entry.Name(), entry.IsDir()
		if entry.Type()&fs.ModeSymlink != 0 {
			info, err := os.Stat(filepath.Join(dir, name))
			isDir = err == nil && info.IsDir()
		}
		switch {
		case tree.IsVersionControl(name) || textfile.IsDraft(name):
		case isDir:
			l.Folders = append(l.Folders, name)
		default:
			l.Files = append(l.Files, name)
		}
	}
	return l
}
