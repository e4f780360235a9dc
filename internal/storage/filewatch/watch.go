// Package filewatch reports changes to files and folders on the real disk.
//
// A Watcher's state is one source of the system's events, and who wants which. A report
// is only a hint to look. None is lost: where the system gives no events, a Subscription
// polls, and a FolderWatch says so. No reader, however slow, delays another.
package filewatch

import (
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"quire/internal/app/guard"
	"quire/internal/document/record"
	"quire/internal/storage/textfile"
)

const (
	debounceTime = 50 * time.Millisecond  // how long a file must stay unchanged before it is reported
	refillTime   = time.Second            // the same, for an empty file
	maxDebounce  = 500 * time.Millisecond // after this, a file that keeps changing is reported anyway
	pollEvery    = 500 * time.Millisecond
)

// Target is a file to watch. Neither it nor its folder need exist yet.
type Target struct {
	Path string
	// Immediate reports a change at once. That suits a journal, which is read
	// under a lock. Otherwise the file must first stay unchanged for a moment.
	Immediate bool
}

// A Watcher reports changes to files on the real file system. All of its
// subscriptions share one source of events: on Linux, one inotify instance. The
// first subscription opens that, and the last one closes it.
//
// The zero value is ready to use. It is safe for concurrent use.
type Watcher struct {
	mu       sync.Mutex
	notifier *notifier // nil while it has no users
	users    int
}

// Watch reports changes made after it returns. It waits for the system's
// events, and polls only where there are none.
func (w *Watcher) Watch(targets ...Target) *Subscription {
	n := w.acquire()
	if n == nil {
		return subscribe(nil, func() {}, targets)
	}
	return subscribe(n, w.release, targets)
}

// acquire returns nil if the system cannot give events.
func (w *Watcher) acquire() *notifier {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.notifier == nil {
		w.notifier = newNotifier()
	}
	if w.notifier != nil {
		w.users++
	}
	return w.notifier
}

func (w *Watcher) release() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.users--
	if w.users == 0 {
		w.notifier.close()
		w.notifier = nil
	}
}

// A Subscription reports changes to some files. It checks them on a goroutine of
// its own, so a slow reader or a slow disk delays no other subscription.
type Subscription struct {
	// C gives the Path of each Target that changed. A report is only a hint to
	// look at the file: it may stand for many changes, or for the reader's own.
	// C is closed soon after Close.
	C <-chan string

	notifier *notifier // nil if all targets are polled
	targets  []*watchedFile
	folders  map[string]bool // those that the notifier watches for it
	wake     chan struct{}   // the notifier has set a flag of a target
	stop     chan struct{}
	once     sync.Once
}

type watchedFile struct {
	Target
	wake chan<- struct{}

	// The notifier sets these flags. So events that wait take no more memory.
	touched atomic.Bool // an event named the file
	rewatch atomic.Bool // the file, or a folder above it, may have been created, moved or deleted

	names  []string     // its path, and where that leads; guarded by the notifier's mutex
	polled bool         // events cannot be relied on
	stamp  record.Stamp // at the last check
	due    time.Time    // when to report it; zero if it has not changed
	since  time.Time    // when it first changed
}

func subscribe(n *notifier, release func(), targets []Target) *Subscription {
	out := make(chan string)
	s := &Subscription{C: out, notifier: n, folders: map[string]bool{}, wake: make(chan struct{}, 1), stop: make(chan struct{})}
	for _, target := range targets {
		t := &watchedFile{Target: target, wake: s.wake}
		s.watchFolders(t)
		t.updateStamp()
		s.targets = append(s.targets, t)
	}
	guard.Go(func() {
		defer close(out)
		defer release()
		defer s.unsubscribe()
		s.run(out)
	})
	return s
}

// Close ends the subscription. It does not wait.
func (s *Subscription) Close() { s.once.Do(func() { close(s.stop) }) }

func (s *Subscription) unsubscribe() {
	if s.notifier == nil {
		return
	}
	for _, t := range s.targets {
		s.notifier.setNames(t, nil)
	}
	for dir := range s.folders {
		s.notifier.releaseFolder(dir)
	}
}

// watchFolders watches the nearest existing folder above each of t's names, and
// decides whether t must be polled.
func (s *Subscription) watchFolders(t *watchedFile) {
	resolved, err := textfile.OS{}.Resolve(t.Path)
	linkDir, linkErr := textfile.OS{}.Resolve(filepath.Dir(t.Path))
	t.polled = s.notifier == nil || err != nil || linkErr != nil
	if t.polled {
		return
	}
	names := slices.Compact([]string{resolved, filepath.Join(linkDir, filepath.Base(t.Path))})
	s.notifier.setNames(t, names)
	for _, name := range names {
		// A folder may be created or deleted while its watch is being added.
		for dir := ""; dir != nearestFolder(name); {
			dir = nearestFolder(name)
			if !s.folders[dir] {
				s.folders[dir] = true
				s.notifier.retainFolder(dir)
			}
			t.polled = !s.notifier.watchFolder(dir) || textfile.Remote(dir) || t.polled
		}
	}
	// A write through another hard link causes no event in this folder. A folder's links are only its . and ..
	if info, err := (textfile.OS{}).Stat(resolved); err == nil && info.Links > 1 && !info.Mode.IsDir() {
		t.polled = true
	}
}

func nearestFolder(path string) string {
	for {
		dir := filepath.Dir(path)
		if info, err := (textfile.OS{}).Stat(dir); dir == path || err == nil && info.Mode.IsDir() {
			return dir
		}
		path = dir
	}
}

// updateStamp reads the file's stamp, and reports whether it has changed.
func (t *watchedFile) updateStamp() bool {
	before := t.stamp
	t.stamp, _ = textfile.StampOf(textfile.OS{}, t.Path)
	return t.stamp != before
}

// schedule sets when to report a change that has just been seen.
func (t *watchedFile) schedule() {
	now := time.Now()
	if t.due.IsZero() {
		t.since = now
	}
	t.due = now.Add(t.debounce())
	if t.stamp.Size > 0 && now.Sub(t.since) > maxDebounce {
		t.due = now
	}
}

// debounce returns how long the file must stay unchanged. An empty file is most
// likely being rewritten in place, and a busy disk can delay its new bytes.
func (t *watchedFile) debounce() time.Duration {
	switch {
	case t.Immediate:
		return 0
	case t.stamp.Size == 0 && t.stamp != record.Stamp{}:
		return refillTime
	}
	return debounceTime
}

// run sets a timer only while a report is due or a target is polled.
func (s *Subscription) run(out chan<- string) {
	var poll <-chan time.Time
	for {
		if poll == nil && slices.ContainsFunc(s.targets, func(t *watchedFile) bool { return t.polled }) {
			poll = time.After(pollEvery)
		}
		var send chan<- string
		var due <-chan time.Time
		next := s.nextDue()
		if wait := time.Until(next.due); wait > 0 {
			due = time.After(wait)
		} else if !next.due.IsZero() {
			send = out
		}
		select {
		case <-s.stop:
			return
		case send <- next.Path:
			next.due = time.Time{}
		case <-due:
			if next.updateStamp() { // it is still changing
				next.schedule()
			}
		case <-s.wake:
			s.takeEvents()
		case <-poll:
			poll = nil
			for _, t := range s.targets {
				if t.polled {
					s.recheck(t)
				}
			}
		}
	}
}

// nextDue returns the target to report next, or else one that is never due.
func (s *Subscription) nextDue() *watchedFile {
	next := &watchedFile{}
	for _, t := range s.targets {
		if !t.due.IsZero() && (next.due.IsZero() || t.due.Before(next.due)) {
			next = t
		}
	}
	return next
}

func (s *Subscription) takeEvents() {
	for _, t := range s.targets {
		// An event counts even if the stamp is the same: two writes in one tick
		// of the clock have one stamp.
		if t.touched.Swap(false) {
			t.updateStamp()
			t.schedule()
		}
		if t.rewatch.Swap(false) {
			s.recheck(t)
		}
	}
}

// recheck adds a target's watches again, and compares its stamp.
func (s *Subscription) recheck(t *watchedFile) {
	s.watchFolders(t)
	if t.updateStamp() {
		t.schedule()
	}
}
