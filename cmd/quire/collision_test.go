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

func TestAVersionFromTheDiskIsKeptWithItsPlaces(t *testing.T) {
	t.Parallel()
	const (
		above = "quire 2\n{:cell=t.q.1}Part\n{:cell=t.q.2}Kind\n"
		row   = "{:cell=t.r.1}{bold|Roof}\n{:cell=t.r.2}Slate\n"
		below = "{:cell=t.s.1}Wall\n{:cell=t.s.2}Brick\nEnd\n"
	)
	edited := above + strings.Replace(row, "Slate", "Slate more", 1) + below
	for _, files := range [][2]string{{edited, above + below}, {above + below, edited}} {
		first, second, _ := folderSharers(t, map[string]string{"t.quire": above + row + below})
		first.WriteFile("text/t.quire", files[0])
		second.WriteFile("text/t.quire", files[1])
		succeed(t, first, "sync", "text")
		succeed(t, second, "sync", "text")
		all := threadsOf(t, first, "text")
		if len(all) != 1 {
			t.Fatalf("the threads are %+v", all)
		}
		succeed(t, first, "review", "text", "--resolve", all[0].ID, "--keep", "both")
		if got := first.ReadFile("text/t.quire"); !strings.HasPrefix(got, edited) {
			t.Errorf("the file is\n%s", got)
		}
	}
}
