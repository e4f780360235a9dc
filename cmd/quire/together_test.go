//go:build unix

package main

import (
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quire/collab/wire"
	"quire/internal/dev/ptytest"
)

// A pair is two people with one file open.
type pair struct {
	first, second *ptytest.User
	a, b          *ptytest.Term
	link          string
}

func together(t *testing.T, name, text string, flags ...string) pair {
	t.Helper()
	p := pair{first: ptytest.NewUser(t, "first"), second: ptytest.NewUser(t, "second")}
	p.first.WriteFile(name, text)
	p.a = start(p.first, append([]string{"share", name}, flags...)...)
	p.link = strings.TrimSpace(succeed(t, p.first, "link", name))
	p.a.WaitFor(p.link)
	p.b = start(p.second, "join", p.link)
	p.a.WaitFor("second")
	p.b.WaitFor("first")
	return p
}

func (p pair) waitFor(text string) {
	p.a.WaitFor(text)
	p.b.WaitFor(text)
}

func TestTwoTypeInOneLine(t *testing.T) {
	t.Parallel()
	text := realFile(t)
	line, rest, _ := strings.Cut(text, "\n")
	p := together(t, "server.go", text)
	p.b.Press("End")
	for i := range 4 {
		p.a.Type("one "[i : i+1])
		p.b.Type(" two"[i : i+1])
	}
	p.waitFor("one " + line[:20])
	p.waitFor(line[len(line)-8:] + " two")

	x, y, _ := p.a.Cursor()
	p.b.WaitUntil(func() bool { return p.b.Cell(x, y).Bg != nil && p.b.Cell(x+1, y).Bg == nil })
	p.a.Press("Shift+Right", "Shift+Right")
	p.b.WaitUntil(func() bool { return p.b.Cell(x+1, y).Bg != nil && p.b.Cell(x+2, y).Bg == nil })
	if got, want := p.b.Lines()[y], p.a.Lines()[y]; got != want {
		t.Errorf("a peer's cursor changed the row to %q, from %q", got, want)
	}
	want := "one " + line + " two\n" + rest
	p.first.WaitForFile("server.go", want)
	p.second.WaitForFile("server.go", want)
	leave(t, p.b, "Ctrl+Q")
	p.a.WaitGone("second")
	leave(t, p.a, "Ctrl+Q")

	// The built-in relay comes back with the file, and the link with it.
	start(p.first, "server.go").WaitFor("synced")
	if got := succeed(t, p.second, "cat", p.link); got != want {
		t.Errorf("the link gives %d bytes, want %d", len(got), len(want))
	}
}

func TestEditsAboveMoveNothing(t *testing.T) {
	t.Parallel()
	p := together(t, "server.go", realFile(t))
	p.a.Press("Ctrl+End", "Home", "Alt+PgUp", "Alt+PgUp", "Alt+PgUp")
	p.a.WaitUntil(func() bool { _, _, shown := p.a.Cursor(); return !shown })
	p.a.Press("Alt+PgUp")
	p.a.Press("Ctrl+P")
	p.a.WaitFor("Save as")
	p.a.Press("Esc")
	p.a.WaitGone("Save as")
	rows := func() (text []string) {
		for _, row := range p.a.Lines()[:20] {
			text = append(text, strings.TrimLeft(row, " 0123456789"))
		}
		return text
	}
	before, top := strings.Join(rows(), "\n"), p.a.Lines()[0]
	p.b.Paste(strings.Repeat("above\n", 20))
	p.a.WaitUntil(func() bool { return p.a.Lines()[0] != top && strings.Join(rows(), "\n") == before })
}

func TestRelayKilledAndOneRestarts(t *testing.T) {
	t.Parallel()
	relay, text := ptytest.StartRelay(t), realFile(t)
	p := together(t, "server.go", text, "--relay", relay.URL)
	p.a.Type("early ")
	p.waitFor("early ")
	relay.Kill()
	p.waitFor("offline, ")
	p.a.Type("mine ")
	p.b.Press("Ctrl+End")
	p.b.Type("yours")
	p.b.WaitFor("offline, 1 change unsent")
	leave(t, p.b, "Ctrl+Q")
	p.b.WaitFor("Your edits are kept")
	p.b = start(p.second, "server.go")
	p.b.WaitFor("offline, 1 change unsent")
	p.b.Type(" again")
	relay.Restart()
	p.waitFor("synced")
	want := "early mine " + text + "yours again"
	p.first.WaitForFile("server.go", want)
	p.second.WaitForFile("server.go", want)

	err := filepath.WalkDir(relay.Data, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		data, err := os.ReadFile(path)
		for _, secret := range []string{"server.go", "package http", "early", "yours", "second"} {
			if strings.Contains(string(data), secret) {
				t.Errorf("%s holds %q", path, secret)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestUndoTakesBackOnlyMyWords(t *testing.T) {
	t.Parallel()
	p := together(t, "notes.txt", "|\n")
	p.a.Type("keep ac")
	p.waitFor("keep ac|")
	p.b.Press("End", "Left", "Left")
	p.b.Type("B")
	p.waitFor("keep aBc|")
	p.a.Press("Ctrl+Z")
	p.waitFor("keep B|")
	p.a.Press("Ctrl+Y")
	p.waitFor("keep aBc|")
	p.a.Press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
	p.a.WaitFor("Nothing to undo")
	p.second.WaitForFile("notes.txt", "B|\n")
}

func TestJoinKeepsWhatIsThere(t *testing.T) {
	t.Parallel()
	relay, first, second := ptytest.StartRelay(t), ptytest.NewUser(t, "first"), ptytest.NewUser(t, "second")
	first.WriteFile(".hello", "hello\n")
	link := strings.TrimSpace(succeed(t, first, "share", ".hello", "--relay", relay.URL, "--detach"))
	second.WriteFile("same", "hello\n")
	second.WriteFile("other", "goodbye\n")
	succeed(t, second, "join", link, "same", "--detach")
	succeed(t, second, "join", link, "same", "--detach")
	succeed(t, second, "join", link, "--detach")
	refuse(t, second, 1, "other text", "join", link, "other", "--detach")
	for name, want := range map[string]string{"same": "hello\n", "hello": "hello\n", "other": "goodbye\n"} {
		if got := second.ReadFile(name); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}

func TestBadInput(t *testing.T) {
	t.Parallel()
	relay, u := ptytest.StartRelay(t), ptytest.NewUser(t, "first")
	u.WriteFile("a.txt", "text\n")
	unknown, _ := wire.NewLink(relay.URL)
	link := unknown.String()
	refuse(t, u, 1, "link", "join", link[:len(link)-4], "--detach")
	refuse(t, u, 1, "does not have this document", "join", link, "--detach")
	refuse(t, u, 1, "terminal", ".")
	refuse(t, u, 1, "terminal", "a.txt")
	refuse(t, u, 1, "terminal", "share", "a.txt")
	refuse(t, u, 1, "no file", "cat", "absent\x1b[2J")
	refuse(t, u, 2, "FILE is missing", "share")
	refuse(t, u, 2, "relay server", "share", "a.txt", "--detach")
	refuse(t, u, 2, "unknown flag", "--nonsense")

	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	refuse(t, u, 1, "in use", "serve", "--listen", taken.Addr().String())
	term := u.Start("share", "a.txt", "--listen", taken.Addr().String())
	if term.WaitFor("in use"); term.Wait() != 1 || !term.Restored() {
		t.Error("a port in use did not end the command cleanly")
	}

	relay.Kill()
	refuse(t, u, 1, "cannot reach the relay", "join", link, "--detach")
	refuse(t, u, 1, "cannot reach the relay", "share", "a.txt", "--relay", relay.URL, "--detach")
	refuse(t, u, 1, "not shared", "link", "a.txt")
}
