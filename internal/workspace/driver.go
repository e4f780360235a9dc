package workspace

import (
	"context"
	"sync"
	"time"

	"quire/internal/app/guard"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/share/foldersync"
	"quire/internal/storage/filewatch"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
	"quire/internal/workspace/relaylink"
)

const (
	progressEvery = 100 * time.Millisecond
	trimEvery     = time.Hour
)

// A Driver does the effects of one document.
type Driver struct {
	workspace *Workspace
	deliver   func(document.Event)
	queue     queue
	conn      relaylink.Connection

	window     foldersync.Window // its name in a shared folder
	membership membership
	readOnly   bool
	watches    bool

	// Only the worker uses these, until it has stopped.
	store        *store.Store
	slot         slot                    // of a document with no file
	subscription *filewatch.Subscription // nil if the document is not watched
	trimmedAt    time.Time
	pin          textfile.Pin
	journalled   bool // its journal has been seen to exist

	ctx       context.Context // ends when closing starts
	cancel    context.CancelFunc
	saves     sync.WaitGroup
	trimming  sync.WaitGroup
	stopped   chan struct{} // closed when the worker has stopped
	closeOnce sync.Once
}

// Open opens a document. Nothing happens to it until Start.
func (w *Workspace) Open(request document.Request) (*Driver, document.Opening, error) {
	if w.Guard != nil {
		guard.Set(w.Guard) // for the goroutines of the connection, the relay and the watcher
	}
	d := &Driver{
		workspace: w, stopped: make(chan struct{}), queue: queue{wake: make(chan struct{}, 1)},
		window: foldersync.Window(random() | 1), readOnly: request.ReadOnly,
	}
	noJournal := ""
	switch {
	case request.Private:
	case w.StateDir == "":
		noJournal = "set XDG_STATE_HOME or HOME"
	case request.Path == "":
		if s, found := takeSlot(w.StateDir, request.Piped != nil); found {
			d.slot, request.Slot = s, s.lock.Path()
		} else {
			request.Private, noJournal = true, "cannot write in "+w.StateDir
		}
	}
	s, o, err := w.openStore(request)
	if err != nil {
		d.slot.release()
		return nil, o, err
	}
	if noJournal != "" && o.Problem == "" {
		o.Problem = "Typing is not safe from a crash until saved: " + noJournal
	}
	if o.Folder != "" && o.Problem == "" {
		o.Problem = Histories{w}.earlierUnsaved(o.Path)
	}
	d.store = s
	d.conn = relaylink.Connection{Host: w.host()}
	d.conn.SetLink(s.Link(), s.JournalFolder(), s.Origin())
	d.conn.Deliver = func(e session.Event) { d.deliver(document.Event{Relay: &e}) }
	d.conn.Moved = func(from, to record.Link) { d.queue.afterCommits(func() { d.report(d.store.Follow(from, to)) }) }
	d.ctx, d.cancel = context.WithCancel(context.Background())
	return d, o, nil
}

// Start begins the work. With watch, it also follows the file and other windows.
// Deliver is called from other goroutines. It may block, but must return once
// Close has been called.
func (d *Driver) Start(deliver func(document.Event), watch bool) {
	d.deliver, d.watches, d.conn.Watch = deliver, watch, watch
	d.workspace.add(d)
	if d.store.Member() != nil {
		d.holdFolder() // before the document dials
	} else {
		d.queue.add(d.holdFolder)
	}
	d.queue.add(d.noteFile)
	if watch {
		d.queue.afterCommits(d.watch)
	}
	d.queue.add(d.completeBase) // in case a crash left it partial
	d.workspace.spawn(d.work)
}

// Do starts an effect. It keeps those that need the network, and queues the rest
// for the store.
func (d *Driver) Do(effect document.Effect) {
	switch e := effect.(type) {
	case document.ToRelay:
		d.toRelay(e.Effect)
	case document.Share:
		d.queue.afterCommits(func() { d.report(d.share(e)) })
	case document.Commit:
		d.queue.addCommit(e)
	default:
		d.queue.afterCommits(func() { d.startInStore(effect) })
	}
}

// startInStore runs on the worker.
func (d *Driver) startInStore(effect document.Effect) {
	_, isLook := effect.(document.Look)
	_, isSave := effect.(document.Save)
	if isSave {
		d.followShared() // otherwise the save would bring the old name back
	}
	switch event, task := d.store.Start(effect); {
	case isSave: // Close waits for it
		d.saves.Go(func() { d.workspace.guard(func() { d.runTask(task, d.report) }) })
	case task != nil:
		d.workspace.spawn(func() { d.runTask(task, d.report) })
	case isLook:
		d.reportIfNews(event)
	default:
		d.report(event)
	}
}

// runTask does a task's slow part, and queues the rest for the worker.
func (d *Driver) runTask(task store.Task, report func(document.Event)) {
	task.Run(d.ctx, d.progress())
	d.queue.afterCommits(func() { report(task.Finish()) })
}

// progress returns a function that tells the document, now and then, how far a save is.
func (d *Driver) progress() func(written int64) {
	last := time.Now()
	return func(written int64) {
		if time.Since(last) > progressEvery {
			last = time.Now()
			d.deliver(document.Event{Save: &filesync.SaveNews{Outcome: filesync.Writing, Written: written}})
		}
	}
}

// Close finishes the saves and commits that were asked for, and stops. It may be
// called again, and then waits for the first call.
func (d *Driver) Close() { d.closeOnce.Do(func() { d.workspace.guard(d.close) }) }

func (d *Driver) close() {
	defer d.workspace.remove(d)
	d.cancel()
	d.queue.wait() // now every save has started
	d.saves.Wait()
	d.queue.afterCommits(func() { d.store.CompleteBase() }) // the file may change once nobody watches it
	d.queue.stop()
	<-d.stopped
	d.conn.Close()
	d.leaveFolder()
	d.noteFile()
	d.pin.Close()
	if d.subscription != nil {
		d.subscription.Close()
	}
	d.store.Close()
	d.slot.release()
	d.trimming.Wait()
}

func (d *Driver) commit(commits []document.Commit) {
	d.report(d.store.Commit(commits...))
	d.completeBase()
	d.trim()
}

// completeBase compresses a long first text in the background, and then journals it.
func (d *Driver) completeBase() {
	if task := d.store.StartCompleteBase(); task != nil && d.ctx.Err() == nil {
		d.workspace.spawn(func() { d.runTask(task, d.reportIfNews) })
	}
}

// trim keeps the state folder within its cap. It runs in the background while
// typing makes the folder grow. Closing stops it, so that nobody waits for it.
func (d *Driver) trim() {
	w := d.workspace
	if w.StateCap <= 0 || d.store.JournalFolder() == "" || time.Since(d.trimmedAt) < trimEvery {
		return
	}
	d.trimmedAt = time.Now()
	d.trimming.Go(func() {
		w.guard(func() { _ = journal.Trim(d.ctx, w.StateDir, w.StateCap) }) // the next window will try again
	})
}

// report delivers an event from the store. It runs on the worker.
func (d *Driver) report(e document.Event) {
	if e.Journal != nil && e.Journal.Loss != nil {
		d.slot.renew()
		d.conn.Relay.Stop() // its data was in the journal's folder; the connection starts it again
	}
	elsewhere := e.Reopened != nil || e.Moved != nil
	if elsewhere {
		d.conn.SetLink(d.store.Link(), d.store.JournalFolder(), d.store.Origin())
		d.holdFolder()
	}
	saved := e.Save != nil && e.Save.Outcome == filesync.Done
	if elsewhere || saved || e.Disk != nil || e.Imported != nil || !d.journalled && e.Journal != nil && e.Journal.Committed > 0 {
		d.noteFile()
	}
	if e.Disk != nil && e.Disk.Missing && d.watches {
		time.AfterFunc(moveDelay, func() { d.queue.add(d.followShared) })
	}
	d.deliver(e)
	grown := e.Reopened != nil && e.Reopened.Grown != nil // to watch anew would look at once, and never rest
	if elsewhere && !grown && d.subscription != nil {
		d.watch()
	}
}

// reportIfNews leaves out an event that only the document's own write has caused.
func (d *Driver) reportIfNews(e document.Event) {
	if e.IsNews() {
		d.report(e)
	}
}
