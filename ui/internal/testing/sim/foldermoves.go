package sim

import (
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/share/roster"
	"quire/piece"
)

// inFolder makes a move of something that a member does with other programs, or to a process.
func inFolder(name string, weight int, run func(*member) bool) move {
	return move{name, weight, func(p *person) bool {
		m := p.folder.members[p.id-1]
		made := run(m)
		m.notify(m.writes)
		return made
	}}
}

// byUser keeps the faults of a disk, which are meant for Quire, from a user's own programs.
func byUser(run func(*member) bool) func(*member) bool {
	return func(m *member) bool {
		fail := m.disk.Fail
		m.disk.Fail = nil
		defer func() { m.disk.Fail = fail }()
		return run(m)
	}
}

func folderActions() []move {
	return []move{
		inFolder("add a line", 8, byUser((*member).addLine)),
		inFolder("type in an open file", 6, (*member).typeLine),
		inFolder("close a file", 1, (*member).closeAnyFile),
		inFolder("make a file", 4, byUser((*member).createFile)),
		inFolder("rename a file", 4, byUser((*member).renameFile)),
		inFolder("swap two names", 1, byUser((*member).swapNames)),
		inFolder("rename a folder", 1, byUser((*member).renameFolder)),
		inFolder("delete a file", 3, byUser((*member).deleteFile)),
		inFolder("change a mode", 1, byUser((*member).changeMode)),
		inFolder("write a binary file", 3, byUser((*member).writeBinary)),
		inFolder("pull one file on two machines", 1, byUser((*member).pullFile)),
		inFolder("keep a secret", 1, byUser((*member).writeSecret)),
		inFolder("empty the ignore file", 1, byUser((*member).emptyIgnoreFile)),
		inFolder("visit another branch", 1, (*member).visitBranch),
		inFolder("undelete", 1, (*member).undelete),
		inFolder("sync", 5, func(m *member) bool { return len(m.procs) < 3 && !m.start(false).ended }),
		inFolder("start or stop watching", 2, (*member).toggleWatching),
		inFolder("remove a person", 1, (*member).removePerson),
	}
}

func folderFaults() []move {
	return []move{
		inFolder("go offline, or come back", 6, func(m *member) bool {
			m.partitioned = !m.partitioned
			for _, p := range m.procs {
				if p.socket.pipe != nil && p.socket.pipe.relay != nil {
					p.socket.pipe.reset()
				}
			}
			return true
		}),
		inFolder("kill every process", 2, func(m *member) bool {
			m.killAll()
			return true
		}),
		inFolder("kill them at a call to the disk", 3, func(m *member) bool {
			m.callsLeft = 1 + m.IntN(60)
			return true
		}),
		inFolder("fill the journal's disk, or make room", 1, (*member).toggleFull),
		inFolder("wipe the relay", 1, (*member).wipeRelay),
		inFolder("back up the journal, or restore it", 1, (*member).restoreJournal),
	}
}

// freeName returns a path with nothing at it, from so few that people often pick the same.
func (m *member) freeName() (string, bool) {
	name := pick(m.world, "", "", "src/", "src/", "Src/", "src/deep/", "a/") + pick(m.world, "a", "a.txt", "A.txt", "b.txt", "c.go", "d.go")
	_, err := m.disk.Lstat(m.abs(name))
	return name, err != nil && m.disk.MakeFolders(filepath.Dir(m.abs(name))) == nil
}

func (m *member) anyFile(binary bool) (string, bool) {
	names := slices.DeleteFunc(m.files(), func(name string) bool { return strings.HasPrefix(m.read(name), "\x00") != binary })
	if len(names) == 0 {
		return "", false
	}
	return pick(m.world, names...), true
}

func (m *member) put(name, text string) {
	m.note("%s writes %s: %q", m.name, name, text)
	m.folder.ledger.change(m, nil, name)
	m.disk.WriteFile(m.abs(name), []byte(text))
}

func (m *member) newText() (text string) {
	for range 5 {
		text += m.folder.ledger.newToken(m) + "\n"
	}
	return text
}

func (m *member) createFile() bool {
	name, free := m.freeName()
	if free {
		m.put(name, m.newText())
	}
	return free
}

// lineStart returns the start of a random line, or the end of the text.
func (m *member) lineStart(text string) int {
	return strings.LastIndexByte(text[:m.IntN(len(text)+1)], '\n') + 1
}

func (m *member) addLine() bool {
	name, found := m.anyFile(false)
	if found {
		text := m.read(name)
		at := m.lineStart(text)
		m.put(name, text[:at]+m.folder.ledger.newToken(m)+"\n"+text[at:])
	}
	return found
}

func (m *member) watcher() *process {
	if i := slices.IndexFunc(m.procs, func(p *process) bool { return p.watches }); i >= 0 {
		return m.procs[i]
	}
	return nil
}

func (m *member) typeLine() bool {
	p := m.watcher()
	name, found := m.anyFile(false)
	found = found && m.clock().Sub(m.swapped) > 2*time.Second // until a swap is noticed, the files count as open for it
	if p == nil || found && (len(p.docs) == 0 || m.IntN(4) == 0) && p.openFile(name) == nil || len(p.docs) == 0 {
		return false
	}
	d, token := pick(m.world, p.docs...), m.folder.ledger.newToken(m)
	m.note("%s types %s in %s", m.name, token, d.Path())
	at := m.lineStart(d.Text().String())
	d.Advance(m.clock())
	m.must(d.Edit([]piece.Edit{{From: at, To: at, Text: token + "\n"}}, false))
	d.unsafe = append(d.unsafe, token)
	if m.full { // two windows then see each other's typing only in the file
		m.folder.ledger.loosen(d.unsafe)
	}
	p.toDocument(d, document.Event{})
	return true
}

func (m *member) closeAnyFile() bool {
	p := m.watcher()
	if p == nil || len(p.docs) == 0 {
		return false
	}
	p.closeFile(pick(m.world, p.docs...))
	return true
}

func (m *member) move(from, to string) {
	m.note("%s renames %s to %s", m.name, from, to)
	m.folder.ledger.change(m, tokensIn(m.read(from)), from, to)
	m.must(m.disk.RenameNew(m.abs(from), m.abs(to)))
}

func (m *member) renameFile() bool {
	from, found := m.anyFile(m.IntN(5) == 0)
	to, free := m.freeName()
	if found && free {
		m.move(from, to)
	}
	return found && free
}

// swapNames needs both files closed, since an open one takes what it finds at its path for an edit.
func (m *member) swapNames() bool {
	a, found := m.anyFile(false)
	b, _ := m.anyFile(false)
	if !found || a == b || m.disk.Blind || slices.ContainsFunc(m.procs, func(p *process) bool { return len(p.docs) > 0 }) {
		return false
	}
	m.note("%s swaps %s and %s", m.name, a, b)
	m.folder.ledger.change(m, tokensIn(m.read(a)+m.read(b)), a, b)
	m.must(m.disk.Exchange(m.abs(a), m.abs(b)))
	m.swapped = m.clock()
	return true
}

func (m *member) renameFolder() bool {
	from, to := pick(m.world, "src/", "lib/"), pick(m.world, "lib/", "old/src/")
	names := slices.DeleteFunc(m.files(), func(name string) bool { return !strings.HasPrefix(name, from) })
	if _, err := m.disk.Lstat(m.abs(to)); err == nil || len(names) == 0 {
		return false
	}
	for _, name := range names {
		m.move(name, to+name[len(from):])
	}
	return true
}

func (m *member) deleteFile() bool {
	name, found := m.anyFile(m.IntN(5) == 0)
	if found {
		m.note("%s deletes %s", m.name, name)
		m.folder.ledger.change(m, tokensIn(m.read(name)), name)
		m.folder.ledger.delete(m, tokensIn(m.read(name)))
		m.must(m.disk.Remove(m.abs(name)))
	}
	return found
}

func (m *member) changeMode() bool {
	name, found := m.anyFile(false)
	if found {
		m.must(m.disk.Chmod(m.abs(name), pick[fs.FileMode](m.world, 0o644, 0o755)))
	}
	return found
}

// writeBinary writes a version that may be kept beside another's, even once it has been replaced.
func (m *member) writeBinary() bool {
	name, found := m.anyFile(true)
	if !found {
		name, found = m.freeName()
	}
	if found {
		m.folder.ledger.excuse(tokensIn(m.read(name)))
		m.put(name, "\x00"+m.folder.ledger.newToken(m))
	}
	return found
}

// pullFile makes the same file on two machines. If one is changed before they meet, both stay.
func (m *member) pullFile() bool {
	name, free := m.freeName()
	other := pick(m.world, m.folder.members...)
	if !free || other == m || m.folder.removed != nil || other.callsLeft > 0 || other.disk.MakeFolders(filepath.Dir(other.abs(name))) != nil {
		return false
	}
	if _, err := other.disk.Lstat(other.abs(name)); err == nil {
		return false
	}
	text := m.newText()
	m.folder.ledger.loosen(tokensIn(text))
	m.put(name, text)
	other.put(name, text)
	other.notify(other.writes)
	return true
}

func (m *member) writeSecret() bool {
	if m.id == 1 {
		return false
	}
	token := m.folder.ledger.newToken(m)
	m.folder.ledger.tokens[token].private = true
	m.put(m.name+".secret", token)
	return true
}

// emptyIgnoreFile is done only by the one person who keeps no secrets.
func (m *member) emptyIgnoreFile() bool {
	if m.id == 1 {
		m.put(".gitignore", "# "+fmt.Sprint(m.now)+"\n")
	}
	return m.id == 1
}

// visitBranch switches to a branch with other files for a while, and back.
func (m *member) visitBranch() bool {
	if m.callsLeft > 0 {
		return false
	}
	before := map[string]string{}
	for _, name := range m.files() {
		before[name] = m.read(name)
	}
	token := m.folder.ledger.newToken(m)
	m.folder.ledger.tokens[token].private, m.git.branch = true, "other"
	names := slices.Sorted(maps.Keys(before))
	for _, name := range append(names, "branch.txt") {
		m.put(name, before[name]+token+"\n")
	}
	m.notify(m.writes)
	m.pass(m.upTo(6 * time.Second))
	m.must(m.disk.Remove(m.abs("branch.txt")))
	for _, name := range names {
		m.put(name, before[name])
	}
	m.git.branch = "main"
	return true
}

func (m *member) undelete() bool {
	p := m.watcher()
	if p == nil || len(p.Deleted()) == 0 {
		return false
	}
	for _, tokens := range m.folder.ledger.deletions {
		m.folder.ledger.loosen(tokens)
	}
	for _, tokens := range m.folder.ledger.unseen[m] {
		m.folder.ledger.loosen(tokens)
	}
	p.step(func() { _, _ = p.Undelete(pick(m.world, p.Deleted()...)) }) // if the journal fails, nothing comes back
	return true
}

func (m *member) toggleWatching() bool {
	if p := m.watcher(); p != nil && m.IntN(3) > 0 {
		p.quit()
	} else if len(m.procs) < 3 {
		m.start(true)
	}
	return true
}

// toggleFull gives typing that has yet to reach the journal the same excuse as typing on a full disk.
func (m *member) toggleFull() bool {
	m.full = !m.full
	for _, p := range m.procs {
		for _, d := range p.docs {
			if m.full {
				m.folder.ledger.loosen(d.unsafe)
			}
		}
	}
	return true
}

func (m *member) wipeRelay() bool {
	s := &m.server
	if m.folder.removed != nil { // a wiped relay forgets that a share has moved
		return false
	}
	for _, p := range s.pipes {
		p.reset()
	}
	s.relay, s.store = nil, nil
	m.startRelay()
	return true
}

// restoreJournal puts back an older journal, beside a disk that has gone on. It then knows
// no more of the newer files than their paths say.
func (m *member) restoreJournal() bool {
	if m.backup == nil {
		m.backup = m.table.Rows()
		return true
	}
	if p := m.watcher(); p == nil || !m.synced() || m.folder.removed != nil || len(m.folder.ledger.unseen[m]) > 0 || m.counts["wipe the relay"] > 0 {
		return false
	}
	m.killAll()
	m.table.Restore(m.backup)
	m.partitioned, m.full = false, false
	p := m.start(false)
	m.until("the restored machine syncs", func() bool { return p.ended })
	return true
}

// removePerson moves the share as the workspace does, but takes the devices from no review log.
func (m *member) removePerson() bool {
	f, p, gone := m.folder, m.watcher(), pick(m.world, m.folder.members...)
	if p == nil || gone == m || gone.id == 1 || f.removed != nil || len(f.members) < 3 || m.partitioned || m.full || m.callsLeft > 0 || !p.Synced() {
		return false
	}
	to, err := wire.LinkFromSecret("http://relay.invalid", [16]byte{2})
	m.must(err)
	to = to.AsFolder()
	var stay []roster.Entry
	for _, other := range f.members {
		if other != gone {
			stay = append(stay, other.device.Announce(to, roster.Announcement{Author: other.author()}))
		}
	}
	var last session.Kind
	s := &socket{person: m.person, onHeard: func(session.Event) {}, onEvent: func(e session.Event) { last = e.Kind }}
	await := func(kind session.Kind) {
		m.until("the relay answers a move", func() bool { return last == kind })
		last = ""
	}
	s.perform(to, participant.Dial{})
	await(session.CaughtUp)
	m.must(p.Payloads(func(payload []byte) error {
		s.perform(to, participant.Append{Payload: payload})
		await(session.Stored)
		return nil
	}))
	s.perform(to, participant.HangUp{})
	s.perform(m.link, participant.Dial{})
	s.toSession(func(l *session.Session) { l.EndWith(roster.SealMove(m.link.ID(), to, stay)) })
	await(session.Ended)
	f.removed = gone
	for token, t := range f.ledger.tokens { // what they had not sent yet is theirs alone
		if t.by == gone || t.deleted {
			f.ledger.excuse([]string{token})
		}
	}
	return true
}
