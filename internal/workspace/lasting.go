package workspace

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/foldersync"
	"quire/internal/share/home"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

// startDelay lets the first paint come before a folder's journal is read.
const startDelay = 30 * time.Millisecond

// A lastingFolder is a shared folder that runs in the background, for as long as this
// process has it, or a file in it, open.
type lastingFolder struct {
	*FolderDriver
	users   int // guarded by the workspace's mutex
	stop    context.CancelFunc
	stopped chan struct{}
}

// hold starts the shared folder that has a home, unless it is running.
func (w *Workspace) hold(h home.Home) *lastingFolder {
	w.mu.Lock()
	defer w.mu.Unlock()
	f := w.folders[h.Dir]
	if f == nil {
		ctx, stop := context.WithCancel(context.Background())
		f = &lastingFolder{FolderDriver: w.newFolderDriver(h, w.openTable(h.Dir)), stop: stop, stopped: make(chan struct{})}
		if w.folders == nil {
			w.folders = map[journal.Folder]*lastingFolder{}
		}
		w.folders[h.Dir] = f
		w.running.Go(func() { w.guard(func() { f.run(ctx) }) })
	}
	f.users++
	return f
}

// release stops a folder after its last user.
func (w *Workspace) release(f *lastingFolder) {
	if f == nil {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	f.users--
	if f.users == 0 {
		delete(w.folders, f.home.Dir)
		f.stop()
	}
}

func (f *lastingFolder) run(ctx context.Context) {
	defer close(f.stopped)
	w, news := f.workspace, report.News{}
	f.Tell = func(n record.Notice) { news.Notices = append(news.Notices, n) }
	f.Transfer = func(t report.Transfer) {
		if t.Incoming && t.Verb != report.Changed && len(news.Transfers) < maxTransfers {
			news.Transfers = append(news.Transfers, t)
		}
	}
	time.Sleep(startDelay)
	if err := f.open(true); err != nil {
		status := report.Status{Root: f.home.Root, State: participant.Stopped, Reason: err.Error()}
		callIfSet(w.OnFolder, report.News{Status: status, Notices: []record.Notice{{Text: "The folder is not being synced: " + err.Error(), Problem: true}}})
		return
	}
	defer f.Close()
	placed := f.Progress().Commits
	_ = f.Until(ctx, func() (bool, error) { // it ends only with the context
		if status := f.Status(); !status.Equal(news.Status) || len(news.Notices)+len(news.Transfers) > 0 {
			news.Status = status
			callIfSet(w.OnFolder, news)
			news = report.News{Status: status}
		}
		if now := f.Progress().Commits; now != placed { // an open file may have become a member
			placed = now
			w.Recheck()
		}
		return false, nil
	})
	f.shutDown()
}

// maxTransfers is how many are told at once. An editor shows only the first few.
const maxTransfers = 20

// OpenFolder keeps the shared folder that a path is or is in up to date, until Close. It
// returns its root, or "" if there is none.
func (w *Workspace) OpenFolder(path string) string {
	resolved, err := textfile.OS{}.Resolve(path)
	h, shared, _ := w.homes().Shared(resolved) // a journal that cannot be read is reported by quire sync
	if err != nil || !shared {
		return ""
	}
	f := w.hold(h)
	w.mu.Lock()
	w.held = append(w.held, f)
	w.mu.Unlock()
	w.Recheck()
	return h.Root
}

// InFolder runs an action on the open shared folder with a root, and returns its result.
func (w *Workspace) InFolder(root string, action func(*foldersync.Folder) error) error {
	h, shared, err := w.homes().Shared(root)
	if !shared {
		return cmp.Or(err, ErrNotShared)
	}
	f, result := w.hold(h), make(chan error, 1)
	defer w.release(f)
	f.post(func() { result <- action(f.Folder) })
	select {
	case err := <-result:
		return err
	case <-f.stopped:
		return errors.New("the folder is not being synced")
	}
}

// Focus says that a document is on screen, or with nil, that none is.
func (w *Workspace) Focus(d *Driver) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.focus = 0
	if d != nil {
		w.focus = d.window
	}
	focus := w.focus
	for _, f := range w.folders {
		f.post(func() { f.Windows().Focus(focus) })
	}
}

// A membership is a document's part in the shared folder that its file is in. It is safe for concurrent use.
type membership struct {
	mu     sync.Mutex
	folder *lastingFolder // nil outside one
	file   tree.ID
	member bool // the folder has the file; otherwise it is only kept running
}

// holdFolder keeps the folder that the document's file is in running. It runs on the worker, or before that starts.
func (d *Driver) holdFolder() {
	w, m, path := d.workspace, &d.membership, d.store.Path()
	member, isMember := d.store.Member().(*catalog.Member)
	var h home.Home
	inside := isMember
	if isMember {
		h = home.Home{Dir: member.Home, Root: member.Root()}
	} else if d.watches && path != "" && d.store.JournalFolder() != "" && d.store.Link().URL == "" {
		h, inside, _ = w.homes().Shared(path) // a journal that cannot be read is reported by quire sync
		name, _ := folder.Relative(h.Root, path)
		inside = inside && tree.CheckPath(name) == nil // a commit message in .git needs no folder
	}
	var now *lastingFolder
	if inside {
		now = w.hold(h)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.member && (now != m.folder || !isMember || member.ID != m.file) {
		d.toFolder(participant.HangUp{})
	}
	w.release(m.folder)
	m.folder, m.member = now, isMember
	if isMember {
		m.file = member.ID
	}
}

// toFolder gives the folder an effect of its member. The membership's mutex is held.
func (d *Driver) toFolder(effect participant.Effect) {
	f, file, w := d.membership.folder, d.membership.file, d.workspace
	f.post(func() {
		f.windows[d.window] = d.fromFolder
		f.Windows().Do(d.window, file, !d.readOnly, effect)
		switch effect.(type) {
		case participant.HangUp:
			delete(f.windows, d.window)
		case participant.Dial:
			w.mu.Lock()
			f.Windows().Focus(w.focus)
			w.mu.Unlock()
		}
	})
}

// fromFolder passes an event on through the worker, so that the folder never waits for the editor.
func (d *Driver) fromFolder(e document.Event) {
	d.queue.add(func() {
		if e.Relayed != nil { // what the relay holds may be in the journal, and not come again
			d.poll()
		}
		d.deliver(e)
	})
}

func (d *Driver) toRelay(effect participant.Effect) {
	m := &d.membership
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.member {
		d.toFolder(effect)
	}
	if !m.member || effect == participant.Effect(participant.HangUp{}) {
		d.conn.Do(effect)
	}
}

func (d *Driver) leaveFolder() {
	m := &d.membership
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.member {
		d.toFolder(participant.HangUp{})
	} else if path := d.store.Path(); m.folder != nil { // the event of its last save may not have come yet
		f := m.folder
		f.post(func() { f.Changed(path) })
	}
	d.workspace.release(m.folder)
	m.folder, m.member = nil, false
}
