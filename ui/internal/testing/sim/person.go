package sim

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/review/remark"
	"quire/internal/share/roster"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/input"
	"quire/undo"
)

// A person has a machine with one file, its journal, and up to two windows on it.
type person struct {
	*world
	name    string
	id      uint64
	path    string
	disk    textfile.Memory
	journal journal.Memory
	threads journal.MemoryTable
	windows []*window
	syncs   []*window // runs of quire sync
	joined  bool
	copy    []byte // of the file, in another editor

	device    roster.Device
	known     roster.Roster // who is in the share
	commenter bool          // their link is a comment link

	programs

	partitioned bool
	slow        time.Duration
	failing     bool // the journal fails some calls
	full        bool // it takes no write
	callsLeft   int  // if positive, the calls to the disk until the power fails
	powerOff    bool // it has failed

	safe undo.Vector // what a window has said would survive a crash
}

var errFault = errors.New("simulated fault")

func newPerson(w *world, i int) *person {
	p := &person{world: w, name: fmt.Sprint("P", i+1), id: uint64(i + 1), path: filepath.Clean("/home/" + w.file), safe: undo.Vector{}}
	p.programs = programs{wrote: tokens{}, erased: tokens{}, held: tokens{}}
	p.device, p.known, p.threads.Fail = roster.NewDevice([32]byte{byte(i)}), roster.Roster{}, p.writeThreads
	p.disk.Fail = func(_, _ string) error { return p.diskCall() }
	p.journal.Fail = func(string) error {
		if p.failing && w.IntN(3) == 0 {
			return errFault
		}
		return p.diskCall()
	}
	return p
}

func (p *person) diskCall() error {
	if p.callsLeft > 0 {
		p.callsLeft--
		p.powerOff = p.callsLeft == 0
	}
	if p.powerOff {
		return errFault
	}
	return nil
}

func (p *person) author() undo.Author { return undo.Author{ID: p.id, Name: p.name} }

func linkOf(p *person) wire.Link {
	if p.commenter {
		return p.link.Comment()
	}
	return p.link
}

func (p *person) openStore() (*store.Store, document.Opening, error) {
	return store.Open(store.Env{
		FS: &p.disk, StateDir: "/state", Author: p.author(), Table: p.reviewTable, Device: p.device.Tag,
		Journal: func(journal.Folder) *journal.Journal { return journal.New(&p.journal) },
		Random:  p.Uint64, Now: p.clock,
	}, document.Request{Path: p.path})
}

// contentOf returns a text as the bytes of the shared file.
func (p *person) contentOf(text piece.Text, threads ...*remark.Record) []byte {
	data, err := form.Content{Path: p.path, Text: text, Threads: threads}.Bytes()
	p.must(err)
	return data
}

func (p *person) share(text piece.Text) {
	p.disk.WriteFile(p.path, p.contentOf(text))
	p.joined = true
	v := p.open()
	if p.IntN(4) == 0 && p.oracle == nil && !p.scripted {
		v.paste(p.phrase(2))
	}
	v.command("Share this file")
	p.until("the first window syncs", func() bool { return v.doc().Share().Synced() })
}

func (p *person) join(log []session.Event) {
	var download document.Download
	for _, e := range log {
		p.must(download.Add(e))
	}
	k, _, err := p.openStore()
	p.must(err)
	defer k.Close()
	p.must(k.Join(&download, record.Link{URL: linkOf(p).String()}, document.Neither))
	p.joined = true
}

// openFile joins first if need be. It returns no store if the disk fails, as
// someone who is told that there is no journal would try later.
func (p *person) openFile() (*store.Store, document.Opening) {
	var none document.Opening
	if p.full {
		return nil, none
	}
	if !p.joined {
		if p.failing || p.callsLeft > 0 {
			return nil, none
		}
		p.join(p.readRelay())
	}
	k, o, err := p.openStore()
	if p.powerOff {
		p.losePower()
		return nil, none
	}
	p.must(err)
	if o.Private && p.failing {
		k.Close()
		return nil, none
	}
	return k, o
}

// open starts a window, or returns nil.
func (p *person) open() *window {
	k, o := p.openFile()
	if k == nil {
		return nil
	}
	v := &window{person: p, store: k, observed: observed{file: o.Disk.Data}, editor: editor.New(editor.Start{Size: input.Size{Width: width, Height: height}, Files: 1, Relay: true}, feature.All())}
	p.windows = append(p.windows, v)
	v.handle(editor.Event{Opened: &editor.Opened{ID: 1, Opening: o}})
	v.checkOpened()
	return v
}

// window returns one of the open windows, or else a new one, or nil.
func (p *person) window() *window {
	if len(p.windows) == 0 {
		return p.open()
	}
	return pick(p.world, p.windows...)
}

func (p *person) processes() []*window { return slices.Concat(p.windows, p.syncs) }

func (p *person) losePower() {
	p.note("%s loses power", p.name)
	for _, v := range p.processes() {
		for _, pipe := range v.pipes() {
			pipe.noUp = true // the relay is never told
		}
		v.end()
	}
	p.disk.Crash(p.Rand)
	p.callsLeft, p.powerOff = 0, false
}

func (p *person) file() []byte {
	data, _ := p.disk.ReadFile(p.path)
	return data
}

// fileHolds reports whether the file holds a text, with any threads. A .quire file that
// another program has emptied is an empty text too, and is rightly left as it is.
func (p *person) fileHolds(text piece.Text) bool {
	data, exists := p.disk.ReadFile(p.path)
	if exists && len(data) == 0 {
		data = p.contentOf(piece.Text{})
	}
	threads, _ := form.Threads(p.path, data)
	return string(data) == string(p.contentOf(text, threads...))
}

// write is another program writing the file.
func (p *person) write(data []byte) {
	p.note("%s's file becomes %q", p.name, data)
	p.disk.WriteFile(p.path, data)
	p.fileChanged()
}

func (p *person) fileChanged() {
	for _, v := range p.processes() {
		v.watch(true)
	}
}
