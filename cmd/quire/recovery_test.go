//go:build unix

package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"quire/internal/dev/ptytest"
	"quire/internal/storage/journal"
)

const recoveredNotice = "Recovered unsaved text"

// ownerOf returns a user who has a file.
func ownerOf(t *testing.T, name, text string) *ptytest.User {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	u.WriteFile(name, text)
	return u
}

func journalPlace(t *testing.T, u *ptytest.User, name string) journal.Folder {
	t.Helper()
	dir, err := filepath.EvalSymlinks(u.Dir)
	if err != nil {
		t.Fatal(err)
	}
	return journal.FolderOf(filepath.Join(u.State, "quire"), filepath.Join(dir, name))
}

// awaitJournal waits until the file would open with this text.
func awaitJournal(u *ptytest.User, term *ptytest.Term, name, want string) {
	term.WaitUntil(func() bool { return u.Run("cat", name).Stdout == want })
}

func opensAs(t *testing.T, u *ptytest.User, name, want string) {
	t.Helper()
	if got := succeed(t, u, "cat", name); got != want {
		t.Errorf("%s opens as %q, want %q", name, got, want)
	}
}

// typeAndTerminate leaves typing unsaved.
func typeAndTerminate(term *ptytest.Term, text string) {
	term.Type(text)
	term.WaitFor(text)
	term.Signal(syscall.SIGTERM)
	term.Wait()
}

func rewriteJournal(t *testing.T, u *ptytest.User, name string, change func([]byte) []byte) {
	t.Helper()
	path := journalPlace(t, u, name).WatchPath()
	data, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, change(data), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestRecoveryAfterKillAndRevert(t *testing.T) {
	u := ownerOf(t, "a.txt", "old\n")
	term := start(u, "a.txt")
	term.Type("new ")
	awaitJournal(u, term, "a.txt", "new old\n")
	term.Kill()
	term = start(u, "a.txt")
	term.WaitFor(recoveredNotice)
	term.WaitFor("new old")
	command(term, "Revert")
	term.WaitGone("new old")
	term.WaitGone("modified")
	leave(t, term, "Ctrl+Q")
	opensAs(t, u, "a.txt", "old\n")
}

func TestRecoveryAtRandomMoments(t *testing.T) {
	const tail = "|end\n"
	u := ownerOf(t, "a.txt", tail)
	random, kept := rand.New(rand.NewPCG(3, 0)), ""
	for round := range 8 {
		term := start(u, "a.txt")
		term.Press("Ctrl+End", "Up", "End", "Left", "Left", "Left", "Left")
		typed := kept + "x"
		term.Type("x")
		awaitJournal(u, term, "a.txt", typed+tail)
		for range random.IntN(8) {
			key := string(rune('a' + random.IntN(26)))
			term.Type(key)
			if typed += key; random.IntN(2) == 0 {
				term.Press("Ctrl+S")
			}
			time.Sleep(time.Duration(random.IntN(8000)) * time.Microsecond) // to place the kill, not to wait
		}
		term.Kill()
		file, whole := strings.CutSuffix(u.ReadFile("a.txt"), tail)
		got := strings.TrimSuffix(succeed(t, u, "cat", "a.txt"), tail)
		if !whole || !strings.HasPrefix(typed, got) || !strings.HasPrefix(got, file) || len(got) <= len(kept) {
			t.Fatalf("round %d: typed %q; the file has %q, and opens as %q", round, typed, file, got)
		}
		kept = got
	}
}

func TestRecoveryAfterSignals(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]func(*ptytest.Term){
		"SIGHUP":  func(term *ptytest.Term) { term.Signal(syscall.SIGHUP) },
		"SIGTERM": func(term *ptytest.Term) { term.Signal(syscall.SIGTERM) },
		"closed":  (*ptytest.Term).HangUp,
	} {
		t.Run(name, func(t *testing.T) {
			u := ownerOf(t, "a.txt", "old\n")
			term := start(u, "a.txt")
			term.Type("all of this ")
			term.WaitFor("all of this old")
			if end(term); term.Wait() == 0 || u.ReadFile("a.txt") != "old\n" {
				t.Error("it ended as if the user had saved")
			}
			opensAs(t, u, "a.txt", "all of this old\n")
		})
	}
}

func TestRecoveryIsRefusedAtQuit(t *testing.T) {
	u := ownerOf(t, "a.txt", "old\n")
	for _, name := range []string{"a.txt", "absent.txt"} {
		term := start(u, name)
		term.Type("unwanted")
		term.Press("Ctrl+Q")
		term.WaitFor("Save changes")
		leave(t, term, "n")
		term = start(u, name)
		if screen := term.Screen(); strings.Contains(screen, "unwanted") || strings.Contains(screen, recoveredNotice) {
			t.Errorf("the edits came back:\n%s", screen)
		}
		leave(t, term, "Ctrl+Q")
	}
}

func TestRecoveryOfUnnamedText(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	a, b := start(u), start(u)
	typeAndTerminate(a, "first draft")
	typeAndTerminate(b, "second draft")
	for _, text := range []string{"first draft", "second draft"} {
		term := start(u)
		term.WaitFor(recoveredNotice)
		term.WaitFor(text)
		term.Press("Ctrl+Q")
		term.WaitFor("Save changes")
		leave(t, term, "n")
	}
	leave(t, start(u), "Ctrl+Q")
}

// spoilRecord garbles every copy of the records that hold some bytes.
func spoilRecord(text string) func([]byte) []byte {
	return func(b []byte) []byte { return bytes.ReplaceAll(b, []byte(text), bytes.Repeat([]byte{0}, len(text))) }
}

func TestRecoveryFromDamage(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		damage func([]byte) []byte
		want   string
	}{
		"emptied":        {func([]byte) []byte { return nil }, "saved old\n"},
		"cut":            {func(b []byte) []byte { return b[:len(bytes.TrimRight(b, "\x00"))-1] }, "saved typed old\n"},
		"garbled head":   {func(b []byte) []byte { clear(b[:5000]); return b }, "saved typed old\n"},
		"lost base":      {spoilRecord(`"Name":"a.txt"`), "saved old\n"},
		"lost saved run": {spoilRecord("saved "), "saved old\n"},
	} {
		t.Run(name, func(t *testing.T) {
			u := ownerOf(t, "a.txt", "old\n")
			term := start(u, "a.txt")
			term.Paste("saved ")
			term.Press("Ctrl+S")
			u.WaitForFile("a.txt", "saved old\n")
			typeAndTerminate(term, "typed ")
			rewriteJournal(t, u, "a.txt", c.damage)
			term = start(u, "a.txt")
			term.WaitUntil(func() bool {
				return strings.Contains(term.Screen(), "damaged") || strings.Contains(term.Screen(), "What you typed is in")
			})
			term.Press("Ctrl+End")
			term.Type("more")
			term.Press("Ctrl+S")
			u.WaitForFile("a.txt", c.want+"more")
			leave(t, term, "Ctrl+Q")
			opensAs(t, u, "a.txt", c.want+"more")
		})
	}
}

func TestRecoveryOfASharedJournal(t *testing.T) {
	t.Parallel()
	for name, damage := range map[string]func([]byte) []byte{
		"cut":           func(b []byte) []byte { return b[:len(bytes.TrimRight(b, "\x00"))-1] },
		"garbled head":  func(b []byte) []byte { clear(b[:5000]); return b },
		"lost sent run": spoilRecord("early "),
	} {
		t.Run(name, func(t *testing.T) {
			u, relay := ownerOf(t, "a.txt", "old\n"), ptytest.StartRelay(t)
			term := start(u, "share", "a.txt", "--relay", relay.URL)
			link := strings.TrimSpace(succeed(t, u, "link", "a.txt"))
			term.Paste("early ")
			u.WaitForFile("a.txt", "early old\n")
			term.WaitFor("synced")
			relay.Kill()
			term.WaitFor("offline")
			typeAndTerminate(term, "later ")
			rewriteJournal(t, u, "a.txt", damage)
			relay.Restart()
			term = start(u, "a.txt")
			term.WaitFor("damaged")
			term.WaitFor("synced")
			u.WaitForFile("a.txt", "early later old\n")
			opensAs(t, u, link, "early later old\n")
		})
	}
}

func TestTwoWindowsOnOneFile(t *testing.T) {
	u := ownerOf(t, "a.txt", "|\n")
	a := start(u, "a.txt")
	a.Type("left")
	awaitJournal(u, a, "a.txt", "left|\n")
	b := start(u, "a.txt")
	if b.WaitFor("left|"); strings.Contains(b.Screen(), recoveredNotice) {
		t.Error("a second window speaks of recovery")
	}
	b.Press("End")
	b.Type("right")
	a.WaitFor("left|right")
	b.Press("Ctrl+S")
	a.WaitGone("modified")
	a.Type(" more")
	b.WaitFor("left more|right")

	// What one window refuses to save is still safe in the other.
	b.Press("Ctrl+Q")
	b.WaitFor("Save changes")
	leave(t, b, "n")
	a.Kill()
	opensAs(t, u, "a.txt", "left more|right\n")
	start(u, "a.txt").WaitFor(recoveredNotice)
}

func TestTwoWindowsOffline(t *testing.T) {
	u, relay := ownerOf(t, "a.txt", "|\n"), ptytest.StartRelay(t)
	link := strings.TrimSpace(succeed(t, u, "share", "a.txt", "--relay", relay.URL, "--detach"))
	relay.Kill()
	a, b := start(u, "a.txt"), start(u, "a.txt")
	b.Press("End")
	a.Type("left")
	b.Type("right")
	for _, term := range []*ptytest.Term{a, b} {
		term.WaitFor("left|right")
		leave(t, term, "Ctrl+Q")
	}
	u.WaitForFile("a.txt", "left|right\n")
	relay.Restart()
	start(u, "a.txt").WaitFor("synced")
	opensAs(t, u, link, "left|right\n")
}

func TestPrivateFilesLeaveNothing(t *testing.T) {
	t.Parallel()
	for _, place := range []string{"--private", "pass.a1", "/dev/shm", "/var/tmp"} {
		t.Run(filepath.Base(place), func(t *testing.T) {
			u := ownerOf(t, "a.txt", "")
			dir, flags := place, []string{}
			if place == "--private" {
				dir, flags = u.Dir, []string{place}
			} else if !filepath.IsAbs(place) {
				dir = u.Path(place)
				_ = os.Mkdir(dir, 0o700)
			}
			file, err := os.CreateTemp(dir, "quire")
			if err != nil {
				t.Skip(err)
			}
			defer os.Remove(file.Name())
			defer file.Close()
			term := start(u, append(flags, file.Name())...)
			term.WaitFor("private")
			term.Type("secret")
			term.Press("Ctrl+S")
			term.WaitUntil(func() bool { text, _ := os.ReadFile(file.Name()); return string(text) == "secret" })
			typeAndTerminate(term, "unsaved")
			_ = filepath.WalkDir(u.State, func(path string, entry fs.DirEntry, err error) error {
				if err == nil && !entry.IsDir() {
					t.Errorf("%s was left", path)
				}
				return nil
			})
		})
	}
}

func TestCapDropsOnlySavedHistory(t *testing.T) {
	u, relay := ownerOf(t, "unsent", "old\n"), ptytest.StartRelay(t)
	succeed(t, u, "share", "unsent", "--relay", relay.URL, "--detach")
	relay.Kill()
	names := []string{"unsent", "unsaved", "open", "oldest", "newest"}
	for _, name := range names {
		u.WriteFile(name, "old\n")
		term := start(u, name)
		if term.Type("new "); name == "unsaved" {
			typeAndTerminate(term, "more ")
			continue
		}
		term.Press("Ctrl+S")
		if u.WaitForFile(name, "new old\n"); name != "open" {
			leave(t, term, "Ctrl+Q")
		}
	}
	for i, name := range names { // five of these pass the cap, and four do not
		ballast := filepath.Join(string(journalPlace(t, u, name)), "ballast")
		at := time.Now().Add(time.Duration(i+1) * time.Hour)
		if os.WriteFile(ballast, nil, 0o600) != nil || os.Truncate(ballast, 230<<20) != nil || os.Chtimes(ballast, at, at) != nil {
			t.Fatal("cannot make", ballast)
		}
	}
	gone := func(name string) bool { _, err := os.Stat(journalPlace(t, u, name).WatchPath()); return err != nil }
	term := start(u, "other")
	term.Type("x")
	term.WaitUntil(func() bool { return gone("oldest") })
	typeAndTerminate(term, "yz")
	for _, name := range names {
		if gone(name) != (name == "oldest") {
			t.Errorf("the history of %s was dropped", name)
		}
	}
	opensAs(t, u, "unsaved", "new more old\n")
}

func TestNoStateFolder(t *testing.T) {
	t.Parallel()
	for i, args := range [][]string{{"a.txt"}, {}, {"a.txt"}} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			u := ownerOf(t, "a.txt", "old\n")
			if u.Env = append(u.Env, "XDG_STATE_HOME="+u.Path("a.txt")); i == 2 {
				u.Env = append(u.Env, "XDG_STATE_HOME=", "HOME=")
			}
			term := start(u, args...)
			if i == 0 {
				term.Type("new ")
			}
			term.WaitFor("not safe from a crash")
			if len(args) > 0 {
				term.Type("text ")
				term.Press("Ctrl+S")
				term.WaitUntil(func() bool { return strings.HasSuffix(u.ReadFile("a.txt"), "text old\n") })
			}
			leave(t, term, "Ctrl+Q")
		})
	}
}

func TestFailingJournalCatchesUp(t *testing.T) {
	u := ownerOf(t, "a.txt", "old\n")
	obstacle := filepath.Join(u.State, "quire", "journals")
	if os.MkdirAll(filepath.Dir(obstacle), 0o700) != nil || os.WriteFile(obstacle, nil, 0o600) != nil {
		t.Fatal("cannot make", obstacle)
	}
	term := start(u, "a.txt")
	term.Type("new ")
	term.WaitFor("not safe from a crash")
	if err := os.Remove(obstacle); err != nil {
		t.Fatal(err)
	}
	term.WaitGone("not safe from a crash")
	term.Kill()
	opensAs(t, u, "a.txt", "new old\n")
}

// A limit on file size stands for a full disk. A file directly in the temporary
// folder is saved in place, which needs room for a safety copy as well.
func TestFailingJournalLetsASaveThrough(t *testing.T) {
	t.Parallel()
	for name, script := range map[string]string{
		"full":     `ulimit -f 8; exec "$0" a.txt`,
		"in place": `TMPDIR=$PWD XDG_STATE_HOME=$PWD/a.txt exec "$0" a.txt`,
	} {
		t.Run(name, func(t *testing.T) {
			u := ownerOf(t, "a.txt", "old\n")
			term := u.StartCommand(u.Command("sh", "-c", script, ptytest.Binary(t)))
			term.WaitFor("old")
			term.Type("new ")
			term.WaitFor("not safe from a crash")
			term.Press("Ctrl+S")
			u.WaitForFile("a.txt", "new old\n")
			leave(t, term, "Ctrl+Q")
		})
	}
}
