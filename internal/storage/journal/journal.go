// Package journal keeps a document's history on disk, as opaque records.
//
// A journal is a sequence of records numbered from one counter, and a flag
// that forbids dropping it. The counter only grows. A commit is atomic and
// durable, and drops the oldest records beyond what their Kind keeps. Every
// record is checked as it is read. Damage does not fail the call: what is sound
// is scavenged into a new store, and the call goes on with that.
//
// A journal has a database of its own, or is a [Member] of a [Table], which serves a whole folder.
//
// Any number of processes may use one journal. They take turns in Locked and View,
// and none waits long for another: a transaction that cannot have the lock reads the last
// commit, and fails to write.
package journal

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// Journal is one window's handle on a document's journal. It is safe for
// concurrent use.
type Journal struct {
	// Untold, if set, hears at Close of damage that nobody has asked about.
	Untold func(Damage)

	store  Backend
	damage atomic.Pointer[Damage]

	mu   sync.Mutex // held for a transaction
	seen ledger     // as Repair, or a write after it, left it
	held Held       // the store that had that ledger
}

// New returns the journal kept in store.
func New(store Backend) *Journal { return &Journal{store: store} }

// Open returns the journal in a folder. It does no I/O, and nothing
// is left on disk until the first commit.
func Open(folder Folder) *Journal { return OpenWithTimeout(folder, shortWait, nil) }

// OpenWithTimeout is Open for a command, which would rather wait than fail. A transaction
// that writes waits up to patience for the lock. Any transaction calls waiting, if that
// is not nil, once it has waited for long enough to be noticed.
func OpenWithTimeout(folder Folder, patience time.Duration, waiting func()) *Journal {
	return New(&boltBackend{folder: folder, patience: patience, waiting: waiting})
}

// Locked runs fn once, while no one else can use the journal. It does not
// nest, and the Tx is good only until fn returns. An error from fn takes back
// no commit.
func (j *Journal) Locked(fn func(*Tx) error) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.turn(true, fn)
}

func (j *Journal) turn(write bool, fn func(*Tx) error) error {
	if err := j.store.Lock(write); err != nil {
		return err
	}
	defer j.store.Unlock()
	return fn(&Tx{journal: j, store: j.store})
}

// View is Locked for a transaction that only reads. A journal that never existed has
// no lock to take, so fn sees it empty and nothing is created. If its first
// commit lands meanwhile, fn runs again: whatever fn saw last, in the journal or
// outside it, no other transaction has come between.
func (j *Journal) View(fn func(*Tx) error) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.seen.last == 0 && j.store.Absent() {
		if err := fn(&Tx{journal: j, store: nothing()}); j.store.Absent() {
			return err
		}
	}
	return j.turn(false, fn)
}

// nothing returns an empty store that refuses to be written.
func nothing() Backend {
	return &Memory{Fail: func(call string) error {
		if call == "Read" {
			return nil
		}
		return errors.New("a view of the journal cannot write to it")
	}}
}

// Salvaged reports, once, that this handle found damage and rebuilt the
// journal. It may be called inside Locked.
func (j *Journal) Salvaged() (Damage, bool) {
	if d := j.damage.Swap(nil); d != nil {
		return *d, true
	}
	return Damage{}, false
}

// ErrInUse is Forget's refusal to erase a journal under a running editor.
var ErrInUse = errors.New("the file is open in another Quire window; close that first")

// ErrBusy fails a write while another process does not end its transaction.
var ErrBusy = errors.New("another Quire holds the file's journal, and may be stopped; resume it or end it")

// Forget erases the journal and everything in its Folder.
func (j *Journal) Forget() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.letGo()
	if disk, ok := j.store.(*boltBackend); ok && !exists(string(disk.folder)) {
		return nil // a transaction would make the folder only to erase it
	}
	return j.turn(true, func(*Tx) error { return j.store.Erase() })
}

// Close lets Trim and Forget have the journal.
func (j *Journal) Close() error {
	if damage, found := j.Salvaged(); found && j.Untold != nil {
		j.Untold(damage)
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.letGo()
	return j.store.Close()
}
