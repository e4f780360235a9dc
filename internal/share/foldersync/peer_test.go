//go:build unix

package foldersync_test

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/share/tree"
	"quire/piece"
	"quire/undo"
)

// send puts parts in the log as a peer would, whatever they say.
func (s *share) send(parts ...tree.Part) {
	payload := tree.Start("")
	for _, part := range parts {
		payload = part.Append(payload)
	}
	s.log = append(s.log, payload)
}

// newFile returns the part that adds a file. One with a zero byte is binary.
func (s *share) newFile(name, content string) tree.Part {
	sum := sha256.Sum256([]byte(name + content))
	part, op := tree.Part{File: tree.ID(sum[:])}, tree.Op{Kind: tree.Add, Path: name, Executable: true}
	if strings.Contains(content, "\x00") {
		s.addVersion(&part, op, content)
		return part
	}
	base, err := record.Base(record.Origin{ID: part.File.String()}, piece.FromString(content))
	must(s.t, err)
	part.Text = participant.Payload{Base: base.Data}.Encode()
	addOp(&part, op)
	return part
}

func addOp(part *tree.Part, op tree.Op) tree.OpID {
	op.Author = undo.Author{ID: 'e', Name: "eve"}
	op = (&tree.File{Ops: part.Ops}).Next(op)
	part.Ops = append(part.Ops, op)
	return op.ID
}

func (s *share) addVersion(part *tree.Part, op tree.Op, content string) {
	op.Blob = &tree.Blob{Hash: sha256.Sum256([]byte(content)), Size: int64(len(content))}
	data, err := undo.Checkpoint{Text: piece.FromString(content)}.Encode()
	must(s.t, err)
	part.Blobs = append(part.Blobs, tree.Content{Of: addOp(part, op), Data: data})
}

// guard fills the places that no peer may touch, and returns a check that none has. The
// bad paths of these tests all end within the machine's temporary folder.
func (m *machine) guard() (check func()) {
	for _, dir := range []string{"../outside", "../shared-too", ".git", "sub/.git"} {
		m.write(files{dir + "/config": "private\n", dir + "/a.txt": "text\n", dir + "/a.bin": "\x00one"})
	}
	look := func() files {
		found := files{}
		walk(m.t, filepath.Dir(m.root), func(name string, info fs.FileInfo, content string) {
			if !tree.Within(name, "shared") || strings.Contains(strings.ToLower(name), "git") {
				found[name] = fmt.Sprint(info.Mode(), info.ModTime().UnixNano(), content)
			}
		})
		return found
	}
	before := look()
	return func() {
		m.t.Helper()
		after := look()
		for name := range maps.Keys(after) {
			if before[name] != after[name] {
				m.t.Errorf("%s was written", name)
			}
		}
		if len(after) < len(before) {
			m.t.Errorf("of %q, only %q are left", before, after)
		}
	}
}

func TestAPeersBadPathIsNeverWritten(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		m := s.machine("ann", nil)
		check := m.guard()
		want, outside := m.files(), m.path("../outside")
		bad := []string{
			"..", "../new", "../outside/config", "../shared-too/new", "sub/../../new", "./../new", outside + "/new", outside + "/config", ".", "",
			`..\new`, `sub\..\..\new`, `.git\config`, "C:/new", "new\x00/../../new", "sub//new",
			".git", ".git/config", ".git/hooks/pre-commit", "sub/.git/config", "new/deep/.git/config", "new/.git", "sub/../.git/new",
			".GIT/config", "sub/.Git/new", ".git./config", ".git /config", "GIT~1/config", ".git::$INDEX_ALLOCATION/config", ".g\u200cit/config",
		}
		for i, name := range bad {
			good := fmt.Sprint("good", i)
			renamed := s.newFile(good, "fine\n")
			want[good] = "fine\n"
			addOp(&renamed, tree.Op{Kind: tree.Rename, Path: name})
			s.send(s.newFile(name, "bad\n"), s.newFile(name, "\x00bad"), renamed)
		}
		m.sync()
		check()
		m.want(want)
		for _, name := range bad {
			m.wantTold("refused", fmt.Sprintf("%q", name), "not a safe path")
		}
		if !m.Synced() {
			t.Error("a refused path keeps the folder from being synced")
		}
	})
}

// The name of an author goes into that of a file which has lost its own.
func TestAPeersNameIsNoPath(t *testing.T) {
	s := newShare(t, false)
	m := s.machine("ann", nil)
	check := m.guard()
	before := len(m.files())
	for i, name := range []string{"/../../new/", "/../.hg/", `\..\..\`} {
		part := s.newFile("same", fmt.Sprintln(i))
		part.Ops[0].Author.Name = name
		s.send(part)
	}
	m.sync()
	check()
	if got := m.files(); len(got) != before+3 {
		t.Errorf("not all three were kept: %q", got)
	}
}

func TestAPeersPathThroughALinkIsNeverWritten(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		m := s.machine("ann", nil)
		check := m.guard()
		want := m.files()
		for name, target := range map[string]string{
			"out": "../outside", "absolute": m.path("../outside"), "sub/up": "../..", "in": ".git", "chain": "in",
			"file": "../outside/config", "dangling": "../outside/new", "hook": ".git/new",
		} {
			must(t, os.Symlink(target, m.path(name)))
		}
		bad := []string{"out/new", "out/config", "out/deep/new", "absolute/new", "sub/up/new", "in/new", "in/config", "chain/hooks/new", "file", "dangling", "hook"}
		for i, name := range bad {
			s.send(s.newFile(name, []string{"bad\n", "\x00bad"}[i%2]))
		}
		moved := s.newFile("moved", "fine\n")
		want["moved"] = "fine\n"
		s.send(moved)
		m.sync()
		for _, name := range []string{"out/moved", "in/moved"} {
			addOp(&moved, tree.Op{Kind: tree.Rename, Path: name})
			s.send(moved)
			m.sync()
			m.wantTold(name, "symbolic link")
		}
		check()
		m.want(want)
		for _, name := range bad {
			m.wantTold(name+" ", "symbolic link")
		}
		other := s.machine("ben", nil)
		other.sync()
		if got := fmt.Sprint(other.files()); strings.Contains(got, "private") {
			t.Errorf("what a link leads to was sent: %s", got)
		}
	})
}

// The link leads to the same contents, so only its being a link can stop the write.
func TestAPeerCannotChangeWhatHasBecomeALink(t *testing.T) {
	changes := map[string]func(*machine, string){
		"edit":   func(m *machine, name string) { m.write(files{name: m.files()[name] + "more\n"}) },
		"delete": func(m *machine, name string) { must(m.t, os.Remove(m.path(name))) },
		"rename": func(m *machine, name string) { must(m.t, os.Rename(m.path(name), m.path("moved"+filepath.Ext(name)))) },
		"chmod":  func(m *machine, name string) { must(m.t, os.Chmod(m.path(name), 0o755)) },
	}
	for verb, change := range changes {
		t.Run(verb, func(t *testing.T) {
			t.Parallel()
			inBothModes(t, func(t *testing.T, s *share) {
				start := files{"keep": "keep\n"}
				for _, dir := range []string{"out/", "in/", ""} {
					start[dir+"a.txt"], start[dir+"a.bin"] = "text\n", "\x00one"
				}
				ann, ben := s.pair(start)
				check := ben.guard()
				for name, target := range map[string]string{"out": "../outside", "in": ".git", "a.txt": "../outside/a.txt", "a.bin": ".git/a.bin"} {
					must(t, os.RemoveAll(ben.path(name)))
					must(t, os.Symlink(target, ben.path(name)))
				}
				for _, dir := range []string{"out/", "in/", ""} {
					change(ann, dir+"a.txt")
					change(ann, dir+"a.bin")
					ann.sync()
					ben.sync()
				}
				check()
				ben.wantTold("symbolic link")
			})
		})
	}
}
