package workspace

import (
	"cmp"
	"maps"
	"os"
	"sync"
	"time"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/review/remark"
	"quire/internal/review/reviewlog"
	"quire/internal/share/roster"
	"quire/internal/storage/filewatch"
	"quire/internal/storage/journal"
	"quire/internal/storage/reviewdb"
	"quire/internal/storage/textfile"
)

const (
	// reviewPatience is how long anything waits for a silent review log, which must never hold up the text.
	reviewPatience = 2 * time.Second
	longestWait    = time.Minute // for one that goes on talking
	// rereadAfter is how often an editor reads the log from its start. A commenter can sign a snapshot that leaves records out.
	rereadAfter = time.Hour
	retryTable  = 2 * time.Second // after it has failed
)

// A reviewPlace says whose review log is meant, and where this machine keeps what it holds.
type reviewPlace struct {
	link   wire.Link // of the text
	home   journal.Folder
	origin string // of a single file's history
	watch  bool   // records may be stored at any time
	// heard, if set, is told of other people's new records, once they are stored. It must not block.
	heard func([]*remark.Record)
}

// A reviewLog is the connection to a share's second log. It announces this device there, and
// keeps the log and the table of threads in step. Its methods may be called on nil.
type reviewLog struct {
	reviewPlace
	workspace *Workspace

	mu      sync.Mutex
	conn    *relayConn
	log     *reviewlog.Log
	db      *reviewdb.DB
	unsaved bool          // the roster
	failed  bool          // the table, when it was last used
	changed chan struct{} // closed and replaced at each event
	untold  []*remark.Record
	stopped bool // it is not to dial again
	over    bool
}

// dialReviewLog returns nil if the link has no review log, or this machine no device.
func dialReviewLog(w *Workspace, place reviewPlace) *reviewLog {
	if _, exists := place.link.Review(); !exists || place.home == "" {
		return nil
	}
	device, err := w.device()
	if err != nil {
		return nil
	}
	l := &reviewLog{
		reviewPlace: place, workspace: w, changed: make(chan struct{}), db: reviewdb.Open(w.openTable(place.home.Review()), place.origin),
		log: reviewlog.New(place.link, device, place.origin, knownPeople(place.home, place.link)),
	}
	l.log.Announce(w.author(), false, time.Now())
	l.dial()
	w.spawn(l.run)
	return l
}

func (l *reviewLog) dial() {
	link, _ := l.link.Review() // it has one
	l.conn = transport.Dial(link, transport.Options{Token: l.workspace.Token})
}

func (l *reviewLog) run() {
	var written <-chan string
	if l.watch {
		subscription := l.workspace.watcher.Watch(filewatch.Target{Path: l.home.Review().WatchPath(), Immediate: true})
		defer subscription.Close()
		written = subscription.C
	}
	l.step(l.read)
	reread := time.NewTicker(rereadAfter)
	defer reread.Stop()
	for events, open := l.conn.Events(), true; open; {
		var e session.Event
		select {
		case e, open = <-events:
			l.step(func() { l.handle(e) })
		case <-written:
			l.step(l.read)
		case <-l.retry():
			l.step(l.read)
		case <-reread.C:
			l.step(l.readAfresh)
			events = l.conn.Events()
		}
	}
	l.step(func() {
		l.db.Close()
		l.over = true
	})
}

// retry returns when to try the table again, or nil. Nothing else would, in a share where nobody writes.
func (l *reviewLog) retry() <-chan time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.failed {
		return nil
	}
	return time.After(retryTable)
}

func (l *reviewLog) readAfresh() {
	if !l.stopped && l.link.CanEdit() {
		l.conn.Close()
		l.log.Handle(session.Event{Kind: session.Offline})
		l.log.Handle(session.Event{Kind: session.Afresh})
		l.dial()
	}
}

// step runs a change to the state, and then does what follows from it.
func (l *reviewLog) step(change func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.over {
		return
	}
	change()
	for _, effect := range l.log.Take() {
		participant.Send(l.conn, effect)
	}
	l.unsaved = l.log.TakePeople() || l.unsaved
	if state, _ := l.log.State(); l.unsaved && state == participant.Online {
		l.unsaved = textfile.WritePrivate(rosterFile(l.home), l.log.People().Stored(l.link.ID()), os.Rename) != nil
	}
	close(l.changed)
	l.changed = make(chan struct{})
}

// read takes in what documents have stored. They tell the user if the table fails.
func (l *reviewLog) read() {
	stored, err := l.db.Read()
	l.failed = err != nil
	l.log.Add(stored...)
}

func (l *reviewLog) handle(e session.Event) {
	changed, fresh := l.log.Handle(e)
	if len(changed) > 0 {
		stored, err := l.db.Write(changed, remark.Batch{})
		l.failed = err != nil
		l.log.Add(stored...)
	}
	for _, entry := range fresh {
		l.untold = append(l.untold, entry.Record)
	}
	if len(l.untold) > 0 && (e.Kind != session.Message || l.log.Synced()) { // what the log held at connection is told of at once
		callIfSet(l.heard, l.untold)
		l.untold = nil
	}
}

// await waits for a condition, or for the connection to end or fall silent.
func (l *reviewLog) await(done func() bool) {
	for limit := time.After(longestWait); l != nil; {
		l.mu.Lock()
		finished, changed := done() || l.over, l.changed
		l.mu.Unlock()
		if finished {
			return
		}
		select {
		case <-changed:
		case <-time.After(reviewPatience):
			return
		case <-limit:
			return
		}
	}
}

func (l *reviewLog) syncedOrDown() bool {
	state, _ := l.log.State()
	return l.log.Synced() || state == participant.Offline
}

// settle waits for the log to be read and written, and returns the roster.
func (l *reviewLog) settle() roster.Roster {
	if l == nil {
		return nil
	}
	l.step(l.read)
	l.await(l.syncedOrDown)
	l.mu.Lock()
	defer l.mu.Unlock()
	return maps.Clone(l.log.People())
}

// trouble returns a sentence if some of this machine's records have not been sent.
func (l *reviewLog) trouble() string {
	if l == nil || !l.link.CanComment() {
		return ""
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if _, reason := l.log.State(); !l.log.Synced() && l.db.Unsent() > 0 {
		return "Some comments and suggestions are kept here, and not sent yet: " + cmp.Or(reason, "the relay has not answered") + "."
	}
	return ""
}

// payloadFor returns all that the log is to start with under a new link.
func (l *reviewLog) payloadFor(link wire.Link, stay []roster.Entry) []byte {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.log.PayloadFor(link, stay)
}

// leave tells the others that this device has left, if the relay can be reached.
func (l *reviewLog) leave() {
	if l != nil {
		l.step(func() { l.log.Announce(l.workspace.author(), true, time.Now()) })
		l.await(l.syncedOrDown)
	}
}

// end closes the log for everyone, once the text's has ended. It first reads what is there.
func (l *reviewLog) end() {
	if l != nil && l.link.CanComment() {
		l.await(l.syncedOrDown)
		l.stop((*relayConn).End)
		l.await(func() bool { return false })
	}
}

func (l *reviewLog) stop(how func(*relayConn)) {
	if l != nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.stopped = true
		how(l.conn)
	}
}

func (l *reviewLog) hangUp() { l.stop((*relayConn).Close) }

// close is hangUp, and waits so that nothing is written afterwards. If the relay is there, it first sends what was stored last.
func (l *reviewLog) close() {
	if l != nil {
		l.step(l.read)
		l.await(func() bool { return l.syncedOrDown() || l.db.Unsent() == 0 })
		l.hangUp()
		l.await(func() bool { return false })
	}
}
