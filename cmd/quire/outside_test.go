//go:build unix

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"quire/internal/dev/ptytest"
)

const (
	onTrunk  = "alpha\nbeta\ngamma\n"
	onBranch = "heading\n\nalpha\nbeta\ngamma delta\n"
)

func runProgram(t *testing.T, u *ptytest.User, program string, args ...string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
	if r := u.RunCommand(u.Command(program, args...)); r.Code != 0 {
		t.Fatalf("%s %v: exit %d: %s", program, args, r.Code, r.Stderr)
	}
}

func git(t *testing.T, u *ptytest.User, args ...string) {
	t.Helper()
	runProgram(t, u, "git", append([]string{"-c", "user.name=test", "-c", "user.email=test@example.com"}, args...)...)
}

// twoBranches makes a repository whose notes.txt differs on trunk and on side.
func twoBranches(t *testing.T, u *ptytest.User) {
	t.Helper()
	runProgram(t, u, "git", "init", "-q")
	for _, branch := range [][2]string{{"side", onBranch}, {"trunk", onTrunk}} {
		runProgram(t, u, "git", "checkout", "-q", "-b", branch[0])
		u.WriteFile("notes.txt", branch[1])
		runProgram(t, u, "git", "add", "notes.txt")
		git(t, u, "commit", "-q", "-m", branch[0])
	}
}

// waitForCursor waits until the cursor is just before some text.
func waitForCursor(term *ptytest.Term, before string) {
	term.WaitUntil(func() bool {
		x, y, found := term.Find(before)
		atX, atY, _ := term.Cursor()
		return found && atX == x && atY == y
	})
}

func TestBranchSwitch(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	twoBranches(t, u)
	term := start(u, "notes.txt")
	term.Press("Down", "Right")
	waitForCursor(term, "eta")
	runProgram(t, u, "git", "checkout", "-q", "side")
	term.WaitFor("gamma delta")
	waitForCursor(term, "eta")
	term.Press("Ctrl+Z")
	term.WaitGone("heading")
	term.Press("Ctrl+Y")
	term.WaitFor("gamma delta")

	term.Press("Ctrl+Home", "Down", "Down", "Down")
	term.Type("mine ")
	term.WaitFor("mine beta")
	runProgram(t, u, "git", "checkout", "-q", "trunk")
	term.WaitFor("merged with your edits")
	waitForCursor(term, "beta")
	term.Press("Ctrl+S")
	u.WaitForFile("notes.txt", "alpha\nmine beta\ngamma\n")
	leave(t, term, "Ctrl+Q")
}

func TestBranchSwitchWhileShared(t *testing.T) {
	t.Parallel()
	p := together(t, "notes.txt", onTrunk)
	other := ptytest.NewUser(t, "scratch") // so that making the branches is no change to the shared file
	twoBranches(t, other)
	if err := os.Rename(other.Path(".git"), p.first.Path(".git")); err != nil {
		t.Fatal(err)
	}
	runProgram(t, p.first, "git", "checkout", "-q", "-f", "side")
	p.a.WaitFor("Send the change")
	if got := succeed(t, p.second, "cat", p.link); got != onTrunk {
		t.Fatalf("before the answer, the link gives %q", got)
	}
	p.a.Press("y")
	p.waitFor("gamma delta")
	p.second.WaitForFile("notes.txt", onBranch)

	runProgram(t, p.first, "git", "checkout", "-q", "trunk")
	p.a.WaitFor("Send the change")
	p.a.Press("n")
	p.first.WaitForFile("notes.txt", onBranch)
}

func TestFormatterKeepsTheCursor(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	u.WriteFile("a.go", "package a\nfunc f( ) int {\nreturn 1+limit\n}\n")
	term := start(u, "a.go")
	term.Press("Down", "Down", "End")
	term.Type("Max")
	term.Press("Left", "Left", "Left")
	waitForCursor(term, "Max")
	runProgram(t, u, "gofmt", "-w", "a.go")
	term.WaitFor("1 + limitMax")
	waitForCursor(term, "Max")
	term.Press("Ctrl+S")
	u.WaitForFile("a.go", "package a\n\nfunc f() int {\n\treturn 1 + limitMax\n}\n")
}

func TestTouchDeleteAndRename(t *testing.T) {
	t.Parallel()
	for name, act := range map[string]func(path string) error{
		"touch":  func(path string) error { return os.Chtimes(path, time.Time{}, time.Now().Add(time.Hour)) },
		"delete": os.Remove,
		"rename": func(path string) error { return os.Rename(path, path+".old") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u := ptytest.NewUser(t, "first")
			u.WriteFile("notes.txt", onTrunk)
			term := start(u, "notes.txt")
			term.Type("mine ")
			term.WaitFor("mine alpha")
			if err := act(u.Path("notes.txt")); err != nil {
				t.Fatal(err)
			}
			if name != "touch" {
				term.WaitFor("deleted or renamed")
			}
			waitForCursor(term, "alpha")
			term.Press("Ctrl+S")
			u.WaitForFile("notes.txt", "mine "+onTrunk)
			leave(t, term, "Ctrl+Q")
			if strings.Contains(term.Output(), "disk") {
				t.Errorf("a change on disk was reported:\n%q", term.Output())
			}
		})
	}
}
