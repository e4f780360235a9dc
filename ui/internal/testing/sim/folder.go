package sim

import (
	"fmt"
	"hash/fnv"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"quire/collab/wire"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

const folderRoot = "/home/project"

// A folderWorld is the part of a run in which people share a folder.
type folderWorld struct {
	*world
	members []*member
	ledger  *folderLedger
	removed *member
}

// A member is a person's machine, with the folder and its journal.
type member struct {
	*person
	folder *folderWorld
	table  journal.MemoryTable
	backup []journal.Row
	git    fakeGit
	procs  []*process

	writes  int                      // to the journal
	swapped time.Time                // when two files last traded names
	seen    map[string]textfile.Info // the disk, as the watchers last heard of it
}

type fakeGit struct{ branch string }

func (g *fakeGit) Head() (string, bool)                  { return g.branch, false }
func (g *fakeGit) Rebasing() bool                        { return false }
func (g *fakeGit) Stashes() int                          { return 0 }
func (g *fakeGit) Excludes() ([]folder.RuleFile, string) { return nil, "" }
func (g *fakeGit) Tracks(string) bool                    { return false }

// RunFolder plays one seed of a shared folder.
func RunFolder(seed uint64, log io.Writer) (Result, error) {
	return run(seed, log, func(w *world) {
		w.folder = &folderWorld{world: w, ledger: newFolderLedger()}
		w.folder.begin()
		w.play(folderActions(), folderFaults())
	})
}

func (f *folderWorld) begin() {
	link, err := wire.LinkFromSecret("http://relay.invalid", [16]byte{1})
	f.must(err)
	f.link, f.latency = link.AsFolder(), pick(f.world, 2*ms, 40*ms, 400*ms)
	f.server.config.Limits.SnapshotAfter = pick(f.world, 0, 1, 600)
	f.startRelay()
	for i := range pick(f.world, 2, 3, 3, 4) {
		m := &member{person: newPerson(f.world, i), folder: f, git: fakeGit{"main"}}
		m.disk.IgnoreCase, m.disk.Blind = f.IntN(3) == 0, f.IntN(4) == 0
		m.table.Fail = m.journalWrite
		m.disk.WriteFile(m.abs(".git/HEAD"), nil)
		f.people, f.members = append(f.people, m.person), append(f.members, m)
	}
	first := f.members[0]
	first.disk.WriteFile(first.abs(".gitignore"), []byte("*.secret\n"))
	for range 2 + f.IntN(4) {
		first.createFile()
	}
	first.sync(catalog.Settings{Root: folderRoot, Name: "project"})
	for _, m := range f.members[1:] {
		m.sync(catalog.Settings{Root: folderRoot})
	}
	for _, m := range f.members {
		if f.IntN(3) > 0 {
			m.start(true)
		}
	}
}

// sync gives a machine its journal, and syncs it.
func (m *member) sync(settings catalog.Settings) {
	settings.Link, settings.Head = record.Link{URL: m.link.String()}, m.git.branch
	m.must(catalog.Create(&m.table, settings))
	p := m.start(false)
	m.until("the first sync ends", func() bool { return p.ended })
}

func (m *member) journalWrite() error {
	if m.full {
		return errFault
	}
	m.writes++
	return m.diskCall()
}

func (m *member) abs(name string) string { return filepath.Join(folderRoot, filepath.FromSlash(name)) }

// files returns the paths in the folder that may be shared, in order.
func (m *member) files() (names []string) {
	for _, path := range m.disk.Paths() {
		if name, inside := folder.Relative(folderRoot, path); inside && name[0] != '.' && !textfile.IsDraft(filepath.Base(path)) && !strings.HasSuffix(name, ".secret") {
			names = append(names, name)
		}
	}
	return names
}

func (m *member) read(name string) string {
	data, _ := m.disk.ReadFile(m.abs(name))
	return string(data)
}

// notify plays the watchers, after anything that may have written to the disk or the journal.
func (m *member) notify(writesBefore int) {
	now := map[string]textfile.Info{}
	fail := m.disk.Fail
	m.disk.Fail = nil
	for _, path := range m.disk.Paths() {
		now[path], _ = m.disk.Stat(path) // it is there
	}
	m.disk.Fail = fail
	var changed []string
	for _, path := range slices.Sorted(maps.Keys(merged(now, m.seen))) {
		if now[path] != m.seen[path] {
			changed = append(changed, path)
		}
	}
	m.seen = now
	for _, p := range m.procs {
		if p.watches && (len(changed) > 0 || m.writes != writesBefore) {
			p.notice(changed)
		}
	}
}

func merged(a, b map[string]textfile.Info) map[string]textfile.Info {
	all := maps.Clone(a)
	maps.Copy(all, b)
	return all
}

// end stops the faults, has everyone watch until all is quiet, and checks the folders.
func (f *folderWorld) end() Result {
	f.note("the faults end")
	f.startRelay()
	for _, m := range f.members {
		if m.powerOff { // it was cut while a process was ending
			m.killAll()
		}
		m.partitioned, m.full, m.callsLeft = false, false, 0
		if !slices.ContainsFunc(m.procs, func(p *process) bool { return p.watches }) {
			m.start(true)
		}
	}
	stay := slices.DeleteFunc(slices.Clone(f.members), func(m *member) bool { return m == f.removed })
	for quiet, rounds := 0, 0; quiet < 3; rounds++ {
		f.pass(4 * time.Second)
		quiet++
		if i := slices.IndexFunc(stay, func(m *member) bool { return !m.synced() }); i >= 0 {
			quiet = 0
			if rounds > 150 {
				f.fail("%s never syncs: %+v %q", stay[i].name, stay[i].procs[0].Status(), stay[i].procs[0].Problems())
			}
		}
	}
	f.checkEqual(stay)
	f.must(f.ledger.check(stay[0]))
	f.checkPrivate()
	digest := fnv.New64a() // the messages hold a sealed link, which no seed decides
	_, _ = fmt.Fprint(digest, f.now, stay[0].contents())
	return Result{digest.Sum64(), f.counts}
}

func (m *member) synced() bool {
	for _, p := range m.procs {
		if !p.Synced() || len(p.Problems()) > 0 || slices.ContainsFunc(p.docs, func(d *openFile) bool { return !d.Share().Synced() }) {
			return false
		}
	}
	return true
}

// contents returns each file's text and executable bit, by its path.
func (m *member) contents() map[string]string {
	all := map[string]string{}
	for _, name := range append(m.files(), ".gitignore") {
		info, _ := m.disk.Stat(m.abs(name)) // a missing file has no mode
		all[name] = fmt.Sprint(m.read(name), folder.IsExecutable(info.Mode))
	}
	return all
}

// checkEqual allows a disk that ignores case its own names, for the files that it cannot tell apart.
func (f *folderWorld) checkEqual(members []*member) {
	plain := regexp.MustCompile(` \([^)]*\)`)
	loosely := func(files map[string]string) (all []string) {
		for name, text := range files {
			all = append(all, strings.ToLower(plain.ReplaceAllString(name, ""))+"="+text)
		}
		return slices.Sorted(slices.Values(all))
	}
	for i, a := range members {
		for _, b := range members[:i] {
			mine, theirs := a.contents(), b.contents()
			if !slices.Equal(loosely(mine), loosely(theirs)) || !a.disk.IgnoreCase && !b.disk.IgnoreCase && !maps.Equal(mine, theirs) {
				f.fail("the folders differ:\n%s has %q\n%s has %q", a.name, mine, b.name, theirs)
			}
		}
	}
}

// checkPrivate looks on every disk for what must not have reached it.
func (f *folderWorld) checkPrivate() {
	for _, m := range f.members {
		for _, path := range m.disk.Paths() {
			data, _ := m.disk.ReadFile(path)
			for _, token := range tokensIn(string(data)) {
				t := f.ledger.tokens[token]
				if t != nil && t.by != m && (t.private || t.afterRemoval && m == f.removed) {
					f.fail("%s has %s in %s, which was not for them", m.name, token, path)
				}
			}
		}
	}
}
