//go:build unix

package compat

import (
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

// notes is the file that a test uses, unless it needs another kind.
const notes = "notes.txt"

func wantPrinted(t *testing.T, u *ptytest.User, want string, args ...string) {
	t.Helper()
	if got := u.Succeed(args...); got != want {
		t.Fatalf("quire %v printed %d bytes, %.2000q; want %d, %.2000q", args, len(got), got, len(want), want)
	}
}

func wantRefused(t *testing.T, u *ptytest.User, words string, args ...string) {
	t.Helper()
	if r := u.Run(args...); r.Code != 1 || !strings.Contains(r.Stderr, words) {
		t.Fatalf("quire %v: exit %d, %q; want exit 1 and %q", args, r.Code, r.Stderr, words)
	}
}

// awaitJournal waits until the notes would open with this text, so that a kill cannot take it.
func awaitJournal(u *ptytest.User, term *ptytest.Term, want string) {
	term.WaitUntil(func() bool { return u.Run("cat", notes).Stdout == want })
}

// share writes the notes, shares them, and returns their link.
func share(u *ptytest.User, relay *ptytest.Relay, text string) string {
	u.WriteFile(notes, text)
	return strings.TrimSpace(u.Succeed("share", notes, "--relay", relay.URL, "--detach"))
}

// replace changes the notes as a script would, and syncs them.
func replace(u *ptytest.User, old, text string) {
	u.WriteFile(notes, strings.Replace(u.ReadFile(notes), old, text, 1))
	u.Succeed("sync", notes)
}

func syncsTo(t *testing.T, want string, users ...*ptytest.User) {
	t.Helper()
	for i, u := range users {
		u.Succeed("sync", notes)
		if got := u.ReadFile(notes); got != want {
			t.Fatalf("after a sync, user %d has %d bytes, %.200q; want %d, %.200q", i, len(got), got, len(want), want)
		}
	}
}
