package textfile

import (
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"

	"quire/internal/app/guard"
	"quire/internal/document/record"
)

const (
	settleTime   = 50 * time.Millisecond
	refillTime   = time.Second
	restlessTime = 500 * time.Millisecond // after which a file that is never still is reported anyway
	pollEvery    = 500 * time.Millisecond
)

// Target is a file to watch. Neither it nor its folder need exist yet.
type Target struct {
	Path string
	// Prompt reports a change at once, as suits a journal, which is read
	// under a lock. Otherwise the file must first be still for a moment.
	Prompt bool
}

// Watcher reports changes to files on the real file system. A report is a hint
// to look: it may stand for many changes, or for one's own.
type Watcher struct {
	// C gives the Path of each Target that changed. Close closes it.
	C <-chan string

	notify  *fsnotify.Watcher // nil if the system has none to give
	targets []*watched
	stop    chan struct{}
	once    sync.Once
}

type watched struct {
	Target
	names  []string     // what events call it: its link, and where that leads
	polled bool         // events cannot be relied on
	stamp  record.Stamp // at the last look
	due    time.Time    // when to report it; zero if it has not changed
	since  time.Time    // when it first changed
}

// Watch reports changes made after it returns. It waits for the system's
// events, and polls only where there are none.
func Watch(targets ...Target) *Watcher {
	notify, _ := fsnotify.NewWatcher()
	return watch(notify, targets)
}

func watch(notify *fsnotify.Watcher, targets []Target) *Watcher {
	out := make(chan string)
	w := &Watcher{C: out, notify: notify, stop: make(chan struct{})}
	for _, target := range targets {
		t := &watched{Target: target}
		w.arm(t)
		t.moved()
		w.targets = append(w.targets, t)
	}
	guard.Go(func() { w.run(out) })
	return w
}

// Close stops watching. It does not wait.
func (w *Watcher) Close() { w.once.Do(func() { close(w.stop) }) }

// arm watches the nearest folders that exist above t's names.
func (w *Watcher) arm(t *watched) {
	resolved, err := OS{}.Resolve(t.Path)
	linkDir, linkErr := OS{}.Resolve(filepath.Dir(t.Path))
	if t.polled = w.notify == nil || err != nil || linkErr != nil; t.polled {
		return
	}
	t.names = slices.Compact([]string{resolved, filepath.Join(linkDir, filepath.Base(t.Path))})
	for _, name := range t.names {
		// A folder may come or go while its watch is being set.
		for dir := ""; dir != nearestFolder(name); {
			dir = nearestFolder(name)
			t.polled = w.notify.Add(dir) != nil || remote(dir) || t.polled
		}
	}
	// A write through another hard link raises no event in this folder.
	if info, err := (OS{}).Stat(resolved); err == nil && info.Links > 1 {
		t.polled = true
	}
}

func nearestFolder(path string) string {
	for {
		dir := filepath.Dir(path)
		if info, err := (OS{}).Stat(dir); dir == path || err == nil && info.Mode.IsDir() {
			return dir
		}
		path = dir
	}
}

// moved looks at the file, and says whether it differs from the last look.
func (t *watched) moved() bool {
	before := t.stamp
	t.stamp, _ = StampOf(OS{}, t.Path)
	return t.stamp != before
}

func (t *watched) changed() {
	now := time.Now()
	if t.due.IsZero() {
		t.since = now
	}
	if t.due = now.Add(t.stillFor()); t.stamp.Size > 0 && now.Sub(t.since) > restlessTime {
		t.due = now
	}
}

// stillFor returns how long the file must stay as it is. An empty one is most
// likely being rewritten in place, and a busy disk can hold up its new bytes.
func (t *watched) stillFor() time.Duration {
	switch {
	case t.Prompt:
		return 0
	case t.stamp.Size == 0 && t.stamp != record.Stamp{}:
		return refillTime
	}
	return settleTime
}

func (w *Watcher) run(out chan<- string) {
	var events <-chan fsnotify.Event
	var failures <-chan error
	if w.notify != nil {
		events, failures = w.notify.Events, w.notify.Errors
		defer func() { _ = w.notify.Close() }()
	}
	defer close(out)
	var poll <-chan time.Time
	for {
		if poll == nil && slices.ContainsFunc(w.targets, func(t *watched) bool { return t.polled }) {
			poll = time.After(pollEvery)
		}
		var send chan<- string
		var wake <-chan time.Time
		next := w.soonest()
		if wait := time.Until(next.due); wait > 0 {
			wake = time.After(wait)
		} else if !next.due.IsZero() {
			send = out
		}
		select {
		case <-w.stop:
			return
		case send <- next.Path:
			next.due = time.Time{}
		case <-wake:
			if next.moved() { // it is not still
				next.changed()
			}
		case event := <-events:
			w.handle(event)
		case err := <-failures:
			w.look(func(*watched) bool { return err != nil }) // events were lost
		case <-poll:
			poll = nil
			w.look(func(t *watched) bool { return t.polled })
		}
	}
}

// soonest returns the target to report next, or else one that is never due.
func (w *Watcher) soonest() *watched {
	next := &watched{}
	for _, t := range w.targets {
		if !t.due.IsZero() && (next.due.IsZero() || t.due.Before(next.due)) {
			next = t
		}
	}
	return next
}

// look sets the watches of the chosen targets afresh, and compares their stamps.
func (w *Watcher) look(chosen func(*watched) bool) {
	for _, t := range w.targets {
		if !chosen(t) {
			continue
		}
		if w.arm(t); t.moved() {
			t.changed()
		}
	}
}

func (w *Watcher) handle(event fsnotify.Event) {
	name := filepath.Clean(event.Name)
	for _, t := range w.targets {
		// Not left to the stamp: two writes in one tick of the clock share it.
		if slices.Contains(t.names, name) {
			t.moved()
			t.changed()
		}
	}
	if !event.Has(fsnotify.Write) {
		w.look(func(t *watched) bool {
			return slices.ContainsFunc(t.names, func(path string) bool { return within(path, name) })
		})
	}
}

// within says whether path is dir, or is under it.
func within(path, dir string) bool {
	rel, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(rel)
}
