//go:build unix

package main

import (
	"encoding/hex"
	"math/rand/v2"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"quire/collab/client"
	"quire/collab/wire"
	"quire/internal/dev/ptytest"
)

// sharers returns two people who have a.txt under one link, and no editor open.
func sharers(t *testing.T, relay, text string) (first, second *ptytest.User, link string) {
	t.Helper()
	first, second = ptytest.NewUser(t, "first"), ptytest.NewUser(t, "second")
	first.WriteFile("a.txt", text)
	link = strings.TrimSpace(succeed(t, first, "share", "a.txt", "--relay", relay, "--detach"))
	succeed(t, second, "join", link, "--detach")
	return first, second, link
}

// syncAs changes a.txt as a script would, and syncs it.
func syncAs(t *testing.T, u *ptytest.User, old, text string) {
	t.Helper()
	u.WriteFile("a.txt", strings.Replace(u.ReadFile("a.txt"), old, text, 1))
	succeed(t, u, "sync", "a.txt")
}

func syncsTo(t *testing.T, want string, users ...*ptytest.User) {
	t.Helper()
	for _, u := range users {
		if succeed(t, u, "sync", "a.txt"); u.ReadFile("a.txt") != want {
			t.Fatalf("after a sync the file holds %.200q, want %.200q", u.ReadFile("a.txt"), want)
		}
	}
}

// replaceData restarts a relay on a copy of another folder.
func replaceData(t *testing.T, relay *ptytest.Relay, from string) {
	t.Helper()
	relay.Kill()
	if err := os.RemoveAll(relay.Data); err != nil {
		t.Fatal(err)
	}
	if err := os.CopyFS(relay.Data, os.DirFS(from)); err != nil {
		t.Fatal(err)
	}
	relay.Restart()
}

func TestSyncTradesOrSaysWhyNot(t *testing.T) {
	t.Parallel()
	relay := ptytest.StartRelay(t)
	a, b, _ := sharers(t, relay.URL, "one\ntwo\n")
	syncAs(t, a, "one", "ONE")
	syncsTo(t, "ONE\ntwo\n", b)
	b.WriteFile("a.txt", "one\ntwo\n")
	refuse(t, b, 1, "older saved version", "sync", "a.txt")
	b.WriteFile("a.txt", "one\ntwo\nthree\n")
	relay.Kill()
	refuse(t, b, 1, "cannot reach the relay", "sync", "a.txt")
	relay.Restart()
	syncsTo(t, "ONE\ntwo\nthree\n", b, a)
	_ = os.Remove(a.Path("a.txt"))
	syncsTo(t, "ONE\ntwo\nthree\n", a)
	refuse(t, a, 1, "not shared", "sync", "other.txt")
}

func TestSyncWatchRidesOutTrouble(t *testing.T) {
	t.Parallel()
	relay := ptytest.StartRelay(t)
	a, b, link := sharers(t, relay.URL, "one\ntwo\n")
	relay.Kill()
	watch := b.Start("sync", "a.txt", "--watch")
	watch.WaitFor("Offline: cannot reach")
	b.WriteFile("a.txt", "one\nTWO\n")
	relay.Restart()
	syncAs(t, a, "one", "ONE")
	b.WaitForFile("a.txt", "ONE\nTWO\n")
	b.WriteFile("a.txt", "one\nTWO\n")
	watch.WaitFor("older saved version")
	b.WaitForFile("a.txt", "ONE\nTWO\n")
	b.WriteFile("a.txt", "ONE\nTWO\nlast\n")
	if watch.Signal(syscall.SIGTERM); watch.Wait() != 0 {
		t.Errorf("a signal did not end it cleanly:\n%s", watch.Screen())
	}
	opensAs(t, a, link, "ONE\nTWO\nlast\n")
}

func TestSyncRepairsARestoredAndAWipedRelay(t *testing.T) {
	t.Parallel()
	relay, backup := ptytest.StartRelay(t), t.TempDir()
	a, b, link := sharers(t, relay.URL, "one\ntwo\n")
	viewer := ptytest.NewUser(t, "viewer")
	succeed(t, viewer, "join", succeed(t, a, "link", "a.txt", "--view"), "--detach")
	relay.Signal(syscall.SIGTERM)
	relay.Wait()
	if err := os.CopyFS(backup, os.DirFS(relay.Data)); err != nil {
		t.Fatal(err)
	}
	relay.Restart()
	syncAs(t, a, "one", "old one")
	replaceData(t, relay, backup)
	syncAs(t, b, "two", "new two")
	syncsTo(t, "old one\nnew two\n", a, b)

	replaceData(t, relay, t.TempDir())
	refuse(t, viewer, 1, "has lost this document", "sync", "a.txt")
	syncsTo(t, "old one\nnew two\n", b, viewer, a)
	opensAs(t, viewer, link, "old one\nnew two\n")
}

func TestSyncCompacts(t *testing.T) {
	t.Parallel()
	a, b, link := sharers(t, ptytest.StartRelay(t).URL, "top\n\nend\n")
	random := rand.NewChaCha8([32]byte{})
	for _, size := range []int{300 << 10, 500 << 10} {
		noise := make([]byte, size)
		_, _ = random.Read(noise)
		syncAs(t, a, "end\n", hex.EncodeToString(noise)+"\nend\n")
	}
	parsed, _ := wire.ParseLink(link)
	line := client.Dial(parsed, client.Options{})
	defer line.Close()
	if e := <-line.Events(); e.Kind != client.Message || e.At.Seq != 3 {
		t.Errorf("a newcomer starts with %s at %d, want a snapshot at 3", e.Kind, e.At.Seq)
	}
	want := "away " + a.ReadFile("a.txt")
	syncAs(t, b, "top", "away top")
	syncsTo(t, want, a, b)
}

func TestViewLinkOnlyReads(t *testing.T) {
	t.Parallel()
	a, _, link := sharers(t, ptytest.StartRelay(t).URL, "text\n")
	viewer := ptytest.NewUser(t, "viewer")
	term := start(viewer, "join", succeed(t, a, "link", "a.txt", "--view"))
	term.Type("x")
	term.WaitFor("view-only link")
	syncAs(t, a, "text", "more text")
	viewer.WaitForFile("a.txt", "more text\n")
	viewer.WriteFile("a.txt", "mine\n")
	term.WaitFor("cannot be merged: this is a view-only")
	leave(t, term, "Ctrl+Q")
	refuse(t, viewer, 1, "view-only", "sync", "a.txt")
	refuse(t, viewer, 1, "view-only", "link", "a.txt")
	if got := succeed(t, viewer, "share", "a.txt", "--stop"); !strings.Contains(got, "still works") || viewer.ReadFile("a.txt") != "mine\n" {
		t.Errorf("leaving said %q, and left %q", got, viewer.ReadFile("a.txt"))
	}
	opensAs(t, a, link, "more text\n")
}

func TestStopTellsAnAbsentPeer(t *testing.T) {
	t.Parallel()
	relay := ptytest.StartRelay(t)
	a, b, link := sharers(t, relay.URL, "text\n")
	syncAs(t, b, "text", "last text")
	relay.Kill()
	refuse(t, a, 1, "has not been ended: cannot reach", "share", "a.txt", "--stop")
	relay.Restart()
	succeed(t, a, "share", "a.txt", "--stop")
	a.WaitForFile("a.txt", "last text\n")
	refuse(t, a, 1, "not shared", "share", "a.txt", "--stop")
	b.WriteFile("a.txt", "my last text\n")
	refuse(t, b, 1, "has been ended", "sync", "a.txt")
	opensAs(t, b, "a.txt", "my last text\n")
	refuse(t, b, 1, "has been ended", "cat", link)
	if again := succeed(t, a, "share", "a.txt", "--relay", relay.URL, "--detach"); strings.TrimSpace(again) == link {
		t.Error("sharing again gave the old link")
	}
	relay.Kill()
	succeed(t, a, "share", "a.txt", "--stop", "--force")
	refuse(t, a, 1, "not shared", "link", "a.txt")
}

func TestStopTellsThosePresent(t *testing.T) {
	t.Parallel()
	p := together(t, "a.txt", "text\n", "--listen", "127.0.0.1:0")
	p.b.Type("our ")
	p.waitFor("our text")
	succeed(t, p.first, "share", "a.txt", "--stop")
	p.waitFor("Sharing has ended")
	p.second.WaitForFile("a.txt", "our text\n")
	start(p.first, "share", "a.txt").WaitFor("synced")
	link := strings.TrimSpace(succeed(t, p.first, "link", "a.txt"))
	if opensAs(t, p.second, link, "our text\n"); link == p.link {
		t.Error("sharing again gave the old link")
	}
}

func TestTheLastSyncIsNoOlderThanTheLastEditThatCame(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, share, file string }{{"a file", "a.txt", "a.txt"}, {"a folder", "text", "text/a.txt"}} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			first, relay := ptytest.NewUser(t, "first"), ptytest.StartRelay(t)
			writeTree(t, first, nil)
			first.WriteFile(c.file, "old\n")
			succeed(t, first, "share", c.share, "--relay", relay.URL, "--detach")
			second := joinAs(t, "second", first, c.share)
			a, b := start(first, c.file), start(second, c.file)
			a.WaitFor("synced")
			b.WaitFor("synced")
			typed := time.Now().Truncate(time.Second).Add(time.Second)
			ptytest.Poll(func() bool { return time.Now().After(typed) })
			a.Type("x")
			b.WaitFor("xold")
			relay.Kill()
			b.WaitFor("offline")
			leave(t, b, "Ctrl+Q")
			_, told, _ := strings.Cut(second.Run("cat", c.file).Stderr, "last synced at ")
			told, _, _ = strings.Cut(told, ".")
			if at, err := time.ParseInLocation(time.DateTime, told, time.Local); err != nil || at.Before(typed) {
				t.Errorf("it last synced at %q, and the edit came after %v", told, typed)
			}
		})
	}
}
