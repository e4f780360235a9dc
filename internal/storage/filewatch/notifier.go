package filewatch

import (
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/fsnotify/fsnotify"

	"quire/internal/app/guard"
	"quire/internal/storage/textfile"
)

// A notifier passes the system's events to the watched files that they concern.
// Its goroutine only sets flags: it does no I/O, and waits for no subscription.
type notifier struct {
	events *fsnotify.Watcher

	mu       sync.Mutex
	byPath   map[string]map[*watchedFile]bool // under each of a file's names, and each folder above them
	byFolder map[string]map[*FolderWatch]bool

	// Adding a watch may wait for the goroutine to take an event, so it must not hold mu.
	foldersMu sync.Mutex
	folders   map[string]*watchedFolder
	pathOf    map[folderID]string // the name under which each folder is watched
	allowance int                 // of descriptors for watches; zero where they need none
	spent     int
}

type watchedFolder struct {
	users int      // subscriptions
	id    folderID // of what was at its path when the watch was last added
	cost  int      // the descriptors that the watch needed then
}

// A folderID identifies a folder, whatever its path. It is zero if that is not known.
type folderID struct{ device, inode uint64 }

func idOf(dir string) folderID {
	info, _ := textfile.OS{}.Stat(dir)
	return folderID{info.Stamp.Device, info.Stamp.Inode}
}

// newNotifier returns nil if the system cannot give events.
func newNotifier() *notifier {
	events, err := fsnotify.NewWatcher()
	if err != nil {
		return nil
	}
	n := &notifier{
		events: events, byPath: map[string]map[*watchedFile]bool{}, byFolder: map[string]map[*FolderWatch]bool{},
		folders: map[string]*watchedFolder{}, pathOf: map[folderID]string{}, allowance: watchAllowance(),
	}
	guard.Go(n.run)
	return n
}

func (n *notifier) close() { _ = n.events.Close() } // nothing can be lost

func (n *notifier) run() {
	for {
		select {
		case event, open := <-n.events.Events:
			if !open {
				return
			}
			n.dispatch(filepath.Clean(event.Name), !event.Has(fsnotify.Write))
		case _, open := <-n.events.Errors:
			if !open {
				return
			}
			n.rewatchAll() // events were lost
		}
	}
}

// dispatch flags the file at path. With rewatch, it also flags all files under path.
func (n *notifier) dispatch(path string, rewatch bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for t := range n.byPath[path] {
		t.flag(slices.Contains(t.names, path), rewatch)
	}
	for _, dir := range []string{path, filepath.Dir(path)} {
		for w := range n.byFolder[dir] {
			w.note(path)
		}
	}
}

func (n *notifier) rewatchAll() {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, files := range n.byPath {
		for t := range files {
			t.flag(false, true)
		}
	}
	for dir, watches := range n.byFolder {
		for w := range watches {
			w.note(dir)
		}
	}
}

// flag wakes the file's subscription, if there is anything to tell. It never blocks.
func (t *watchedFile) flag(touched, rewatch bool) {
	if touched {
		t.touched.Store(true)
	}
	if rewatch {
		t.rewatch.Store(true)
	}
	if touched || rewatch {
		select {
		case t.wake <- struct{}{}:
		default:
		}
	}
}

// setNames sets the paths by which events may name a file. With none, the file
// gets no more events.
func (n *notifier) setNames(t *watchedFile, names []string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if slices.Equal(t.names, names) {
		return
	}
	for _, path := range withFolders(t.names) {
		delete(n.byPath[path], t)
		if len(n.byPath[path]) == 0 {
			delete(n.byPath, path)
		}
	}
	t.names = names
	for _, path := range withFolders(names) {
		if n.byPath[path] == nil {
			n.byPath[path] = map[*watchedFile]bool{}
		}
		n.byPath[path][t] = true
	}
}

// withFolders returns the paths and every folder above them.
func withFolders(paths []string) (all []string) {
	for _, path := range paths {
		for last := ""; path != last; last, path = path, filepath.Dir(path) {
			all = append(all, path)
		}
	}
	return all
}

// retainFolder counts one more user of the watch on a folder.
func (n *notifier) retainFolder(dir string) {
	n.foldersMu.Lock()
	defer n.foldersMu.Unlock()
	if n.folders[dir] == nil {
		n.folders[dir] = &watchedFolder{}
	}
	n.folders[dir].users++
}

// releaseFolder counts one user less, and removes the watch after the last.
func (n *notifier) releaseFolder(dir string) {
	n.foldersMu.Lock()
	defer n.foldersMu.Unlock()
	n.folders[dir].users--
	if n.folders[dir].users == 0 {
		n.removeWatch(dir)
		delete(n.folders, dir)
	}
}

// watchFolder watches what is now at the path of a retained folder. It reports
// whether events will come.
//
// The system has one watch for a folder, and its events use the path that was
// added first. So it matters if the folder is already watched under another path.
func (n *notifier) watchFolder(dir string) bool {
	id := idOf(dir)
	n.foldersMu.Lock()
	defer n.foldersMu.Unlock()
	if other, found := n.pathOf[id]; found && other != dir {
		if idOf(other) == id {
			return false // both paths lead there, as with a bind mount
		}
		n.removeWatch(other) // a folder above it was moved, which causes no event
		n.dispatch(other, true)
	}
	if !n.afford(dir) {
		n.removeWatch(dir)
		return false
	}
	if n.events.Add(dir) != nil {
		return false
	}
	n.setID(dir, id)
	return true
}

// afford charges a folder's watch to the allowance, and reports whether it fits. One that
// does not is polled, so that a large folder leaves descriptors for saving.
func (n *notifier) afford(dir string) bool {
	if n.allowance == 0 {
		return true
	}
	var names []string
	if f, err := os.Open(dir); err == nil {
		names, _ = f.Readdirnames(n.allowance) // more would not fit either
		_ = f.Close()
	}
	n.setCost(dir, 1+len(names))
	return n.spent <= n.allowance
}

func (n *notifier) setCost(dir string, cost int) {
	n.spent += cost - n.folders[dir].cost
	n.folders[dir].cost = cost
}

func (n *notifier) removeWatch(dir string) {
	_ = n.events.Remove(dir) // deleting the folder has already removed it
	n.setID(dir, folderID{})
	n.setCost(dir, 0)
}

func (n *notifier) setID(dir string, id folderID) {
	delete(n.pathOf, n.folders[dir].id)
	n.folders[dir].id = id
	if id != (folderID{}) {
		n.pathOf[id] = dir
	}
}
