// Package workspace runs a document's effects on the real machine, and turns what
// happens there into its events.
//
// A Host has one goroutine that owns the document's keeper, and takes its work
// from a queue in order. Whatever is slow, such as writing a save or scanning a
// huge file, runs beside it. Do never blocks, so no key waits for a disk or a
// network. Commits reach the journal in the order in which they were given. They
// gather for a moment, unless an effect follows that counts on them.
// Close returns only when every commit and save that was given has been tried.
package workspace

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"os"
	"time"

	"quire/internal/app/config"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
	"quire/undo"
)

// Workspace is what all the documents of a process have in common.
type Workspace struct {
	StateDir string // "" keeps no journals
	StateCap int64  // bytes of saved history to keep
	Name     string
	Token    string
	Guard    func(work func()) // if set, runs the work of goroutines, to catch their panics
	// Waiting, if set, is called when another process keeps a journal for long. It
	// also makes writing wait longer for that, as suits a command but not typing.
	Waiting func()
	Sharing Sharing // how a document is shared, unless told otherwise
}

// New returns the environment that settings describe.
func New(s config.Settings) *Workspace {
	dir, _ := journal.StateDir() // with no home there is no journal, and the editor says so
	return &Workspace{StateDir: dir, StateCap: s.HistoryMB << 20, Name: s.Name, Token: s.Token, Sharing: Sharing{Relay: s.Relay}}
}

// Author returns who this user is. The id is the same in every process, needs
// no file, and says nothing of the machine.
func (env *Workspace) Author() undo.Author {
	machine, _ := os.Hostname() // without it, the folder alone will do
	hash := sha256.Sum256([]byte(machine + "\x00" + env.StateDir))
	return undo.Author{ID: binary.LittleEndian.Uint64(hash[:]), Name: env.Name}
}

func (env *Workspace) guard(work func()) {
	if env.Guard == nil {
		work()
		return
	}
	env.Guard(work)
}

// start runs work in a goroutine, under the guard.
func (env *Workspace) start(work func()) { go env.guard(work) }

// commandPatience is how long a command waits for a journal that it must write.
const commandPatience = 5 * time.Second

func (env *Workspace) journal(place journal.Folder) *journal.Journal {
	if env.Waiting == nil {
		return journal.Open(place)
	}
	return journal.OpenPatiently(place, commandPatience, env.Waiting)
}

func (env *Workspace) keeper() store.Env {
	return store.Env{
		FS: textfile.OS{}, StateDir: env.StateDir, Journal: env.journal,
		Author: env.Author(), Random: random, Now: time.Now,
	}
}

func random() uint64 {
	var b [8]byte
	_, _ = rand.Read(b[:]) // it never fails
	return binary.LittleEndian.Uint64(b[:])
}
