//go:build unix

package main

import (
	"os"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestEditSaveAndQuit(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	term := start(u, "new.txt")
	term.Type("one two\rthree")
	term.Press("Shift+Home", "Ctrl+X", "Ctrl+Home", "Ctrl+V", " ", "Ctrl+Shift+Right", "Ctrl+C", "Ctrl+End", "Ctrl+V")
	term.WaitFor("modified")
	term.Resize(30, 8)
	term.WaitUntil(func() bool { _, y, ok := term.Find("new.txt"); return ok && y == 6 })
	term.Press("Ctrl+Q")
	term.WaitFor("Save changes")
	term.Press("Esc")
	term.WaitGone("Save changes")
	leave(t, term, "Ctrl+Q", "y")
	if got, want := u.ReadFile("new.txt"), "three one two\none\n"; got != want {
		t.Errorf("saved %q, want %q", got, want)
	}
}

func TestPaletteShowsKeysAndRunsCommands(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	term := start(u)
	term.Type("unnamed")
	term.Press("F10")
	term.Type("selall")
	term.WaitFor("Ctrl+A")
	term.Type("\rreplaced")
	command(term, "save as")
	term.Type("named.txt\r")
	u.WaitForFile("named.txt", "replaced\n")
	term.WaitFor("saved")
	leave(t, term, "Ctrl+Q")
}

func TestUnreadableFile(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	if err := os.Symlink("loop", u.Path("loop")); err != nil { // not even root can read this
		t.Fatal(err)
	}
	refuse(t, u, 1, "loop", "loop")
}
