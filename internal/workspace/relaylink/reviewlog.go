package relaylink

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
	// ReviewPatience is how long anything waits for a silent review log, which must never hold up the text.
	ReviewPatience = 2 * time.Second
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

// A ReviewLog is the connection to a share's second log. It announces this device there, and
// keeps the log and the table of threads in step. Its methods may be called on nil.
type ReviewLog struct {
	reviewPlace
	host Host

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
func dialReviewLog(h Host, place reviewPlace) *ReviewLog {
	if _, exists := place.link.Review(); !exists || place.home == "" {
		return nil
	}
	device, err := Device(h.StateDir)
	if err != nil {
		return nil
	}
	l := &ReviewLog{
		reviewPlace: place, host: h, changed: make(chan struct{}), db: reviewdb.Open(h.Table(place.home.Review()), place.origin),
		log: reviewlog.New(place.link, device, place.origin, KnownPeople(place.home, place.link)),
	}
	l.log.Announce(h.Author, false, time.Now())
	l.dial()
	h.Spawn(l.run)
	return l
}

func (l *ReviewLog) dial() {
	link, _ := l.link.Review() // it has one
	l.conn = transport.Dial(link, transport.Options{Token: l.host.Token})
}

func (l *ReviewLog) run() {
	var written <-chan string
	if l.watch {
		subscription := l.host.Watcher.Watch(filewatch.Target{Path: l.home.Review().WatchPath(), Immediate: true})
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
func (l *ReviewLog) retry() <-chan time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.failed {
		return nil
	}
	return time.After(retryTable)
}

func (l *ReviewLog) readAfresh() {
	if !l.stopped && l.link.CanEdit() {
		l.conn.Close()
		l.log.Handle(session.Event{Kind: session.Offline})
		l.log.Handle(session.Event{Kind: session.Afresh})
		l.dial()
	}
}

// step runs a change to the state, and then does what follows from it.
func (l *ReviewLog) step(change func()) {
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
func (l *ReviewLog) read() {
	stored, err := l.db.Read()
	l.failed = err != nil
	l.log.Add(stored...)
}

func (l *ReviewLog) handle(e session.Event) {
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
		if l.heard != nil {
			l.heard(l.untold)
		}
		l.untold = nil
	}
}

// await waits for a condition, or for the connection to end or fall silent.
func (l *ReviewLog) await(done func() bool) {
	for limit := time.After(longestWait); l != nil; {
		l.mu.Lock()
		finished, changed := done() || l.over, l.changed
		l.mu.Unlock()
		if finished {
			return
		}
		select {
		case <-changed:
		case <-time.After(ReviewPatience):
			return
		case <-limit:
			return
		}
	}
}

func (l *ReviewLog) syncedOrDown() bool {
	state, _ := l.log.State()
	return l.log.Synced() || state == participant.Offline
}

// Settle waits for the log to be read and written, and returns the roster.
func (l *ReviewLog) Settle() roster.Roster {
	if l == nil {
		return nil
	}
	l.step(l.read)
	l.await(l.syncedOrDown)
	l.mu.Lock()
	defer l.mu.Unlock()
	return maps.Clone(l.log.People())
}

// Trouble returns a sentence if some of this machine's records have not been sent.
func (l *ReviewLog) Trouble() string {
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
func (l *ReviewLog) payloadFor(link wire.Link, stay []roster.Entry) []byte {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.log.PayloadFor(link, stay)
}

// Leave tells the others that this device has left, if the relay can be reached.
func (l *ReviewLog) Leave() {
	if l != nil {
		l.step(func() { l.log.Announce(l.host.Author, true, time.Now()) })
		l.await(l.syncedOrDown)
	}
}

// end closes the log for everyone, once the text's has ended. It first reads what is there.
func (l *ReviewLog) end() {
	if l != nil && l.link.CanComment() {
		l.await(l.syncedOrDown)
		l.stop((*relayConn).End)
		l.await(func() bool { return false })
	}
}

func (l *ReviewLog) stop(how func(*relayConn)) {
	if l != nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.stopped = true
		how(l.conn)
	}
}

func (l *ReviewLog) hangUp() { l.stop((*relayConn).Close) }

// close is hangUp, and waits so that nothing is written afterwards. If the relay is there, it first sends what was stored last.
func (l *ReviewLog) close() {
	if l != nil {
		l.step(l.read)
		l.await(func() bool { return l.syncedOrDown() || l.db.Unsent() == 0 })
		l.hangUp()
		l.await(func() bool { return false })
	}
}
