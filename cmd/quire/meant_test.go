//go:build unix

package main

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

const settings = "name = quire\ntimeout = 30\nretries = 3\nverbose = no\nlog = stderr\n"

func TestTurnsWithSync(t *testing.T) {
	t.Parallel()
	a, b, _ := sharers(t, ptytest.StartRelay(t).URL, settings)
	want := settings
	for turn := range 24 {
		u, line := []*ptytest.User{a, b}[turn%2], fmt.Sprintf("turn %d\n", turn)
		syncsTo(t, want, u)
		want += line
		u.WriteFile("a.txt", want)
		if r := u.Run("sync", "a.txt"); r.Code != 0 || r.Stderr != "" {
			t.Fatalf("turn %d: exit %d: %s", turn, r.Code, r.Stderr)
		}
	}
	syncsTo(t, want, a, b)
	syncAs(t, a, "30", "6000")
	syncsTo(t, strings.Replace(want, "30", "6000", 1), b)
	syncAs(t, b, "6000", "60")
	syncsTo(t, strings.Replace(want, "30", "60", 1), b, a)
}

func TestSyncKeepsWhatAStaleCopyLacksUnlessForced(t *testing.T) {
	t.Parallel()
	a, b, _ := sharers(t, ptytest.StartRelay(t).URL, settings)
	syncAs(t, a, "log", "peer = here\nlog")
	succeed(t, b, "sync", "a.txt")
	stale := strings.Replace(settings, "quire", "mine", 1)
	b.WriteFile("a.txt", stale)
	if r := b.Run("sync", "a.txt"); r.Code != 0 || strings.Count(r.Stderr, "\n") != 1 || !strings.Contains(r.Stderr, "line 5") || !strings.Contains(r.Stderr, "--force") {
		t.Fatalf("exit %d: %s", r.Code, r.Stderr)
	}
	syncsTo(t, strings.Replace(stale, "log", "peer = here\nlog", 1), b, a)
	b.WriteFile("a.txt", stale)
	refuse(t, b, 1, "--force", "sync", "a.txt")
	succeed(t, b, "sync", "a.txt", "--force")
	syncsTo(t, stale, b, a)
}

func TestEditorOffersAStaleCopyAsWritten(t *testing.T) {
	t.Parallel()
	p := together(t, "a.txt", settings)
	p.b.Press("Ctrl+End")
	p.b.Type("peer = here")
	p.first.WaitForFile("a.txt", settings+"peer = here")
	stale := strings.Replace(settings, "quire", "mine", 1)
	p.first.WriteFile("a.txt", stale)
	p.a.WaitFor("lacks newer edits")
	p.a.Press("f")
	p.second.WaitForFile("a.txt", stale)
}

func TestSyncAfterTheStateFolderIsRestored(t *testing.T) {
	t.Parallel()
	a, b, _ := sharers(t, ptytest.StartRelay(t).URL, settings)
	backup := t.TempDir()
	runProgram(t, b, "cp", "-a", b.State+"/.", backup)
	syncAs(t, a, "log", "theirs = 1\nlog")
	syncAs(t, b, "name", "mine = 2\nname")
	want := b.ReadFile("a.txt")
	runProgram(t, b, "rm", "-r", b.State)
	runProgram(t, b, "cp", "-a", backup, b.State)
	syncsTo(t, want, b, a)
}

func TestWatchLeavesTheFileToItsWriter(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("only Linux says who has a file open")
	}
	for name, c := range map[string]struct {
		flag        int
		first, rest string
	}{
		"rewriting": {os.O_TRUNC, settings[:30], settings[30:] + "one\ntwo\n"},
		"appending": {os.O_APPEND, "one\ntw", "o\n"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a, b, _ := sharers(t, ptytest.StartRelay(t).URL, settings)
			watch := b.Start("sync", "a.txt", "--watch")
			file, err := os.OpenFile(b.Path("a.txt"), os.O_WRONLY|c.flag, 0)
			if err != nil {
				t.Fatal(err)
			}
			_, _ = file.WriteString(c.first)
			syncAs(t, a, "stderr", "stderr!")
			watch.WaitFor("Waiting for another program")
			_, _ = file.WriteString(c.rest)
			_ = file.Close()
			want := strings.Replace(settings, "stderr", "stderr!", 1) + "one\ntwo\n"
			b.WaitForFile("a.txt", want)
			if !ptytest.Poll(func() bool { succeed(t, a, "sync", "a.txt"); return a.ReadFile("a.txt") == want }) {
				t.Errorf("the peer has %q", a.ReadFile("a.txt"))
			}
		})
	}
}

// Each line is appended while the save before it is still on its way.
func TestLinesAppendedDuringSavesAreKept(t *testing.T) {
	u := ownerOf(t, "a.txt", "\n")
	term := start(u, "a.txt")
	const saves = 60
	lines := ""
	for i := range saves {
		term.Type("x\x13")
		for range i * 50 { // to land at another moment of the save each time
			_, _ = os.Stat(u.Path("a.txt"))
		}
		line := fmt.Sprintf("line %d\n", i)
		file, err := os.OpenFile(u.Path("a.txt"), os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = file.WriteString(line)
		_ = file.Close()
		lines += line
		u.WaitForFile("a.txt", strings.Repeat("x", i+1)+"\n"+lines)
	}
}

func TestNextCommitMessageIsFresh(t *testing.T) {
	const template = "\n# Please enter the message.\n"
	u := ownerOf(t, "COMMIT_EDITMSG", template)
	typeAndTerminate(start(u, "COMMIT_EDITMSG"), "Old words")
	u.WriteFile("COMMIT_EDITMSG", template+"# On branch trunk\n")
	term := start(u, "COMMIT_EDITMSG")
	term.WaitFor("left unsaved")
	term.Press("Ctrl+Z")
	if term.WaitFor("Nothing to undo"); strings.Contains(term.Screen(), "Old words") {
		t.Fatalf("the screen is:\n%s", term.Screen())
	}
	command(term, "Bring back the last message")
	term.WaitFor("Old words")
}
