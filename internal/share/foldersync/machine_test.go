package foldersync_test

import (
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/share/catalog"
	"quire/internal/share/foldersync"
	"quire/internal/share/report"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/undo"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// files are contents by their paths.
type files map[string]string

// A share is a relay's log in memory, and a clock that only its machines move.
type share struct {
	t        *testing.T
	log      [][]byte
	now      time.Time
	watching bool // its machines stay open, as an editor does; otherwise each sync is a new command
}

func newShare(t *testing.T, watching bool) *share {
	return &share{t: t, now: time.Now().Add(time.Hour), watching: watching}
}

// inBothModes runs a test as quire sync would meet it, and as an editor would.
func inBothModes(t *testing.T, test func(*testing.T, *share)) {
	for name, watching := range map[string]bool{"once": false, "watching": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, newShare(t, watching))
		})
	}
}

type noGit struct{}

func (noGit) Head() (string, bool)                  { return "", false }
func (noGit) Rebasing() bool                        { return false }
func (noGit) Stashes() int                          { return 0 }
func (noGit) Excludes() ([]folder.RuleFile, string) { return nil, "" }
func (noGit) Tracks(string) bool                    { return false }

// A machine is one person's folder on the real disk, alone in a temporary folder.
type machine struct {
	*share
	*foldersync.Folder
	env     foldersync.Env
	root    string
	disk    *faultyDisk
	effects []participant.Effect
	read    int
	told    []string
}

func (s *share) machine(name string, start files) *machine {
	around, err := filepath.EvalSymlinks(s.t.TempDir())
	must(s.t, err)
	m := &machine{share: s, root: filepath.Join(around, "shared")}
	m.disk = &faultyDisk{TreeFS: textfile.Confined{Root: m.root}}
	rng := rand.New(rand.NewPCG(uint64(name[0]), 0))
	m.env = foldersync.Env{
		Table: &journal.MemoryTable{}, Home: journal.Folder(s.t.TempDir()),
		Disk: func(string) textfile.TreeFS { return m.disk }, Git: func(string) folder.Git { return noGit{} },
		Author: undo.Author{ID: uint64(name[0]), Name: name}, Random: rng.Uint64, Now: func() time.Time { return s.now },
		Relay: func(e participant.Effect) { m.effects = append(m.effects, e) },
		Tell:  func(n record.Notice) { m.told = append(m.told, n.Text) }, Transfer: func(report.Transfer) {},
	}
	if s.watching {
		m.env.Watch = func(string, bool) {}
	}
	link, err := wire.LinkFromSecret("https://example.org", [16]byte{1})
	must(s.t, err)
	must(s.t, catalog.Create(m.env.Table, catalog.Settings{Root: m.root, Name: "harbour", Link: record.Link{URL: link.AsFolder().String()}}))
	must(s.t, os.Mkdir(m.root, 0o755))
	m.write(start)
	s.t.Cleanup(m.close)
	return m
}

func (m *machine) close() {
	if m.Folder != nil {
		must(m.t, m.Close())
	}
	m.Folder, m.effects = nil, nil
}

func (m *machine) path(name string) string { return filepath.Join(m.root, name) }

func (m *machine) write(some files) {
	for name, text := range some {
		must(m.t, os.MkdirAll(filepath.Dir(m.path(name)), 0o755))
		must(m.t, os.WriteFile(m.path(name), []byte(text), 0o644))
	}
}

// sync has the whole folder looked at, and brought in step.
func (m *machine) sync() {
	m.t.Helper()
	if !m.watching || m.Folder == nil {
		m.close()
		f, err := foldersync.Open(m.env)
		must(m.t, err)
		m.Folder = f
	} else {
		m.Changed(m.root)
	}
	m.run()
}

// run runs the folder for ten minutes by its clock, which is time for any retry.
func (m *machine) run() {
	m.t.Helper()
	end := m.now.Add(10 * time.Minute)
	for range 2000 {
		m.exchange()
		m.Advance()
		switch next := m.Deadline(); {
		case len(m.effects) > 0:
		case next.IsZero() || next.After(end):
			must(m.t, m.Failure())
			return
		case next.After(m.now):
			m.now = next
		}
	}
	m.t.Fatalf("the folder never comes to rest; it said %.500q", m.told)
}

// exchange plays the relay.
func (m *machine) exchange() {
	effects := m.effects
	m.effects = nil
	for _, effect := range effects {
		switch e := effect.(type) {
		case participant.Dial:
			if m.read = int(e.Resume.Seq); m.read > len(m.log) {
				m.read = 0
				m.Handle(session.Event{Kind: session.Afresh})
			}
			m.receive()
			m.Handle(session.Event{Kind: session.CaughtUp})
		case participant.Append:
			m.log = append(m.log, e.Payload)
			m.receive()
			m.Handle(session.Event{Kind: session.Stored})
		}
	}
	m.receive()
}

func (m *machine) receive() {
	for ; m.read < len(m.log); m.read++ {
		m.Handle(session.Event{Kind: session.Message, Payload: m.log[m.read], At: wire.Position{Seq: uint64(m.read + 1)}})
	}
}

// pair returns two machines that both have some files.
func (s *share) pair(start files) (ann, ben *machine) {
	s.t.Helper()
	ann, ben = s.machine("ann", start), s.machine("ben", nil)
	ann.sync()
	ben.sync()
	ben.want(start)
	return ann, ben
}

// walk visits all that is below a folder, and follows no link.
func walk(t *testing.T, dir string, visit func(name string, info fs.FileInfo, content string)) {
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		must(t, err)
		info, err := entry.Info()
		var data []byte
		if err == nil && info.Mode().IsRegular() {
			data, err = os.ReadFile(filepath.Join(dir, name))
		}
		visit(name, info, string(data))
		return err
	}))
}

func (m *machine) files() files {
	found := files{}
	walk(m.t, m.root, func(name string, info fs.FileInfo, content string) {
		if info.Mode().IsRegular() {
			found[name] = content
		}
	})
	return found
}

func (m *machine) want(all files) {
	m.t.Helper()
	if got := m.files(); !maps.Equal(got, all) {
		m.t.Fatalf("%s has %.100q\nwant %.100q\nand was told %q", m.env.Author.Name, got, all, m.told)
	}
}

// wantTold checks that one notice had all of some words.
func (m *machine) wantTold(words ...string) {
	m.t.Helper()
	wantLine(m.t, m.told, words...)
}

func wantLine(t *testing.T, lines []string, words ...string) {
	t.Helper()
	if !slices.ContainsFunc(lines, func(line string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(line, word) })
	}) {
		t.Errorf("no line has %q: %q", words, lines)
	}
}
