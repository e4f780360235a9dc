//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestMain(m *testing.M) { os.Exit(ptytest.Main(m)) }

// realFile returns a long file that every machine with Go has.
func realFile(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(goEnv(t, "GOROOT"), "src", "net", "http", "server.go"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func goEnv(t *testing.T, name string) string {
	t.Helper()
	value, err := exec.Command("go", "env", name).Output()
	noError(t, err)
	return strings.TrimSpace(string(value))
}

// succeed runs a command that must work, and returns what it printed.
func succeed(t *testing.T, u *ptytest.User, args ...string) string {
	t.Helper()
	return u.Succeed(args...)
}

// refuse runs a command that must fail with one line that holds the words.
func refuse(t *testing.T, u *ptytest.User, code int, words string, args ...string) {
	t.Helper()
	r := u.Run(args...)
	if r.Code != code || strings.Count(r.Stderr, "\n") != 1 || !strings.Contains(r.Stderr, words) {
		t.Errorf("quire %v: exit %d, %q; want exit %d and one line with %q", args, r.Code, r.Stderr, code, words)
	}
}

// start starts the editor, and waits for its first screen.
func start(u *ptytest.User, args ...string) *ptytest.Term {
	return u.Edit(args...)
}

// leave presses keys that end the editor, and checks how it ended.
func leave(t *testing.T, term *ptytest.Term, keys ...string) {
	t.Helper()
	term.Leave(keys...)
}

// command runs a command from the palette.
func command(term *ptytest.Term, title string) {
	term.Press("Ctrl+P")
	term.Type(title + "\r")
}
