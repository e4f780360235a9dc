//go:build unix

package main

import (
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

// collided returns a user whose a.txt has a collision between two new texts.
func collided(t *testing.T, base, mine, theirs string) *ptytest.User {
	t.Helper()
	first, second, _ := sharers(t, ptytest.StartRelay(t).URL, base)
	first.WriteFile("a.txt", mine)
	second.WriteFile("a.txt", theirs)
	succeed(t, first, "sync", "a.txt")
	succeed(t, second, "sync", "a.txt")
	succeed(t, first, "sync", "a.txt")
	return first
}

func TestConvertingWarnsOfOpenCollisions(t *testing.T) {
	t.Parallel()
	u := collided(t, "It is 48,500.\n", "It is 52,000.\n", "It is 45,000.\n")
	warns := func(to string) bool {
		return strings.Contains(u.Run("convert", "a.txt", to).Stderr, "1 place changed by two people is unsettled")
	}
	for to, want := range map[string]bool{"b.txt": true, "b.md": true, "b.html": true, "b.docx": true, "b.quire": false} {
		if warns(to) != want {
			t.Errorf("converting to %s warns: %t", to, !want)
		}
	}
	succeed(t, u, "review", "a.txt", "--resolve", threadsOf(t, u, "a.txt")[0].ID)
	if warns("b.md") {
		t.Error("a settled collision is warned of")
	}
}

func TestTheListIndentsLaterLines(t *testing.T) {
	t.Parallel()
	u := collided(t, "It is 48,500.\n", "It is 52,000\nor 53,000.\n", "It is 45,000.\n")
	succeed(t, u, "review", "a.txt", "--reply", threadsOf(t, u, "a.txt")[0].ID, "--comment", "one\ntwo")
	if list := succeed(t, u, "review", "a.txt"); !strings.Contains(list, "  You: 52,000\n       or 53,000") || !strings.Contains(list, "    first: one\n           two\n") {
		t.Error(list)
	}
}
