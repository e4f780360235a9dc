package sim

import (
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/share/catalog"
	"quire/internal/share/foldersync"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
)

// A process has a shared folder open: it is an editor or sync --watch, or else one run of sync.
type process struct {
	*foldersync.Folder
	*member
	socket  socket
	watches bool
	ended   bool
	docs    []*openFile
	alarm   time.Duration
	effects []participant.Effect
	created []string // the files that the present step has written for the first time
}

// An openFile is a document of an editor.
type openFile struct {
	*document.Document
	window foldersync.Window
	id     tree.ID
	store  *store.Store
	unsafe []string // tokens that are not journalled yet
	work   lane
	alarm  time.Duration
	closed bool
}

func (m *member) start(watch bool) *process {
	m.note("%s starts a process, watching: %t", m.name, watch)
	p := &process{member: m, watches: watch}
	p.socket = socket{person: m.person, onHeard: func(session.Event) {}, onEvent: p.hear}
	env := foldersync.Env{
		Table: &m.table, Home: "/state", Disk: m.treeFS, Git: m.gitFor, Tables: m.reviewTable, Device: m.device.Tag,
		Author: m.author(), Random: m.Uint64, Now: m.clock,
		Relay:    func(e participant.Effect) { p.effects = append(p.effects, e) },
		Deliver:  p.deliver,
		Tell:     func(n record.Notice) { m.told(n) },
		Transfer: p.transferred,
	}
	if watch {
		env.Watch = func(string, bool) {}
	}
	var err error
	m.procs = append(m.procs, p)
	p.Folder, err = foldersync.Open(env)
	if err != nil {
		p.kill()
		return p
	}
	p.step(func() {})
	return p
}

func (m *member) treeFS(string) textfile.TreeFS { return &m.disk }
func (m *member) gitFor(string) folder.Git      { return &m.git }

func (m *member) told(n record.Notice) {
	m.note("%s is told: %s", m.name, n.Text)
	if n.IsGuess() {
		m.counts["guess"]++
		m.folder.ledger.excuseGuess(m, n.Text)
	}
}

func (p *process) transferred(t report.Transfer) {
	p.note("%s: %v, incoming: %t", p.name, t, t.Incoming)
	if t.Incoming && (t.Verb == report.Added || t.Verb == report.Restored) {
		p.created = append(p.created, t.Path)
	}
}

// step gives the folder an input, and does all that follows at once.
func (p *process) step(input func()) {
	if p.ended {
		return
	}
	writes := p.writes
	p.created = nil
	input()
	p.Advance()
	if p.Status().Pause.Kind == report.FilesLost && p.watches {
		p.counts["answer a loss"]++
		_ = p.Agree(false) // if the journal fails, it is asked again
	}
	if p.powerOff {
		p.note("%s's processes are killed in the middle of their work", p.name)
		p.folder.ledger.leftUnnoted(p.member, p.created)
		p.killAll()
		return
	}
	link, _ := wire.ParseLink(p.Link().URL) // with none, nothing dials
	for len(p.effects) > 0 {
		effect := p.effects[0]
		p.effects = p.effects[1:]
		if _, isSnapshot := effect.(participant.Snapshot); isSnapshot {
			p.counts["snapshot"]++
		}
		p.socket.perform(link, effect)
	}
	p.notify(writes)
	if p.Settled() && p.git.branch == "main" && p.caughtUpWithDisk() {
		p.folder.ledger.settle(p.member)
	}
	if s := p.Status(); !p.watches && (p.Synced() || s.State != participant.Online && s.State != participant.Connecting && p.Deadline().IsZero() ||
		s.Pause.Kind != report.NotPaused || p.Failure() != nil) {
		p.quit()
	} else if at := p.Deadline(); !at.IsZero() {
		p.wake(&p.alarm, p.now+at.Sub(p.clock()), func() { p.step(func() {}) })
	}
}

// caughtUpWithDisk reports whether the process has had the time to hear of the user's last change.
func (p *process) caughtUpWithDisk() bool {
	return p.watches && p.Status().State == participant.Online && p.now-p.folder.ledger.lastChange[p.member] > time.Second
}

func (p *process) hear(e session.Event) {
	p.step(func() {
		stored := p.Link()
		from, _ := wire.ParseLink(stored.URL)
		if to, err := p.device.OpenMove(from, e.Payload); e.Kind == session.Ended && err == nil {
			if p.Relink(stored, record.Link{URL: to.String()}) != nil {
				p.after(0, p.kill) // the next process reads the closing record again
			}
			return
		}
		p.Handle(e)
	})
}

func (p *process) notice(changed []string) {
	p.after(p.upTo(100*ms), func() {
		p.step(func() {
			for _, path := range changed {
				p.Changed(path)
			}
			p.Poll()
		})
		for _, d := range p.docs {
			p.inStore(d, func() document.Event { return d.store.Look(false) })
		}
	})
}

// quit ends the process in good order.
func (p *process) quit() {
	for _, d := range slices.Clone(p.docs) {
		p.closeFile(d)
	}
	writes := p.writes
	_ = p.Close() // what is not journalled is read again from the relay
	p.kill()
	p.notify(writes)
}

func (p *process) kill() {
	for _, d := range p.docs {
		d.closed = true
		p.folder.ledger.excuse(d.unsafe)
	}
	p.socket.perform(wire.Link{}, participant.HangUp{})
	p.ended = true
	p.procs = slices.DeleteFunc(p.procs, func(other *process) bool { return other == p })
}

func (m *member) killAll() {
	for _, p := range slices.Clone(m.procs) {
		p.kill()
	}
	for _, path := range m.disk.Paths() { // a process's claims end with it
		m.disk.Release(path)
	}
	m.callsLeft, m.powerOff = 0, false
}

// openFile opens a shared text, or returns nil.
func (p *process) openFile(name string) *openFile {
	member := &catalog.Member{Table: &p.table, Home: "/state", Disk: p.treeFS, GitFor: p.gitFor}
	if found, _ := member.Find(name); !found || p.callsLeft > 0 || p.powerOff {
		return nil
	}
	env := store.Env{
		FS: &p.disk, StateDir: "/state", Author: p.author(), Random: p.Uint64, Now: p.clock, Table: p.reviewTable, Device: p.device.Tag,
		Journal: func(journal.Folder) *journal.Journal { return journal.New(&journal.Memory{}) },
	}
	first := true // once its place has gone, it is a file like any other
	env.Member = func(string) store.Member {
		defer func() { first = false }()
		return map[bool]store.Member{true: member}[first]
	}
	s, o, err := store.Open(env, document.Request{Path: p.abs(name)})
	p.must(err)
	doc, err := document.Open(o, p.clock())
	p.must(err)
	p.note("%s opens %s", p.name, name)
	d := &openFile{Document: doc, window: foldersync.Window(p.Uint64() | 1), id: member.ID, store: s}
	p.docs = append(p.docs, d)
	p.toDocument(d, document.Event{})
	return d
}

func (p *process) deliver(to foldersync.Window, e document.Event) {
	for _, d := range p.docs {
		if d.window == to {
			if e.Relayed != nil {
				p.inStore(d, d.store.Poll)
			}
			p.inStore(d, func() document.Event { return e })
		}
	}
}

// inStore does some work on a document's worker, and gives the document its result.
func (p *process) inStore(d *openFile, work func() document.Event) {
	p.inLane(&d.work, p.upTo(pick(p.world, 2*ms, 60*ms)), func() {
		if d.closed {
			return
		}
		writes := p.writes
		e := work()
		if p.powerOff {
			p.killAll()
			return
		}
		p.notify(writes)
		p.toDocument(d, e)
	})
}

func (p *process) toDocument(d *openFile, e document.Event) {
	if d.closed {
		return
	}
	if e.Reopened != nil && e.Reopened.Folder == "" {
		p.folder.ledger.excuse(d.unsafe)
		p.dropFile(d)
		return
	}
	d.Advance(p.clock())
	d.Handle(e)
	if d.File().Question().AboutChange() {
		p.told(record.Notice{Topic: record.Replaced, Text: d.Name() + " went back to an older version"})
		d.Answer(filesync.No)
	}
	for _, n := range d.Notices() {
		p.told(n)
	}
	for _, effect := range d.Take() {
		if toRelay, ok := effect.(document.ToRelay); ok {
			p.after(0, func() { p.step(func() { p.Windows().Do(d.window, d.id, true, toRelay.Effect) }) })
		} else {
			p.inStore(d, func() document.Event { return d.store.Do(effect) })
		}
	}
	if d.Journal().Durable() {
		d.unsafe = nil
	}
	if at := d.Deadline(); !at.IsZero() {
		p.wake(&d.alarm, p.now+at.Sub(p.clock()), func() { p.toDocument(d, document.Event{}) })
	}
}

// closeFile waits for the journal, as an editor does.
func (p *process) closeFile(d *openFile) {
	for i := 0; i < 50 && !d.closed && !d.Settled(); i++ {
		p.pass(50 * ms)
	}
	if !d.closed {
		p.folder.ledger.excuse(d.unsafe)
		p.dropFile(d)
	}
}

func (p *process) dropFile(d *openFile) {
	p.note("%s closes %s", p.name, d.Name())
	d.closed = true
	p.docs = slices.DeleteFunc(p.docs, func(other *openFile) bool { return other == d })
	p.after(0, func() { p.step(func() { p.Windows().Do(d.window, d.id, true, participant.HangUp{}) }) })
}
