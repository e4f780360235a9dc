// Package foldersync keeps a shared folder, its journal and its relay in step. It starts
// no goroutine, and reaches the disk, the clock and the network only through its Env, so
// the same code runs in the editor, in quire sync and in a simulation.
//
// Its state is in four parts:
//
//   - index: the journal's files, in memory. No text is among them.
//   - uplink: what the relay holds, and what it has sent that is not yet journalled.
//   - mirror: what differs between the journal and the disk, and is still to be done.
//   - windows: this process's open documents, and who else is here.
//
// Work is done in passes, each under the journal's lock and each short. Any number of
// processes may do them, since a pass first reads what the others have done.
//
// The invariants are:
//
//   - What the relay sent is journalled before it reaches the disk, and the disk is
//     synced before the journal says so. A crash in between leaves a disk that is ahead,
//     which the next pass recognizes.
//   - A file is replaced or removed only if the journal has what it holds.
//   - Whatever the journal has and the relay lacks is sent, and nothing else is.
//   - A path that this user excludes is neither read into the share nor written.
package foldersync

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/undo"
)

const (
	retryAfter  = 2 * time.Second
	gatherFor   = 300 * time.Millisecond // changes from peers, before a pass writes them
	restAfter   = 2 * time.Second        // of quiet, before the relay's position is stored
	betweenPass = 3 * time.Millisecond   // lets other processes have the lock
)

// Env is all that a Folder uses of the outside world. Its functions must not call the Folder.
type Env struct {
	Table journal.Table
	Home  journal.Folder // where that is
	// Tables and Device are for the threads of its documents, as in [store.Env].
	Tables func(journal.Folder) journal.Table
	Device func() uint64

	Disk func(root string) textfile.TreeFS
	Git  func(root string) folder.Git
	// Withheld, if set, returns why an absolute path is never shared, whatever the rules say.
	Withheld func(path string) folder.Reason
	// Watch, if set, is told of each folder before it is listed, and when one has gone. The
	// Folder then lasts, and expects calls of Changed. Otherwise it looks at the disk once.
	Watch func(dir string, on bool)

	Author undo.Author
	Random func() uint64
	Now    func() time.Time

	Relay    func(participant.Effect) // Dial means the Folder's present Link
	Deliver  func(Window, document.Event)
	Tell     func(record.Notice)
	Transfer func(report.Transfer)
}

func (env *Env) tell(problem bool, format string, args ...any) {
	env.Tell(record.Notice{Text: fmt.Sprintf(format, args...), Problem: problem})
}

// A Folder is one process's part in a shared folder. It is not safe for concurrent use.
type Folder struct {
	env     *Env
	index   *index
	uplink  *uplink
	mirror  *mirror // nil if the journal belongs to no folder on disk
	windows *Windows

	passAt, restAt time.Time
	written        int   // changes that have come to the disk
	failure        error // of the last pass
}

// Open reads a folder's journal, and dials its relay if it has a link. A journal with
// no Root only downloads.
func Open(env Env) (*Folder, error) {
	f := &Folder{env: &env, index: newIndex(&env)}
	transfer := env.Transfer
	env.Transfer = func(t report.Transfer) {
		if t.Incoming {
			f.written++
		}
		transfer(t)
	}
	f.windows = newWindows(f.env, f.index)
	f.uplink = newUplink(f.env, f.index, f.windows)
	f.windows.uplink = f.uplink
	f.index.changed, f.index.beforeCommit = f.changed, f.beforeCommit
	if err := f.transact(false, func() {}); err != nil {
		return nil, err
	}
	return f, nil
}

// changed is told of each file that is not as it was.
func (f *Folder) changed(file *catalog.File, reshaped bool) {
	f.uplink.review(file)
	if f.mirror != nil {
		f.mirror.review(file, reshaped)
	}
}

// transact runs work on an index that is up to date, and commits what it did.
func (f *Folder) transact(write bool, work func()) error {
	err := f.index.transact(write, func() {
		f.followSettings()
		work()
	})
	if err != nil && f.mirror != nil {
		f.mirror.close()
		f.mirror = nil // what it remembers may not have been committed
	}
	return err
}

func (f *Folder) beforeCommit() {
	if f.mirror != nil {
		f.mirror.rules.distrustPeers()
		f.index.check(f.mirror.dir.Sync())
	}
}

// followSettings starts whatever the settings call for, which another process may have changed.
func (f *Folder) followSettings() {
	x := f.index
	if root := x.settings.Root; root != "" && (f.mirror == nil || f.mirror.dir.Root != root || x.reloaded) {
		if f.mirror != nil {
			f.mirror.close()
		}
		f.mirror = newMirror(f.env, x, f.windows)
		f.schedule(0)
	}
	f.uplink.follow(x.settings.Link, x.rewound)
	x.reloaded, x.rewound = false, false
}

func (f *Folder) schedule(after time.Duration) {
	f.passAt = deadline.Soonest(f.passAt, f.env.Now().Add(after))
}

// Link returns where the folder is shared. It is zero once it is not.
func (f *Folder) Link() record.Link { return f.uplink.link }

// Settings returns the journal's settings, as of the last pass.
func (f *Folder) Settings() catalog.Settings { return f.index.settings }

// Windows returns the way in for this process's open documents.
func (f *Folder) Windows() *Windows { return f.windows }

// Handle takes in an event of the connection. If the share has moved, call Relink in place of giving it Ended.
func (f *Folder) Handle(e session.Event) {
	f.uplink.handle(e)
	switch {
	case e.Kind == session.Message && f.env.Watch != nil:
		f.schedule(gatherFor)
		f.restAt = f.env.Now().Add(restAfter)
	case e.Kind == session.CaughtUp:
		f.restAt = f.env.Now().Add(restAfter)
		f.schedule(0)
	case e.Kind == session.Message, e.Kind == session.Offline, e.Kind == session.Refused, e.Kind == session.Ended:
		f.schedule(0)
	case e.Kind == session.WantSnapshot:
		_ = f.transact(true, func() { // the log is complete without a snapshot
			f.uplink.intake(new(budget(math.MaxInt)))
			f.uplink.snapshot(e.At)
		})
		f.schedule(0)
	}
}

// Changed says that something may have happened at an absolute path, or below it.
func (f *Folder) Changed(path string) {
	if f.mirror != nil {
		f.mirror.changed(path)
	}
}

// Poll says that the journal may have been written by someone else.
func (f *Folder) Poll() { f.schedule(gatherFor) }

// Deadline returns when Advance next has work, or the zero time.
func (f *Folder) Deadline() time.Time {
	next := deadline.Soonest(f.passAt, f.restAt)
	if f.failure == nil && f.mayTouchDisk() {
		return deadline.Soonest(next, f.mirror.deadline())
	}
	return next
}

// mayTouchDisk reports whether the relay has been read first, or is not worth waiting for.
// A file may only be ahead of a journal that was restored from a backup.
func (f *Folder) mayTouchDisk() bool {
	u := f.uplink
	unreachable := u.state == participant.Offline || u.state == participant.Stopped
	return f.mirror != nil && (u.state == participant.Online || u.ended || unreachable && f.env.Watch != nil)
}

// Advance does what has come due, and sends what the relay lacks. Call it after every other call.
func (f *Folder) Advance() {
	if next := f.Deadline(); !next.IsZero() && !next.After(f.env.Now()) {
		f.pass(deadline.Due(f.env.Now(), &f.restAt))
	}
	u := f.uplink
	// New files go in as few payloads as they can, or the relay would soon ask for a snapshot of them.
	if u.wantsJournal() && f.failure == nil && (f.mirror == nil || !f.mirror.adding()) {
		f.fail(f.transact(false, u.sendAll))
	}
	u.sendLive()
	f.windows.announce()
}

func (f *Folder) pass(rest bool) {
	f.passAt = time.Time{}
	u, work := f.uplink, newBudget(f.env)
	f.fail(f.transact(true, func() {
		u.intake(&work)
		if len(u.inbox) > 0 || f.index.err != nil {
			return
		}
		if f.mayTouchDisk() {
			f.mirror.work(&work)
		}
		if rest {
			u.storePosition()
		}
		if u.ended && (f.mirror == nil || f.mirror.settled() || f.mirror.pause.Kind != report.NotPaused) {
			f.index.settings.Link = record.Link{}
			f.schedule(0)
		}
	}))
	if len(u.inbox) > 0 && f.failure == nil {
		f.schedule(betweenPass)
	}
}

func (f *Folder) fail(err error) {
	if err != nil && (f.failure == nil || f.failure.Error() != err.Error()) {
		f.env.tell(true, "The folder is not being synced: %v", err)
	}
	f.failure = err
	if err != nil {
		f.passAt, f.restAt = f.env.Now().Add(retryAfter), time.Time{}
	}
}

// Failure returns why the journal cannot be used at present, or nil.
func (f *Folder) Failure() error { return f.failure }

// Settled reports whether all that has come is on the disk, and all that is on the disk
// is in the journal, but for the files that Problems lists.
func (f *Folder) Settled() bool {
	return f.failure == nil && f.passAt.IsZero() && len(f.uplink.inbox) == 0 && (f.mirror == nil || f.mirror.settled())
}

// Synced reports whether the folder is settled, and the relay has all of it.
func (f *Folder) Synced() bool { return f.Settled() && f.uplink.synced() }

// Stranded reports whether the relay has lost a folder that this view link cannot give back.
func (f *Folder) Stranded() bool {
	return f.uplink.state == participant.Online && f.uplink.viewOnly && f.uplink.at.Seq == 0
}

// Status describes the folder for its user.
func (f *Folder) Status() report.Status {
	u := f.uplink
	s := report.Status{
		Root: f.index.settings.Root, Link: u.link.URL, State: u.state, Reason: u.reason,
		ViewOnly: u.viewOnly, Commenter: u.commenter, People: f.windows.people(),
	}
	for id := range u.unsent {
		if !f.windows.has(id) {
			s.Unsent++
		}
	}
	if f.mirror != nil {
		s.Pause = f.mirror.pause
	}
	return s
}

// Problems says why some shared files are not in step, a sentence for each.
func (f *Folder) Problems() []string {
	if f.mirror == nil {
		return nil
	}
	return slices.Sorted(maps.Values(f.mirror.problems))
}

// LeftOut returns the paths that are not shared, with the reasons. A folder's ends in a slash.
func (f *Folder) LeftOut() map[string]folder.Reason {
	if f.mirror == nil {
		return nil
	}
	return f.mirror.scan.leftOut
}

// Close journals what has come, and how far the relay has been read.
func (f *Folder) Close() error {
	err := f.transact(true, func() {
		f.uplink.intake(new(budget(math.MaxInt)))
		if f.mirror != nil {
			f.mirror.jobs.finishAll()
		}
		f.uplink.storePosition()
	})
	if f.mirror != nil {
		f.mirror.close()
	}
	return err
}

// A budget is the work left to a pass, in units of about one look at a file's stamp.
type budget int

const (
	fileCost = 60  // to read or write a small file
	jobCost  = 600 // to open a document and save it
)

// newBudget keeps the lock for about a tenth of a second. A command may keep it longer, to sync the disk less often.
func newBudget(env *Env) budget {
	if env.Watch == nil {
		return 100_000
	}
	return 25_000
}

func (b *budget) left() bool             { return *b > 0 }
func (b *budget) spend(units int)        { *b -= budget(units) }
func (b *budget) spendOnFile(size int64) { b.spend(fileCost + int(size/1000)) }
