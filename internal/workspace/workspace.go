// Package workspace runs documents on the real machine. It does their effects, and
// turns what happens on the disk and the network into their events.
//
// A process has one Workspace. Its state is the settings, one file watcher, and
// the open documents and shared folders. Each document has a Driver, whose state is a store,
// a queue of work for that store, a connection to a relay, and perhaps a built-in relay. A
// shared folder has a FolderDriver, whose connection serves all of its documents.
//
// The invariants are:
//
//   - One goroutine of each Driver, the worker, uses its store. Slow work, such as
//     writing a save or scanning a huge file, runs on other goroutines.
//   - Driver.Do never blocks, so no key waits for a disk or a network.
//   - Commits reach the journal in the order in which they were given. They are
//     batched for a moment, unless an effect follows that depends on them.
//   - Close returns only when every commit and save that was given has been tried.
//   - No document waits for another. With nothing to do, no goroutine wakes,
//     unless a file must be polled.
package workspace

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"quire/internal/app/config"
	"quire/internal/document"
	"quire/internal/share/foldersync"
	"quire/internal/share/home"
	"quire/internal/share/report"
	"quire/internal/storage/filewatch"
	"quire/internal/storage/identity"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
	"quire/internal/workspace/relaylink"
	"quire/undo"
)

// A Workspace holds a process's open documents, and what they have in common. The
// zero value keeps no journals. Its methods are safe for concurrent use, but its
// fields must not be changed after a document is opened.
type Workspace struct {
	StateDir string // "" keeps no journals
	StateCap int64  // bytes of saved history to keep
	Name     string
	Token    string
	Sharing  document.Reach    // where a new link goes
	Guard    func(work func()) // if set, runs the work of goroutines, to catch their panics
	// Waiting, if set, is called when another process holds a journal's lock for
	// long. Writes then also wait longer for it, which suits a command but not typing.
	Waiting func()
	// Warn, if set, hears of problems, such as a repaired journal, that no open document is there to tell.
	Warn func(string)

	// OnFolder, if set, is told of the shared folders that run in the background. It may block.
	OnFolder func(report.News)

	watcher filewatch.Watcher
	moves   relaylink.Moves
	running sync.WaitGroup // those folders
	ownOnce sync.Once
	own     []string

	mu      sync.Mutex
	drivers map[*Driver]bool // from Start until Close has finished
	folders map[journal.Folder]*lastingFolder
	held    []*lastingFolder // by OpenFolder
	focus   foldersync.Window
}

// New returns the workspace that settings describe. It opens nothing yet.
func New(s config.Settings) *Workspace {
	dir, _ := journal.StateDir() // with no home there is no journal, and the editor says so
	return &Workspace{StateDir: dir, StateCap: s.HistoryMB << 20, Name: s.Name, Token: s.Token, Sharing: document.Reach{Relay: s.Relay}}
}

// Close closes every document that has been started, and waits for them all.
func (w *Workspace) Close() {
	var closing sync.WaitGroup
	for _, d := range w.openDrivers() {
		closing.Go(func() { w.guard(d.Close) })
	}
	closing.Wait()
	w.mu.Lock()
	held := w.held
	w.held = nil
	w.mu.Unlock()
	for _, f := range held {
		w.release(f)
	}
	w.running.Wait()
}

func (w *Workspace) openDrivers() []*Driver {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Collect(maps.Keys(w.drivers))
}

func (w *Workspace) add(d *Driver) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.drivers == nil {
		w.drivers = map[*Driver]bool{}
	}
	w.drivers[d] = true
}

func (w *Workspace) remove(d *Driver) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.drivers, d)
}

// author returns who this user is. The id is the same in every process, needs no
// file, and reveals nothing about the machine.
func (w *Workspace) author() undo.Author {
	machine, _ := os.Hostname() // without it, the folder alone is enough
	hash := sha256.Sum256([]byte(machine + "\x00" + w.StateDir))
	return undo.Author{ID: binary.LittleEndian.Uint64(hash[:]), Name: w.Name}
}

func (w *Workspace) guard(work func()) {
	if w.Guard == nil {
		work()
		return
	}
	w.Guard(work)
}

// spawn runs work on a new goroutine, under the guard.
func (w *Workspace) spawn(work func()) { go w.guard(work) }

// commandLockTimeout is how long a command waits for a journal that it must write.
const commandLockTimeout = 5 * time.Second

func (w *Workspace) openJournal(folder journal.Folder) *journal.Journal {
	if w.Waiting == nil {
		return journal.Open(folder)
	}
	j := journal.OpenWithTimeout(folder, commandLockTimeout, w.Waiting)
	j.Untold = func(d journal.Damage) { tellOfDamage(w.Warn, d.SetAside) }
	return j
}

func tellOfDamage(warn func(string), setAside string) {
	if setAside != "" {
		callIfSet(warn, fmt.Sprintf(document.DamageNotice, setAside))
	}
}

func (w *Workspace) openStore(request document.Request) (*store.Store, document.Opening, error) {
	find := func(path string) store.Member {
		member := w.homes().Member(path)
		if member == nil {
			if typed, err := textfile.ResolveAsSpelt(request.Path); err == nil {
				w.identities().Respell(typed, path)
			}
			w.identities().Follow(path)
		}
		return member
	}
	return store.Open(store.Env{
		FS: textfile.OS{}, StateDir: w.StateDir, Journal: w.openJournal, Member: find, Table: w.openTable, Device: w.deviceTag,
		Author: w.author(), Random: random, Now: time.Now,
	}, request)
}

func random() uint64 {
	var b [8]byte
	_, _ = rand.Read(b[:]) // it never fails
	return binary.LittleEndian.Uint64(b[:])
}

func (w *Workspace) openTable(dir journal.Folder) journal.Table {
	if w.Waiting == nil {
		return journal.OpenTable(dir, 0, nil)
	}
	return journal.OpenTable(dir, commandLockTimeout, w.Waiting)
}

// InSharedFolder reports whether a resolved path is in one, or may be.
func InSharedFolder(w *Workspace, path string) bool {
	_, shared, err := w.homes().Shared(path)
	return shared || err != nil
}

func (w *Workspace) homes() home.Index {
	return home.Index{StateDir: w.StateDir, Journal: w.openJournal, Table: w.openTable}
}

func (w *Workspace) identities() identity.Index {
	return identity.Index{StateDir: w.StateDir, Journal: w.openJournal}
}

// deviceTag returns what ties this machine's review records to its device, or 0 if it has none.
func (w *Workspace) deviceTag() uint64 {
	device, err := relaylink.Device(w.StateDir)
	if err != nil {
		return 0
	}
	return device.Tag()
}

func (w *Workspace) host() relaylink.Host {
	return relaylink.Host{Moves: &w.moves, StateDir: w.StateDir, Token: w.Token, Author: w.author(), Table: w.openTable, Watcher: &w.watcher, Spawn: w.spawn}
}
