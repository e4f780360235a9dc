package workspace

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"quire/collab/wire"
	"quire/internal/app/bounded"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/share/roster"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

// rosterPatience is how long anything waits for the review log, which must never hold up the text.
const rosterPatience = 2 * time.Second

const deviceTag = "quire device 1\n"

// device returns this state folder's keys, and makes them if there are none.
func (w *Workspace) device() (roster.Device, error) {
	name := filepath.Join(w.StateDir, "device")
	data, err := bounded.ReadFile(name, 1<<10)
	if errors.Is(err, fs.ErrNotExist) {
		var secret [32]byte
		_, _ = rand.Read(secret[:]) // it never fails
		err = textfile.WritePrivate(name, []byte(deviceTag+hex.EncodeToString(secret[:])+"\n"), os.Link)
		if err != nil && !errors.Is(err, fs.ErrExist) { // another process may have been first
			return roster.Device{}, err
		}
		data, err = bounded.ReadFile(name, 1<<10)
	}
	text, known := strings.CutPrefix(string(data), deviceTag)
	secret, _ := hex.DecodeString(strings.TrimSpace(text)) // a bad one has the wrong length
	if err != nil || !known || len(secret) != 32 {
		return roster.Device{}, cmp.Or(err, fmt.Errorf("%s is damaged, or from a newer Quire", name))
	}
	return roster.NewDevice([32]byte(secret)), nil
}

func rosterFile(home journal.Folder) string { return filepath.Join(string(home), "people") }

// knownPeople returns the roster of a link, as this machine last read it.
func knownPeople(home journal.Folder, link wire.Link) roster.Roster {
	r := roster.Roster{}
	data, _ := bounded.ReadFile(rosterFile(home), 4<<20) // without it, the relay has the roster
	r.Add(link.ID(), data)
	return r
}

// A reviewLog is the connection to a share's second log. It announces this device there,
// and gives the log whatever this machine knows of the others that it lacks.
type reviewLog struct {
	conn *relayConn
	link wire.Link // of the text
	home journal.Folder

	mu      sync.Mutex
	known   roster.Roster
	logged  roster.Roster // what the log has
	saved   int           // how many entries were news when the roster was last written
	news    int
	online  bool
	sending bool
	changed chan struct{} // closed and replaced at each event
	failed  bool
	over    bool
}

// dialReviewLog returns nil if this device cannot announce itself.
func (w *Workspace) dialReviewLog(link wire.Link, home journal.Folder) *reviewLog {
	if !link.CanEdit() || home == "" {
		return nil
	}
	device, err := w.device()
	if err != nil {
		return nil
	}
	l := &reviewLog{link: link, home: home, known: knownPeople(home, link), logged: roster.Roster{}, changed: make(chan struct{})}
	if own := l.known[device.Key()]; own.Left || own.Author != w.author() {
		l.announce(device, roster.Announcement{Author: w.author()})
	}
	l.conn = transport.Dial(roster.ReviewLink(link), transport.Options{Token: w.Token})
	w.spawn(func() {
		for e := range l.conn.Events() {
			l.step(func() { l.handle(e) })
		}
		l.step(func() { l.over = true })
	})
	return l
}

func (l *reviewLog) announce(device roster.Device, a roster.Announcement) {
	a.Time = max(time.Now().UnixMilli(), l.known[device.Key()].Time+1)
	l.known.Put(device.Announce(l.link, a))
	l.news++
}

// step runs a change to the state, and then does what follows from it.
func (l *reviewLog) step(change func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change()
	if l.online && !l.sending {
		if lacking := slices.DeleteFunc(l.known.Entries(), func(e roster.Entry) bool { return !l.logged.Lacks(e) }); len(lacking) > 0 {
			l.sending = true
			l.conn.Append(roster.Encode(lacking))
		}
	}
	if l.news != l.saved && l.online && textfile.WritePrivate(rosterFile(l.home), roster.Encode(l.known.Entries()), os.Rename) == nil {
		l.saved = l.news
	}
	close(l.changed)
	l.changed = make(chan struct{})
}

func (l *reviewLog) handle(e session.Event) {
	switch e.Kind {
	case session.Afresh:
		clear(l.logged)
	case session.Message:
		l.logged.Add(l.link.ID(), e.Payload)
		for _, entry := range l.logged {
			if l.known.Lacks(entry) {
				l.known.Put(entry)
				l.news++
			}
		}
	case session.CaughtUp, session.Stored:
		l.online, l.sending, l.failed = true, false, false
	case session.Offline:
		l.online, l.failed = false, true
	case session.WantSnapshot:
		l.conn.Snapshot(e.At, roster.Encode(l.logged.Entries()))
	}
}

// await waits a moment for a condition, or for the connection to end.
func (l *reviewLog) await(done func() bool) {
	for timeout := time.After(rosterPatience); l != nil; {
		l.mu.Lock()
		finished, changed := done() || l.over, l.changed
		l.mu.Unlock()
		if finished {
			return
		}
		select {
		case <-changed:
		case <-timeout:
			return
		}
	}
}

// settle waits a moment for the log to be read and written, and returns the roster.
func (l *reviewLog) settle() roster.Roster {
	if l == nil {
		return nil
	}
	l.await(func() bool { return l.online && !l.sending })
	l.mu.Lock()
	defer l.mu.Unlock()
	return maps.Clone(l.known)
}

// leave tells the others that this device has left, if the relay can be reached.
func (l *reviewLog) leave(w *Workspace) {
	if device, err := w.device(); err == nil && l != nil {
		l.step(func() { l.announce(device, roster.Announcement{Author: w.author(), Left: true}) })
		l.await(func() bool { return l.online && !l.sending || l.failed })
	}
}

// end closes the log for everyone, once the text's has ended.
func (l *reviewLog) end() {
	if l != nil {
		l.conn.End()
		l.await(func() bool { return false })
	}
}

func (l *reviewLog) close() {
	if l != nil {
		l.conn.Close()
		l.await(func() bool { return false }) // so that nothing is written afterwards
	}
}
