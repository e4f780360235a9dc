//go:build unix

package main

import (
	"context"
	"io"
	"io/fs"
	"maps"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"quire/internal/dev/ptytest"
)

// A gate is one person's way to a relay, which can be cut.
type gate struct {
	url string

	mu   sync.Mutex
	open context.Context
	cut  context.CancelFunc
}

func newGate(t *testing.T, relay string) *gate {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	noError(t, err)
	g := &gate{url: "http://" + listener.Addr().String()}
	g.reopen()
	t.Cleanup(func() { g.shut(); _ = listener.Close() })
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			g.mu.Lock()
			go carry(g.open, near, strings.TrimPrefix(relay, "http://"))
			g.mu.Unlock()
		}
	}()
	return g
}

func carry(open context.Context, near net.Conn, address string) {
	defer func() { _ = near.Close() }()
	far, err := new(net.Dialer).DialContext(open, "tcp", address)
	if err != nil {
		return
	}
	defer context.AfterFunc(open, func() { _ = far.Close() })()
	go func() { _, _ = io.Copy(far, near); _ = far.Close() }()
	_, _ = io.Copy(near, far)
}

func (g *gate) shut() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.cut()
}

func (g *gate) reopen() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.open, g.cut = context.WithCancel(context.Background())
}

// treeOf returns the bytes and the executable bit of each file in a user's folder text, but for git's.
func treeOf(u *ptytest.User) map[string]string {
	files, root := map[string]string{}, os.DirFS(u.Path("text"))
	_ = fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if name == ".git" {
			return fs.SkipDir
		}
		if info, statErr := fs.Stat(root, name); err == nil && statErr == nil && !entry.IsDir() {
			data, _ := fs.ReadFile(root, name)
			files[name] = (info.Mode() & 0o100).String() + string(data)
		}
		return nil
	})
	return files
}

// awaitTrees waits until the users' trees are equal, and one of their files holds some words.
func awaitTrees(t *testing.T, name, words string, users ...*ptytest.User) {
	t.Helper()
	var behind *ptytest.User
	if !ptytest.Poll(func() bool {
		want := treeOf(users[0])
		for _, behind = range users {
			if got := treeOf(behind); !maps.Equal(got, want) || !strings.Contains(got[name], words) {
				return false
			}
		}
		return true
	}) {
		t.Fatalf("%s differs from %s, or its %s lacks %q", behind.Dir, users[0].Dir, name, words)
	}
}

// A team shares clones of Go's src/text. Two use the editor, and the third Vim.
type team struct {
	*testing.T
	first, second, third *ptytest.User
	a, b, watch          *ptytest.Term
	gate                 *gate // the second's
}

func newTeam(t *testing.T) *team {
	t.Helper()
	m := &team{T: t, first: ptytest.NewUser(t, "first"), second: ptytest.NewUser(t, "second"), third: ptytest.NewUser(t, "third")}
	noError(t, os.CopyFS(m.first.Path("text"), os.DirFS(filepath.Join(goEnv(t, "GOROOT"), "src", "text"))))
	m.first.WriteFile("text/go.mod", "module example.com/text\n\ngo 1.26\n")
	git(t, m.first, "-C", "text", "init", "-q", "-b", "main")
	git(t, m.first, "-C", "text", "add", ".")
	git(t, m.first, "-C", "text", "commit", "-q", "-m", "first")
	for _, u := range []*ptytest.User{m.second, m.third} {
		git(t, u, "clone", "-q", m.first.Path("text"))
	}
	relay := ptytest.StartRelay(t)
	m.gate = newGate(t, relay.URL)
	link := strings.TrimSpace(succeed(t, m.first, "share", "text", "--relay", relay.URL, "--detach"))
	succeed(t, m.second, "join", strings.Replace(link, relay.URL, m.gate.url, 1), "text", "--detach")
	succeed(t, m.third, "join", link, "text", "--detach")
	m.a, m.b = start(m.first, "text/template/parse/lex.go"), start(m.second, "text/template/parse/parse.go")
	m.watch = m.third.Start("sync", "--watch", "text")
	m.a.WaitFor("second")
	m.b.WaitFor("first")
	return m
}

func (m *team) await(name, words string) {
	m.Helper()
	awaitTrees(m.T, name, words, m.first, m.second, m.third)
}

func (m *team) renameAFunction() {
	for _, term := range []*ptytest.Term{m.a, m.b} {
		term.Press("Ctrl+R")
		term.Type("nextItem\rtakeItem\r")
		term.WaitFor("Replace")
		term.Type("a")
		term.WaitFor("Replaced")
	}
	runProgram(m.T, m.third, "vim", "-u", "NONE", "-i", "NONE", "-es", "+%s/nextItem/takeItem/g", "+wq", "text/template/parse/lex_test.go")
	for _, name := range []string{"lex.go", "parse.go", "lex_test.go"} {
		m.await("template/parse/"+name, "takeItem")
	}
}

func (m *team) addFormatAndTest() {
	command(m.a, "Make a file")
	m.a.Press("Ctrl+U")
	m.a.Type("text/template/parse/added.go\r")
	m.a.WaitFor("added.go  ")
	m.a.Paste("package parse\nvar   _ =   (*lexer).takeItem\n")
	m.a.Press("Ctrl+S")
	m.await("template/parse/added.go", "var   _")
	runProgram(m.T, m.third, filepath.Join(goEnv(m.T, "GOROOT"), "bin", "gofmt"), "-w", "text")
	m.a.WaitFor("var _ = (*lexer).takeItem")
	m.await("template/parse/added.go", "\n\nvar _ = ")
	m.second.Env = append(m.second.Env, "GOCACHE="+goEnv(m.T, "GOCACHE"), "GOTOOLCHAIN=local", "GOTELEMETRY=off")
	runProgram(m.T, m.second, filepath.Join(goEnv(m.T, "GOROOT"), "bin", "go"), "-C", "text", "test", "./template/parse")
}

func (m *team) typeOffline(line string) {
	m.gate.shut()
	m.b.WaitFor("offline")
	m.b.Press("Ctrl+Home")
	m.b.Paste(line + "\n")
	m.b.WaitFor(line)
}

func (m *team) editWhatAnotherRenames() {
	m.typeOffline("// Written offline.")
	git(m.T, m.first, "-C", "text", "mv", "template/parse/parse.go", "template/parse/parser.go")
	m.watch.WaitFor("renamed template/parse/parse.go")
	m.gate.reopen()
	m.await("template/parse/parser.go", "// Written offline.\n// Copyright")
	m.b.WaitFor("parser.go")
}

func (m *team) commitAndSwitch() {
	for _, u := range []*ptytest.User{m.first, m.second} {
		git(m.T, u, "-C", "text", "add", "-A")
		git(m.T, u, "-C", "text", "commit", "-q", "-m", "second")
	}
	git(m.T, m.second, "-C", "text", "switch", "-q", "-c", "old", "HEAD~")
	m.b.WaitFor("Sharing is paused")
	m.b.WaitFor("(y, n")
	m.first.WriteFile("text/during.txt", "the pause\n")
	awaitTrees(m.T, "during.txt", "the pause", m.first, m.third)
	git(m.T, m.second, "-C", "text", "switch", "-q", "main")
	m.b.WaitGone("paused")
	m.await("template/parse/parser.go", "// Written offline.\n// Copyright")
}

func (m *team) removeOneWhileAnotherIsAway() {
	m.typeOffline("// Written during the move.")
	m.second.WriteFile("text/away.txt", "made offline\n")
	old := succeed(m.T, m.third, "link", "text")
	command(m.a, "Remove a person")
	m.a.WaitFor("─ Remove ─")
	m.a.Type("third\r")
	m.a.WaitFor("(y, n")
	m.a.Type("y")
	m.a.WaitFor("third is removed")
	if code := m.watch.Wait(); code != 1 {
		m.Errorf("the removed person's sync exits with %d", code)
	}
	left := treeOf(m.third)
	m.first.WriteFile("text/later.txt", "not for the third\n")
	m.gate.reopen()
	awaitTrees(m.T, "template/parse/parser.go", "// Written during the move.\n// Written offline.\n// Copyright", m.first, m.second)
	awaitTrees(m.T, "away.txt", "made offline", m.first, m.second)
	awaitTrees(m.T, "later.txt", "not for the third", m.first, m.second)
	if r := m.third.Run("join", strings.TrimSpace(old), "again", "--detach"); r.Code != 1 || !maps.Equal(left, treeOf(m.third)) {
		m.Errorf("the old link still serves the removed person: exit %d, %s", r.Code, r.Stderr)
	}
}

func TestATeamWorksInOneFolder(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	m.renameAFunction()
	m.addFormatAndTest()
	m.editWhatAnotherRenames()
	m.commitAndSwitch()
	m.removeOneWhileAnotherIsAway()
	leave(t, m.a, "Ctrl+Q")
	leave(t, m.b, "Ctrl+Q")
	for name, text := range treeOf(m.first) {
		if strings.Contains(text, "nextItem") || name == "template/parse/parse.go" || strings.Contains(name, "(") {
			t.Errorf("%s is an old or a second copy", name)
		}
	}
	if log := succeed(t, m.second, "log", "text"); !strings.Contains(log, "third  changed template/parse/lex_test.go") {
		t.Errorf("the history did not move with the share:\n%s", log)
	}
}
