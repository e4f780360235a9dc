//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"quire/internal/dev/ptytest"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

const (
	unsafeNotice  = "not safe from a crash"
	busyNotice    = "another Quire holds the file's journal"
	putBackNotice = "is written again"
)

// stopInATurn leaves a file's journal as a window does that is stopped just after
// a write: with its own lock and bbolt's both held.
func stopInATurn(t *testing.T, u *ptytest.User, name string) (resume func()) {
	j := journal.Open(journalPlace(t, u, name))
	stopped, resumed := make(chan struct{}), make(chan struct{})
	var window sync.WaitGroup
	window.Go(func() {
		err := j.Locked(func(tx *journal.Tx) error {
			_, err := tx.Commit(record.Record{Kind: record.NoteKind, Data: []byte("{}")})
			close(stopped)
			<-resumed
			return err
		})
		if err != nil || j.Close() != nil {
			t.Error("the stopped window failed:", err)
		}
	})
	<-stopped
	resume = sync.OnceFunc(func() {
		close(resumed)
		window.Wait()
	})
	t.Cleanup(resume)
	return resume
}

func TestStoppedWindowHoldsUpNoOther(t *testing.T) {
	u := ownerOf(t, "a.txt", "old\n")
	term := start(u, "a.txt")
	term.Type("one ")
	awaitJournal(u, term, "a.txt", "one old\n")
	resume := stopInATurn(t, u, "a.txt")
	opensAs(t, u, "a.txt", "one old\n")

	term.Type("two ")
	term.WaitFor(unsafeNotice)
	term.Press("Ctrl+S")
	u.WaitForFile("a.txt", "one two old\n")
	opensAs(t, u, "a.txt", "one two old\n")

	term.Type("three ")
	term.WaitFor("one two three old")
	resume()
	awaitJournal(u, term, "a.txt", "one two three old\n")
	term.WaitGone(unsafeNotice)
	term.Kill()
	opensAs(t, u, "a.txt", "one two three old\n")
}

func TestCommandsSayThatTheyWaitForAJournal(t *testing.T) {
	t.Parallel()
	relay := ptytest.StartRelay(t)
	for command, code := range map[string]int{
		"cat": 0, "log": 0, "log --earlier": 0, "blame": 0, "diff": 0, "link": 0,
		"forget --force": 1, "sync": 1, "share --stop": 1, "share --stop --force": 1,
	} {
		t.Run(command, func(t *testing.T) {
			u := ownerOf(t, "a.txt", "old\n")
			succeed(t, u, "share", "a.txt", "--relay", relay.URL, "--detach")
			u.WriteFile("a.txt", "new\n")
			stopInATurn(t, u, "a.txt")
			got := u.Run(append(strings.Fields(command), "a.txt")...)
			if got.Code != code || !strings.Contains(got.Stderr, busyNotice) {
				t.Errorf("got %+v", got)
			}
		})
	}
}

func TestSharingSaysThatItWaitsForAJournal(t *testing.T) {
	u, relay := ownerOf(t, "a.txt", "old\n"), ptytest.StartRelay(t)
	term := start(u, "a.txt")
	term.Type("one ")
	leave(t, term, "Ctrl+S", "Ctrl+Q")
	u.WriteFile("b.txt", "one old\n")
	link := strings.TrimSpace(succeed(t, u, "share", "b.txt", "--relay", relay.URL, "--detach"))
	stopInATurn(t, u, "a.txt")
	for _, args := range [][]string{{"share", "a.txt", "--relay", relay.URL, "--detach"}, {"join", link, "a.txt", "--detach"}} {
		if got := u.Run(args...); got.Code != 1 || !strings.Contains(got.Stderr, busyNotice) {
			t.Errorf("%s gave %+v", args[0], got)
		}
	}
}

func TestWindowOpensBesideAStoppedOne(t *testing.T) {
	u := ownerOf(t, "a.txt", "old\n")
	typeAndTerminate(start(u, "a.txt"), "one ")
	resume := stopInATurn(t, u, "a.txt")
	term := start(u, "a.txt")
	term.WaitFor("one old")
	term.Press("Ctrl+End")
	term.Type("two")
	term.WaitFor(unsafeNotice)
	term.Signal(syscall.SIGTERM)
	term.Wait()
	opensAs(t, u, "a.txt", "one old\ntwo")
	resume()
	opensAs(t, u, "a.txt", "one old\ntwo")
}

func TestStateFolderIsWrittenAgain(t *testing.T) {
	t.Parallel()
	for name, remove := range map[string]func(state string) error{
		"deleted": os.RemoveAll,
		"moved":   func(state string) error { return os.Rename(state, state+".old") },
		"emptied": func(state string) error { return os.RemoveAll(filepath.Join(state, "journals")) },
	} {
		t.Run(name, func(t *testing.T) {
			u := ownerOf(t, "a.txt", "old\n")
			link := succeed(t, u, "share", "a.txt", "--relay", ptytest.StartRelay(t).URL, "--detach")
			term := start(u, "a.txt")
			term.Type("one ")
			awaitJournal(u, term, "a.txt", "one old\n")
			term.WaitUntil(func() bool { return remove(filepath.Join(u.State, "quire")) == nil })
			term.WaitFor(putBackNotice)
			term.Type("two ")
			awaitJournal(u, term, "a.txt", "one two old\n")
			term.Kill()
			opensAs(t, u, "a.txt", "one two old\n")
			wantPrinted(t, u, link, "link", "a.txt")
			wantPrinted(t, u, "old\n", "cat", "a.txt", "--at", "0")
			succeed(t, u, "sync", "a.txt")
			wantPrinted(t, ptytest.NewUser(t, "second"), "one two old\n", "cat", strings.TrimSpace(link))
		})
	}
}

func TestStateFolderIsWrittenAgainUnderTwoWindows(t *testing.T) {
	u := ownerOf(t, "a.txt", "old\n")
	first, second := start(u, "a.txt"), start(u, "a.txt")
	first.Type("one ")
	second.WaitFor("one old")
	first.WaitUntil(func() bool { return os.RemoveAll(u.State) == nil })
	first.Type("two ")
	second.Press("Ctrl+End")
	second.Type("three")
	for _, term := range []*ptytest.Term{first, second} {
		term.WaitFor("one two old")
		term.WaitFor("three")
	}
	first.Kill()
	second.Kill()
	opensAs(t, u, "a.txt", "one two old\nthree")
}

func TestStateFolderIsWrittenAgainForUnnamedText(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	term := start(u)
	term.Type("one ")
	term.WaitUntil(func() bool {
		journals, _ := filepath.Glob(filepath.Join(u.State, "quire", "journals", "*", "open"))
		return len(journals) > 0 && os.RemoveAll(u.State) == nil
	})
	term.WaitFor(putBackNotice)
	typeAndTerminate(term, "two")
	start(u).WaitFor("one two")
}

func TestBuiltInRelayOutlivesItsFolder(t *testing.T) {
	u := ownerOf(t, "a.txt", "old\n")
	term := start(u, "share", "a.txt")
	link := strings.TrimSpace(succeed(t, u, "link", "a.txt"))
	term.Type("one ")
	peer := ptytest.NewUser(t, "second")
	term.WaitUntil(func() bool { return peer.Run("cat", link).Stdout == "one old\n" })
	term.WaitUntil(func() bool { return os.RemoveAll(u.State) == nil })
	term.WaitFor(putBackNotice)
	term.Type("two ")
	term.WaitUntil(func() bool { return peer.Run("cat", link).Stdout == "one two old\n" })
}
