//go:build linux || darwin || freebsd

package filewatch

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func written(t *testing.T, path string) string {
	must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	return path
}

func expectReport(t *testing.T, w *Subscription, path string) {
	t.Helper()
	select {
	case got := <-w.C:
		if got != path {
			t.Fatalf("reported %s, not %s", got, path)
		}
	case <-time.After(20 * time.Second):
		t.Fatalf("no report of %s", path)
	}
}

func TestWatch(t *testing.T) {
	polling := func(targets ...Target) *Subscription { return subscribe(nil, func() {}, targets) }
	for name, start := range map[string]func(...Target) *Subscription{"events": new(Watcher).Watch, "polling": polling} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			link, file, journal := dir+"/link", written(t, dir+"/sub/file"), dir+"/state/x/journal"
			must(t, os.Symlink(file, link))
			w := start(Target{Path: link}, Target{Path: journal, Immediate: true})
			written(t, dir+"/unwatched")
			must(t, os.Rename(written(t, dir+"/sub/draft"), file))
			expectReport(t, w, link)
			must(t, os.Remove(file))
			expectReport(t, w, link)
			must(t, os.Rename(written(t, dir+"/state/x/new"), journal))
			expectReport(t, w, journal)
			must(t, os.WriteFile(journal, nil, 0o600))
			expectReport(t, w, journal)
			closeAndWait(w)
		})
	}
}

func TestAnEmptiedFileIsGivenTimeToFill(t *testing.T) {
	path := written(t, t.TempDir()+"/file")
	file := &watchedFile{Target: Target{Path: path}}
	wait := func(change error) time.Duration {
		must(t, change)
		file.updateStamp()
		return file.debounce()
	}
	emptied, filled, removed := wait(os.Truncate(path, 0)), wait(os.WriteFile(path, []byte("new"), 0o600)), wait(os.Remove(path))
	if emptied != refillTime || filled != debounceTime || removed != debounceTime {
		t.Errorf("emptied %v, filled %v, removed %v", emptied, filled, removed)
	}
}

func closeAndWait(s *Subscription) {
	s.Close()
	for range s.C {
	}
}

// watchWritten creates a file and subscribes to it, until the test ends.
func watchWritten(t *testing.T, w *Watcher, path string) *Subscription {
	s := w.Watch(Target{Path: written(t, path), Immediate: true})
	t.Cleanup(func() { closeAndWait(s) })
	return s
}

func TestAFolderIsWatchedUntilItsLastSubscriptionCloses(t *testing.T) {
	var w Watcher
	dir := t.TempDir()
	other := watchWritten(t, &w, dir+"/other/c")
	a, b := watchWritten(t, &w, dir+"/sub/a"), watchWritten(t, &w, dir+"/sub/b")
	closeAndWait(a)
	written(t, dir+"/sub/b")
	expectReport(t, b, dir+"/sub/b")
	closeAndWait(b)
	if watched := w.notifier.events.WatchList(); len(watched) != 1 {
		t.Errorf("it still watches %q", watched)
	}
	closeAndWait(other)
	if w.notifier != nil {
		t.Error("the notifier is open with no subscription")
	}
}

func TestAnUnreadSubscriptionDelaysNoOther(t *testing.T) {
	var w Watcher
	dir := t.TempDir()
	unread, read := watchWritten(t, &w, dir+"/a"), watchWritten(t, &w, dir+"/b")
	for range 1000 {
		written(t, dir+"/a")
	}
	written(t, dir+"/b")
	expectReport(t, read, dir+"/b")
	expectReport(t, unread, dir+"/a")
}

func TestAWatchedFolderIsWatchedAgainAfterItsParentMoves(t *testing.T) {
	var w Watcher
	dir := t.TempDir()
	before := watchWritten(t, &w, dir+"/old/sub/a")
	must(t, os.Rename(dir+"/old", dir+"/new"))
	after := w.Watch(Target{Path: dir + "/new/sub/a", Immediate: true})
	defer closeAndWait(after)
	closeAndWait(before)
	written(t, dir+"/new/sub/a")
	expectReport(t, after, dir+"/new/sub/a")
}

func TestAFolderIsNotPolled(t *testing.T) {
	var w Watcher
	s := &Subscription{notifier: w.acquire(), folders: map[string]bool{}}
	defer w.release()
	defer s.unsubscribe()
	folder := &watchedFile{Target: Target{Path: t.TempDir()}}
	s.targets = append(s.targets, folder)
	s.watchFolders(folder)
	if folder.polled {
		t.Error("its . and .. pass for hard links, so an idle window would poll it")
	}
}

func TestAFolderThatNeedsTooManyDescriptorsIsPolled(t *testing.T) {
	var watcher Watcher
	folders := watcher.WatchFolders()
	defer folders.Close()
	folders.notifier.allowance = 4
	large, small := t.TempDir(), t.TempDir()
	for _, path := range []string{large + "/a", large + "/b", small + "/a"} {
		written(t, path)
	}
	folders.Add(small)
	if !folders.Add(small) || folders.Add(large) {
		t.Fatal("only the small folder fits, and it counts once")
	}
	file := watcher.Watch(Target{Path: large + "/a"})
	must(t, os.WriteFile(large+"/a", []byte("longer than it was"), 0o600))
	expectReport(t, file, large+"/a")
	closeAndWait(file)
	if folders.Remove(small); !folders.Add(large) {
		t.Error("a watch that has ended still counts")
	}
}
