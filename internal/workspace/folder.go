package workspace

import (
	"context"
	"path/filepath"
	"slices"
	"time"

	"quire/internal/app/config"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/review/remark"
	"quire/internal/share/foldersync"
	"quire/internal/share/home"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/share/tree/fold"
	"quire/internal/storage/filewatch"
	"quire/internal/storage/folder"
	"quire/internal/storage/identity"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/internal/workspace/relaylink"
	"quire/internal/workspace/syncer"
)

// pollFolderEvery is how often a folder that gives no events is listed.
const pollFolderEvery = 2 * time.Second

// FolderHooks are told what a shared folder does. Each may be nil.
type FolderHooks struct {
	Tell     func(record.Notice)
	Transfer func(report.Transfer)
}

// A FolderDriver runs a shared folder on the real machine. One goroutine calls its
// methods, and others reach the folder through post.
type FolderDriver struct {
	*foldersync.Folder
	FolderHooks
	workspace *Workspace
	home      home.Home
	table     journal.Table
	conn      relaylink.Connection

	calls  queue
	events chan session.Event
	closed chan struct{}

	// These are set only if it watches.
	watch      *filewatch.FolderWatch
	journalLog *filewatch.Subscription
	pin        textfile.Pin
	polling    bool
	windows    map[foldersync.Window]func(document.Event)

	outages syncer.Outages
	flushes int
}

func (w *Workspace) folderEnv() foldersync.Env {
	var lone map[journal.Folder]bool // read once, so that a new file costs no look at the disk
	return foldersync.Env{
		Disk: home.Disk, Git: home.Git, Author: w.author(), Random: random, Now: time.Now, Tables: w.openTable, Device: w.deviceTag,
		Relay: func(participant.Effect) {}, Tell: func(record.Notice) {}, Transfer: func(report.Transfer) {},
		Withheld: func(path string) folder.Reason {
			if folded := fold.Path(filepath.ToSlash(path)); slices.ContainsFunc(w.ownFolders(), func(dir string) bool { return tree.Within(folded, dir) }) {
				return folder.QuireOwn
			}
			if lone == nil {
				lone = map[journal.Folder]bool{}
				for _, f := range journal.Folders(w.StateDir) {
					lone[f] = true
				}
			}
			if own := journal.FolderOf(w.StateDir, path); len(lone) > 0 && lone[own] && w.linkIn(own).URL != "" {
				return folder.SharedAlone
			}
			return ""
		},
	}
}

// ownFolders returns those of Quire's state and settings, which no peer may read or write.
// They are folded, since on a disk that ignores case a peer could make one under any spelling.
func (w *Workspace) ownFolders() []string {
	w.ownOnce.Do(func() {
		for _, dir := range []string{w.StateDir, filepath.Dir(config.Path())} {
			if resolved, err := (textfile.OS{}).Resolve(dir); err == nil && filepath.IsAbs(dir) {
				w.own = append(w.own, fold.Path(filepath.ToSlash(resolved)))
			}
		}
	})
	return w.own
}

// linkIn returns the link in a single file's journal, or the zero one.
func (w *Workspace) linkIn(own journal.Folder) (link record.Link) {
	j := w.openJournal(own)
	defer j.Close()
	_ = j.View(func(tx *journal.Tx) error { // one that cannot be read shares nothing
		records, err := tx.Newest(record.LinkKind)
		link, _ = record.LinkIn(records)
		return err
	})
	return link
}

// newFolderDriver returns one that does nothing until open.
func (w *Workspace) newFolderDriver(h home.Home, table journal.Table) *FolderDriver {
	d := &FolderDriver{
		workspace: w, home: h, table: table, calls: queue{wake: make(chan struct{}, 1)},
		events: make(chan session.Event), closed: make(chan struct{}), windows: map[foldersync.Window]func(document.Event){},
		outages: syncer.Outages{Since: time.Now()},
	}
	d.conn = relaylink.Connection{Host: w.host(), Deliver: d.hear, Moved: func(from, to record.Link) {
		own := w.moves.Has(from)
		d.post(func() {
			if d.Relink(from, to) == nil && !own { // if this fails, the next opening reads the closing record again
				callIfSet(d.Tell, record.Notice{Text: "The share has moved to a new link, which this machine now uses."})
			}
		})
	}}
	d.conn.Reviewed = func(records []*remark.Record) { d.post(func() { d.Reviewed(records) }) }
	return d
}

func (d *FolderDriver) hear(e session.Event) {
	select {
	case d.events <- e:
	case <-d.closed:
	}
}

// post has work run on the driver's goroutine. It never blocks.
func (d *FolderDriver) post(work func()) { d.calls.add(work) }

// open reads the journal and dials. With watch, the folder is followed until Close.
func (d *FolderDriver) open(watch bool) (err error) {
	env := d.workspace.folderEnv()
	env.Table, env.Home = d.table, d.home.Dir
	env.Relay = func(e participant.Effect) {
		if _, dials := e.(participant.Dial); dials {
			d.post(func() { // by then Folder is set
				d.conn.SetLink(d.Link(), d.home.Dir, "")
				d.conn.Do(e)
			})
			return
		}
		d.conn.Do(e)
	}
	env.Deliver = func(to foldersync.Window, e document.Event) { d.windows[to](e) }
	env.Tell = func(n record.Notice) { callIfSet(d.Tell, n) }
	env.Transfer = func(t report.Transfer) { callIfSet(d.Transfer, t) }
	if watch {
		d.conn.Watch = true
		env.Watch = d.watchFolder
		d.watch, d.pin = d.workspace.watcher.WatchFolders(), textfile.NewPin(d.home.Root)
		d.journalLog = d.workspace.watcher.Watch(filewatch.Target{Path: d.home.Dir.WatchPath(), Immediate: true})
	}
	d.Folder, err = foldersync.Open(env)
	if err != nil {
		d.Close()
	}
	return err
}

func callIfSet[T any](hook func(T), value T) {
	if hook != nil {
		hook(value)
	}
}

func (d *FolderDriver) watchFolder(dir string, on bool) {
	if !on {
		d.watch.Remove(dir)
		return
	}
	if root := d.Settings().Root; dir == root { // for a switch of branch
		if git := folder.FindRepository(root).Dir(); git != "" {
			d.watch.Add(git)
		}
	}
	if !d.watch.Add(dir) && !d.polling && textfile.Exists(dir) {
		d.polling = true
		callIfSet(d.Tell, record.Notice{Text: "The system gives no events for " + dir + ", perhaps because it has no watches left. " +
			"The folder is checked every few seconds instead."})
	}
}

// Until runs the folder until done says so or fails, or the context ends.
func (d *FolderDriver) Until(ctx context.Context, done func() (bool, error)) error {
	var changes <-chan struct{}
	var written <-chan string
	var poll <-chan time.Time
	if d.watch != nil {
		changes, written = d.watch.C, d.journalLog.C
	}
	for {
		for _, call := range d.calls.take() {
			call.run()
		}
		d.Advance()
		d.followMove()
		if finished, err := done(); finished || err != nil {
			return err
		}
		var due <-chan time.Time
		if at := d.Deadline(); !at.IsZero() {
			due = time.After(time.Until(at))
		}
		if d.polling && poll == nil {
			poll = time.After(pollFolderEvery)
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case e := <-d.events:
			d.observe(e)
			d.Handle(e)
		case <-changes:
			for _, path := range d.watch.Take() {
				d.Changed(path)
			}
		case <-poll:
			poll = nil
			d.Changed(d.Settings().Root)
		case <-written:
			d.Poll()
			d.conn.Relay.StopIfFolderChanged()
		case <-d.calls.wake:
		case <-due:
		}
	}
}

func (d *FolderDriver) observe(e session.Event) {
	switch e.Kind {
	case session.Offline:
		d.outages.Count++
	case session.Flushed:
		d.flushes++
	}
}

// followMove keeps the home's note of its root right, after a move of the folder or a loss of the state folder.
func (d *FolderDriver) followMove() {
	if d.watch == nil || !d.Deadline().IsZero() && d.Status().Pause.Kind != report.FolderGone {
		return
	}
	root := d.Settings().Root
	if !textfile.Exists(root) { // asked first, since on some systems the pin lists a folder
		if moved := d.pin.Path(); identity.IsPlaceToFollow(moved) && d.SetRoot(moved) == nil {
			callIfSet(d.Tell, record.Notice{Text: "The folder was moved to " + moved + "."})
			root = moved
		}
	}
	if (!d.home.Noted() || root != d.home.Root) && d.home.Write(root) == nil {
		d.home.Root = root
	}
}

// Close journals what is left, and stops.
func (d *FolderDriver) Close() {
	close(d.closed)
	if d.Folder != nil {
		_ = d.Folder.Close() // what is not journalled is read again from the relay
	}
	d.conn.Close()
	if d.watch != nil {
		d.watch.Close()
		d.journalLog.Close()
		d.pin.Close()
	}
	_ = d.table.Close() // closing writes nothing
}
