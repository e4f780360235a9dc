//go:build unix

package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

// folderSharers returns two people who share the folder text, with no Quire running.
func folderSharers(t *testing.T, files map[string]string) (first, second *ptytest.User, link string) {
	t.Helper()
	first, second = ptytest.NewUser(t, "first"), ptytest.NewUser(t, "second")
	writeTree(t, first, files)
	link = strings.TrimSpace(succeed(t, first, "share", "text", "--relay", ptytest.StartRelay(t).URL, "--detach"))
	succeed(t, second, "join", link, "--detach")
	return first, second, link
}

func writeTree(t *testing.T, u *ptytest.User, files map[string]string) {
	t.Helper()
	noError(t, os.MkdirAll(u.Path("text/sub"), 0o777))
	for name, text := range files {
		u.WriteFile("text/"+name, text)
	}
}

func TestTheTreeOpensMakesRenamesAndDeletes(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	writeTree(t, u, map[string]string{"top.txt": "at the top\n", "sub/deep.txt": "further down\n"})
	term := u.Start("text")
	for _, name := range []string{"sub", "deep.txt"} {
		term.WaitFor(name)
		x, y, _ := term.Find(name)
		term.Type(fmt.Sprintf("\x1b[<0;%d;%dM\x1b[<0;%[1]d;%[2]dm", x+1, y+1))
	}
	term.WaitFor("further down")
	term.Type("typed ")
	term.Press("Alt+T", "F2", "Ctrl+U")
	term.Type("moved.txt\r")
	term.WaitFor("moved.txt  modified")
	term.Press("Esc")
	term.WaitGone("F2 Rename")
	term.Press("Ctrl+S")
	u.WaitForFile("text/moved.txt", "typed further down\n")
	term.Press("Alt+T", "Ctrl+N")
	term.Type("new.txt\r")
	term.WaitFor("new.txt  saved")
	command(term, "Delete the file")
	term.WaitFor("cannot be undone")
	term.Type("y")
	term.WaitFor("moved.txt  saved")
	leave(t, term, "Ctrl+Q")
	if files := treeOf(u); len(files) != 2 || files["top.txt"] == "" {
		t.Errorf("the folder holds %q", files)
	}
	wantPrinted(t, u, "further down\n", "cat", "text/moved.txt", "--at", "0")
}

func TestFollowingGoesAcrossFilesAndScrolls(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"a.txt": "the first file\n", "sub/b.txt": strings.Repeat("filler\n", 99) + "the far end\n"})
	a, b := start(first, "text/a.txt"), second.Start("text")
	b.WaitFor("first")
	command(b, "Follow a peer")
	b.WaitFor("a.txt:1")
	b.Press("Enter")
	b.WaitFor("the first file")
	a.Press("Ctrl+O")
	a.Type("./text/sub/b.txt\r")
	b.WaitFor("filler")
	a.Press("Ctrl+End")
	b.WaitFor("the far end")
	b.WaitFor("following first")
}

func TestJoiningOntoACheckout(t *testing.T) {
	t.Parallel()
	for side, want := range map[string]string{"--theirs": "shared\n", "--mine": "local\n"} {
		first, _, link := folderSharers(t, map[string]string{"a.txt": "shared\n", "same.txt": "equal\n", "sub/lacking.txt": "there\n"})
		third := ptytest.NewUser(t, "third")
		writeTree(t, third, map[string]string{"a.txt": "local\n", "same.txt": "equal\n"})
		if r := third.Run("join", link, "--detach"); r.Code != 1 || !strings.Contains(r.Stderr, "a.txt") || len(treeOf(third)) != 2 {
			t.Fatalf("with no side: exit %d, %s", r.Code, r.Stderr)
		}
		succeed(t, third, "join", link, side, "--detach")
		succeed(t, first, "sync", "text")
		awaitTrees(t, "a.txt", want, first, third)
		if side == "--theirs" {
			wantPrinted(t, third, "local\n", "cat", "text/a.txt", "--at", "-1")
		}
	}
}

func TestADeletedFileIsRestoredForEveryone(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"a.txt": "kept\n", "sub/tool": "\x00binary"})
	noError(t, os.Chmod(first.Path("text/sub/tool"), 0o755))
	succeed(t, first, "sync", "text")
	noError(t, os.Rename(first.Path("text/sub/tool"), first.Path("text/sub/renamed")))
	succeed(t, first, "sync", "text")
	noError(t, os.RemoveAll(first.Path("text/sub")))
	succeed(t, first, "sync", "text")
	if succeed(t, second, "sync", "text"); len(treeOf(second)) != 1 {
		t.Fatalf("after the deletion the folder holds %q", treeOf(second))
	}
	succeed(t, second, "undelete", "text/sub/tool")
	if r := first.Run("sync", "text"); !strings.Contains(r.Stderr, "restored sub/renamed") {
		t.Errorf("sync says %q", r.Stderr)
	}
	awaitTrees(t, "sub/renamed", "x------\x00binary", first, second)
}

func TestAMovedFileKeepsItsLinkAndItsUnsentEdits(t *testing.T) {
	t.Parallel()
	relay := ptytest.StartRelay(t)
	first, second, link := sharers(t, relay.URL, "one\n")
	relay.Kill()
	term := start(first, "a.txt")
	term.Type("unsent ")
	first.WaitForFile("a.txt", "unsent one\n")
	leave(t, term, "Ctrl+Q")
	noError(t, os.Mkdir(first.Path("sub"), 0o777), os.Rename(first.Path("a.txt"), first.Path("sub/b.txt")), os.Rename(first.Path("sub"), first.Path("other")))
	relay.Restart()
	wantPrinted(t, first, link+"\n", "link", "other/b.txt")
	succeed(t, first, "sync", "other/b.txt")
	syncsTo(t, "unsent one\n", second)
}

func TestRemovingAndLeavingASingleFile(t *testing.T) {
	t.Parallel()
	first, second, link := sharers(t, ptytest.StartRelay(t).URL, "one\n")
	twin := ptytest.NewUser(t, "second")
	succeed(t, twin, "join", link, "--detach")
	r := first.Run("share", "a.txt", "--remove", "second")
	_, labels, _ := strings.Cut(r.Stderr, "name one of ")
	label, _, _ := strings.Cut(labels, ",")
	if r.Code != 1 || !strings.HasPrefix(label, "second#") {
		t.Fatalf("two people of one name: exit %d, %s", r.Code, r.Stderr)
	}
	succeed(t, twin, "share", "a.txt", "--leave")
	wantPrinted(t, twin, "", "status", "--json")
	third := ptytest.NewUser(t, "third")
	succeed(t, third, "join", link, "--detach")
	second.WriteFile("a.txt", "one\nwritten while away\n")
	if moved := succeed(t, first, "share", "a.txt", "--remove", "third"); strings.TrimSpace(moved) == link {
		t.Error("the link has not changed")
	}
	syncsTo(t, "one\nwritten while away\n", second, first)
	if r := third.Run("sync", "a.txt"); r.Code != 1 || !strings.Contains(r.Stderr, "moved to a new link") {
		t.Errorf("the removed person's sync: exit %d, %s", r.Code, r.Stderr)
	}
	wantBytes(t, third, "a.txt", "one\n")
	wantBytes(t, twin, "a.txt", "one\n")
}

func TestTypingGoesOnWhenTheFolderIsMoved(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"a.txt": "one\n", "b.txt": "other\n"})
	term := first.Start("text")
	term.WaitFor("a.txt")
	term.Type("a\r")
	term.WaitFor("a.txt  saved")
	term.WaitFor("synced")
	noError(t, os.Rename(first.Path("text"), first.Path("moved")))
	term.WaitUntil(func() bool { return strings.HasPrefix(term.Lines()[0], " moved") })
	term.Type("but ")
	first.WaitForFile("moved/a.txt", "but one\n")
	leave(t, term, "Ctrl+Q")
	succeed(t, second, "sync", "text")
	wantBytes(t, second, "text/a.txt", "but one\n")
}

func TestGitAppliesAFoldersDiff(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"a.txt": "one\n", "b b.txt": "two\n", "gone.txt": "three\n"})
	writeTree(t, first, map[string]string{"a.txt": "one more\n", "logo.bin": "\x00logo", "new.txt": "four"})
	noError(t, os.Rename(first.Path("text/b b.txt"), first.Path("text/sub/c.txt")), os.Remove(first.Path("text/gone.txt")))
	succeed(t, first, "sync", "text")
	second.WriteFile("patch", succeed(t, first, "diff", "text"))
	git(t, second, "-C", "text", "apply", "../patch")
	second.WriteFile("text/logo.bin", "\x00logo")
	awaitTrees(t, "a.txt", "one more", first, second)
}

func TestAStashPausesTheFolder(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"a.txt": "one\n", "b.txt": "two\n"})
	git(t, first, "-C", "text", "init", "-q")
	git(t, first, "-C", "text", "add", ".")
	git(t, first, "-C", "text", "commit", "-q", "-m", "first")
	term := start(first, "text/b.txt")
	writeTree(t, second, map[string]string{"a.txt": "one more\n", "new.txt": "a peer's work\n"})
	succeed(t, second, "sync", "text")
	awaitTrees(t, "new.txt", "work", first, second)
	git(t, first, "-C", "text", "stash", "-u", "-q")
	term.WaitFor("git has stashed")
	term.WaitFor("(y, n")
	term.Type("n")
	term.WaitGone("(y, n")
	term.Type("typed ")
	term.Press("Ctrl+S")
	term.WaitFor("while its folder is paused")
	leave(t, term, "Ctrl+Q")
	refuse(t, first, 1, "git stash pop", "sync", "text")
	git(t, first, "-C", "text", "stash", "pop", "-q")
	succeed(t, first, "sync", "text")
	succeed(t, second, "sync", "text")
	awaitTrees(t, "new.txt", "work", first, second)
	wantBytes(t, second, "text/a.txt", "one more\n")
	wantBytes(t, second, "text/b.txt", "typed two\n")
}

func TestAnOlderBinaryDoesNotReplaceAPeers(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"logo.bin": "\x00old"})
	first.WriteFile("text/logo.bin", "\x00new")
	succeed(t, first, "sync", "text")
	succeed(t, second, "sync", "text")
	second.WriteFile("text/logo.bin", "\x00old")
	if r := second.Run("sync", "text"); r.Code != 1 || !strings.Contains(r.Stderr, "equals an older version") {
		t.Errorf("sync: exit %d, %s", r.Code, r.Stderr)
	}
	watch := second.Start("sync", "--watch", "text")
	watch.WaitFor("went back to an older version")
	second.WaitForFile("text/logo.bin", "\x00new")
	watch.Press("Ctrl+C")
	watch.Wait()
	second.WriteFile("text/logo.bin", "\x00old")
	succeed(t, second, "sync", "text", "--force")
	succeed(t, first, "sync", "text")
	wantBytes(t, first, "text/logo.bin", "\x00old")
}

func TestJoiningDeletesNothingUnasked(t *testing.T) {
	t.Parallel()
	files := map[string]string{"a.txt": "one\n", "old.txt": "deleted since\n"}
	first, _, link := folderSharers(t, files)
	noError(t, os.Remove(first.Path("text/old.txt")))
	succeed(t, first, "sync", "text")
	for i, side := range []string{"--theirs", "--mine"} {
		u := ptytest.NewUser(t, side[2:])
		writeTree(t, u, files)
		if r := u.Run("join", link, "--detach"); r.Code != 1 || !strings.Contains(r.Stderr, "old.txt") {
			t.Errorf("with no side: exit %d, %s", r.Code, r.Stderr)
		}
		succeed(t, u, "join", link, side, "--detach")
		succeed(t, first, "sync", "text")
		if awaitTrees(t, "a.txt", "one", first, u); len(treeOf(u)) != 1+i {
			t.Errorf("%s leaves %q", side, treeOf(u))
		}
	}
}
