package workspace

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"quire/internal/document"
)

func countInotifyInstances(t *testing.T) (n int) {
	descriptors, err := filepath.Glob("/proc/self/fd/*")
	must(t, err)
	for _, fd := range descriptors {
		if target, _ := os.Readlink(fd); target == "anon_inode:inotify" {
			n++
		}
	}
	return n
}

// awaitNoInotify waits, because a watcher closes in the background.
func awaitNoInotify(t *testing.T) {
	for ctx := testContext(t); countInotifyInstances(t) > 0; time.Sleep(time.Millisecond) {
		must(t, ctx.Err())
	}
}

// openSibling creates and opens a file in the fixture's folder. It returns when
// the file is watched.
func (d *fixture) openSibling(name string) *window {
	path := filepath.Join(filepath.Dir(d.path), name)
	must(d.t, os.WriteFile(path, []byte("old\n"), 0o600))
	w := d.request(document.Request{Path: path}, true)
	w.driver.queue.wait()
	return w
}

// expectOwnChange writes a window's file, and waits for the window to show it.
func (w *window) expectOwnChange() {
	text := w.Text().String() + w.Name() + "\n"
	must(w.t, os.WriteFile(w.Path(), []byte(text), 0o600))
	w.awaitText(text)
}

func TestManyDocumentsShareOneInotifyInstance(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux has inotify")
	}
	awaitNoInotify(t)
	d := newFixture(t, "")
	d.request(document.Request{Path: d.path}, false).driver.queue.wait()
	if n := countInotifyInstances(t); n != 0 {
		t.Errorf("%d inotify instances before anything is watched", n)
	}
	windows := make([]*window, 300)
	for i := range windows {
		windows[i] = d.openSibling(fmt.Sprintf("%d.txt", i))
	}
	for _, w := range windows {
		must(t, os.WriteFile(w.Path(), []byte("old\n"+w.Name()+"\n"), 0o600))
	}
	for _, w := range windows {
		w.awaitText("old\n" + w.Name() + "\n")
	}
	if n := countInotifyInstances(t); n != 1 {
		t.Errorf("%d inotify instances, want 1", n)
	}
	for _, w := range windows {
		w.close()
	}
	awaitNoInotify(t)
}

func TestClosingADocumentLeavesItsFolderWatched(t *testing.T) {
	d := newFixture(t, "")
	closed, open := d.openSibling("closed.txt"), d.openSibling("open.txt")
	closed.close()
	for range closed.driver.subscription.C { // until its watches are released
	}
	open.expectOwnChange()
}

func TestAStuckDocumentDelaysNoOther(t *testing.T) {
	d := newFixture(t, "")
	stuck, other := d.openSibling("stuck.txt"), d.openSibling("other.txt")
	release := make(chan struct{})
	defer close(release)
	stuck.driver.queue.add(func() { <-release })
	for range 3 {
		must(t, os.WriteFile(stuck.Path(), []byte("new\n"), 0o600))
		other.expectOwnChange()
	}
}

func TestCloseFinishesEveryDocument(t *testing.T) {
	d := newFixture(t, "")
	windows := []*window{d.openSibling("b.txt"), d.openSibling("c.txt")}
	for _, w := range windows {
		w.insert("new ")
		w.Save("")
		w.flush()
		go func() {
			for { // deliver must not block while the workspace closes
				select {
				case <-w.events:
				case <-w.closed:
					return
				}
			}
		}()
	}
	d.workspace.Close()
	for _, w := range windows {
		if data, _ := os.ReadFile(w.Path()); string(data) != "new old\n" {
			t.Errorf("%s holds %q", w.Name(), data)
		}
	}
	if n := len(d.workspace.drivers); n > 0 {
		t.Errorf("%d documents are still open", n)
	}
}
