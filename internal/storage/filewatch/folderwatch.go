package filewatch

import (
	"maps"
	"slices"

	"quire/internal/storage/textfile"
)

// A FolderWatch reports which names change in some folders. It has no goroutine, and
// never polls. One goroutine may use it.
type FolderWatch struct {
	// C has a value whenever Take may have news.
	C <-chan struct{}

	watcher  *Watcher
	notifier *notifier // nil if the system cannot give events
	folders  map[string]bool
	wake     chan struct{}
	changed  map[string]bool // guarded by the notifier's mutex
}

// WatchFolders returns a watch on no folders yet.
func (w *Watcher) WatchFolders() *FolderWatch {
	wake := make(chan struct{}, 1)
	return &FolderWatch{C: wake, watcher: w, notifier: w.acquire(), folders: map[string]bool{}, wake: wake, changed: map[string]bool{}}
}

// Add watches the folder that is now at a path, but not the folders in it. It reports
// false if no events will come, as when the system has no watches left.
func (w *FolderWatch) Add(dir string) bool {
	n := w.notifier
	if n == nil {
		return false
	}
	if !w.folders[dir] {
		w.folders[dir] = true
		n.retainFolder(dir)
		n.mu.Lock()
		if n.byFolder[dir] == nil {
			n.byFolder[dir] = map[*FolderWatch]bool{}
		}
		n.byFolder[dir][w] = true
		n.mu.Unlock()
	}
	return n.watchFolder(dir) && !textfile.Remote(dir)
}

// Remove ends the watch on a folder, if there is one.
func (w *FolderWatch) Remove(dir string) {
	if !w.folders[dir] {
		return
	}
	n := w.notifier
	delete(w.folders, dir)
	n.releaseFolder(dir)
	n.mu.Lock()
	defer n.mu.Unlock()
	delete(n.byFolder[dir], w)
	if len(n.byFolder[dir]) == 0 {
		delete(n.byFolder, dir)
	}
}

// Take returns the paths that have changed since it was last called. The path of
// a folder stands for all that is in it.
func (w *FolderWatch) Take() []string {
	if w.notifier == nil {
		return nil
	}
	w.notifier.mu.Lock()
	defer w.notifier.mu.Unlock()
	paths := slices.Collect(maps.Keys(w.changed))
	w.changed = map[string]bool{}
	return paths
}

// note is called with the notifier's mutex held.
func (w *FolderWatch) note(path string) {
	w.changed[path] = true
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// Close ends every watch.
func (w *FolderWatch) Close() {
	for dir := range w.folders {
		w.Remove(dir)
	}
	if w.notifier != nil {
		w.watcher.release()
		w.notifier = nil
	}
}
