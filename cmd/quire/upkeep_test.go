//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestARemovalOutlastsARelayThatGoesBack(t *testing.T) {
	t.Parallel()
	for _, wiped := range []bool{false, true} {
		relay, backup := ptytest.StartRelay(t), t.TempDir()
		first, second, link := sharers(t, relay.URL, "one\ntwo\n")
		third := ptytest.NewUser(t, "third")
		succeed(t, third, "join", link, "--detach")
		if !wiped {
			relay.Kill()
			noError(t, os.Remove(filepath.Join(relay.Data, "backup.sock")))
			noError(t, os.CopyFS(backup, os.DirFS(relay.Data)))
			relay.Restart()
		}
		succeed(t, first, "share", "a.txt", "--remove", "third")
		replaceData(t, relay, backup)
		syncAs(t, first, "one", "first's")
		syncAs(t, second, "two", "second's")
		syncsTo(t, "first's\nsecond's\n", first, second)
		if r := third.Run("sync", "a.txt"); r.Code != 1 || third.ReadFile("a.txt") != "one\ntwo\n" {
			t.Errorf("the removed person's sync exits %d, and leaves %q", r.Code, third.ReadFile("a.txt"))
		}
	}
}

func TestARefusedChangeDoesNotKeepALinkAlive(t *testing.T) {
	t.Parallel()
	relay := ptytest.StartRelay(t, "--max-record", "2KiB")
	for _, path := range []string{"text/a.txt", "text"} {
		first, second := ptytest.NewUser(t, "first"), ptytest.NewUser(t, "second")
		writeTree(t, first, map[string]string{"a.txt": "small\n"})
		succeed(t, second, "join", strings.TrimSpace(succeed(t, first, "share", path, "--relay", relay.URL, "--detach")), "--detach")
		first.WriteFile("text/a.txt", "small\n"+realFile(t)[:20_000])
		if r := first.Run("sync", path); !strings.Contains(r.Stderr, "larger than") {
			t.Fatalf("the sync says %q", r.Stderr)
		}
		if out := succeed(t, first, "share", path, "--stop"); !strings.Contains(out, "The link has ended") {
			t.Errorf("stopping says %q", out)
		}
		if r := second.Run("sync", filepath.Base(path)); r.Code != 1 || !strings.Contains(r.Stderr, "ended") {
			t.Errorf("the peer's sync exits %d: %s", r.Code, r.Stderr)
		}
	}
}

func TestACopyNeverTakesTheLinkOfAMissingFile(t *testing.T) {
	t.Parallel()
	const text = "the first line\nthe second line\nthe third line\nthe last line\n"
	first, second, _ := sharers(t, ptytest.StartRelay(t).URL, text)
	second.WriteFile("b.txt", strings.Replace(text, "third", "3rd", 1))
	noError(t, os.Remove(second.Path("a.txt")))
	if out := succeed(t, second, "status"); !strings.Contains(out, "a.txt (missing)") {
		t.Errorf("the status is %q", out)
	}
	refuse(t, second, 1, "not shared", "sync", "b.txt")
	syncsTo(t, text, first)
	noError(t, os.Rename(second.Path("b.txt"), second.Path("a.txt")))
	syncsTo(t, strings.Replace(text, "third", "3rd", 1), second, first)
}

func TestForgettingReachesTheRunsFromBeforeARename(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	u.WriteFile("a.txt", "one\n")
	term := start(u, "a.txt")
	term.Type("secret ")
	leave(t, term, "Ctrl+S", "Ctrl+Q")
	noError(t, os.Rename(u.Path("a.txt"), u.Path("b.txt")))
	succeed(t, u, "forget", "b.txt")
	refuse(t, u, 1, "no ", "bug")
	refuse(t, u, 1, "has no history or recordings", "forget", "a.txt")
}

func TestEveryCommandThatRepairsAJournalSaysSo(t *testing.T) {
	t.Parallel()
	relay := ptytest.StartRelay(t)
	for _, args := range [][]string{{"status"}, {"status", "a.txt"}, {"cat", "a.txt"}, {"link", "a.txt"}, {"sync", "a.txt"}} {
		_, second, _ := sharers(t, relay.URL, "one\n")
		journals, _ := filepath.Glob(filepath.Join(second.State, "quire", "journals", "*", "journal.db"))
		data, err := os.ReadFile(journals[0])
		noError(t, err)
		clear(data[:8<<10])
		noError(t, os.WriteFile(journals[0], data, 0o600))
		if r := second.Run(args...); strings.Count(r.Stderr, "The journal was damaged") != 1 {
			t.Errorf("quire %v says %q", args, r.Stderr)
		}
	}
}
