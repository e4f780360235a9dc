//go:build unix

package main

import (
	"testing"

	"quire/internal/dev/ptytest"
)

func TestThreadsThatComeOneByOneAreAddedUp(t *testing.T) {
	t.Parallel()
	first := ptytest.NewUser(t, "first")
	first.WriteFile("a.txt", proposal)
	succeed(t, first, "share", "a.txt", "--relay", ptytest.StartRelay(t).URL, "--detach")
	rev, sam := joinAs(t, "rev", first, "a.txt", "--comment"), joinAs(t, "sam", first, "a.txt", "--comment")
	openThread(t, rev, "a.txt", "March", "--comment", "why?")
	openThread(t, rev, "a.txt", "pier", "--suggest", "quay")
	openThread(t, sam, "a.txt", "March", "--suggest", "May")
	term := start(first, "a.txt")
	term.WaitFor("rev added 1 comment and 1 suggestion. sam")
}
