//go:build unix

package main

import (
	"os"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

func wantWords(t *testing.T, got string, words ...string) {
	t.Helper()
	for _, want := range words {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in:\n%s", want, got)
		}
	}
}

func TestADeletionThatLostIsNoneInTheHistory(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"1.txt": "one\n", "2.txt": "two\n"})
	noError(t, os.Remove(second.Path("text/1.txt")))
	first.WriteFile("text/1.txt", "one\nmore\n")
	for _, u := range []*ptytest.User{second, first, second} {
		succeed(t, u, "sync", "text")
	}
	noError(t, os.Chmod(first.Path("text/1.txt"), 0o755))
	succeed(t, first, "sync", "text")
	log := succeed(t, first, "log", "text")
	if wantWords(t, log, "second  tried to delete 1.txt"); strings.Contains(log, "restored") {
		t.Errorf("nobody restored it:\n%s", log)
	}
	for _, version := range []string{"1", "2", "3"} {
		if diff := succeed(t, first, "diff", "text", "--to", version); strings.Contains(diff, "deleted") {
			t.Errorf("version %s:\n%s", version, diff)
		}
	}
	wantPrinted(t, first, "diff --git a/1.txt b/1.txt\nold mode 100644\nnew mode 100755\n", "diff", "text", "--from", "2")

	noError(t, os.Remove(first.Path("text/1.txt")))
	succeed(t, first, "sync", "text")
	succeed(t, first, "undelete", "text/1.txt")
	wantWords(t, succeed(t, first, "log", "text"), "second  tried to delete 1.txt", "first  deleted 1.txt", "first  restored 1.txt")
}

func TestADiffOnlyNamesAFileThatChangedItsKind(t *testing.T) {
	t.Parallel()
	first, _, _ := folderSharers(t, map[string]string{"a": "text\n", "b": "x\x00y"})
	writeTree(t, first, map[string]string{"a": "x\x00z", "b": "words\n"})
	succeed(t, first, "sync", "text")
	const named = " has changed, and is left out of this diff\n"
	wantPrinted(t, first, "Binary file a"+named+"Binary file b"+named, "diff", "text")
}

func TestSecretsThatAPeerLetsInAreNamed(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{
		".gitignore": "*.log\n", "a.log": "log\n", ".env": "A=1\n", "deploy": "-----BEGIN PRIVATE KEY-----\n",
	})
	second.WriteFile("text/.quireignore", "!.env\n!deploy\n!a.log\n")
	succeed(t, second, "sync", "text")
	wantWords(t, first.Run("sync", "text").Stderr,
		"(likely secret, held back though a peer changed the ignore rules to let it in): .env, deploy",
		"since a peer changed the ignore rules; quire share on the folder would send it): a.log")
	wantWords(t, first.Run("share", "text", "--detach").Stderr, "2 likely secrets to send, which the ignore rules let in: .env, deploy")
	if again := first.Run("share", "text", "--detach").Stderr; strings.Contains(again, "secret") {
		t.Errorf("with nothing to release it says %q", again)
	}
}

func TestAFoldersPartingWordsCountAsItsStatusLineDoes(t *testing.T) {
	t.Parallel()
	u, relay := ptytest.NewUser(t, "first"), ptytest.StartRelay(t)
	writeTree(t, u, map[string]string{"a.txt": "one\n", "b.txt": "two\n"})
	succeed(t, u, "share", "text", "--relay", relay.URL, "--detach")
	relay.Kill()
	u.WriteFile("text/c.txt", "three\n")
	term := start(u, "text/a.txt", "text/b.txt")
	term.WaitFor("offline, 1 change unsent")
	term.Paste("x")
	term.Press("Ctrl+PgDn")
	term.Paste("y")
	term.WaitFor("offline, 3 changes unsent")
	term.Leave("Ctrl+Q")
	wantWords(t, term.Output(), "The folder text has 3 unsent changes.")
}

func TestAFilesPartingWordsCountItsComments(t *testing.T) {
	t.Parallel()
	relay := ptytest.StartRelay(t)
	first, _, _ := sharers(t, relay.URL, "one\n")
	relay.Kill()
	term := start(first, "a.txt")
	term.Paste("x")
	term.WaitFor("offline, 1 change unsent")
	command(term, "Add a comment")
	term.Type("why\r")
	term.WaitFor("offline, 2 changes unsent")
	term.Leave("Ctrl+Q")
	wantWords(t, term.Output(), "a.txt has 2 unsent changes.")
}

func TestTheEditorSaysWhatAFolderSent(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	writeTree(t, u, map[string]string{"a.txt": "cat\n", "b.txt": "cat\n", ".env": "A=1\n"})
	term := u.Start("share", "text", "--relay", ptytest.StartRelay(t).URL)
	term.WaitFor("Sent 2 files; 1 left out")
	term.WaitFor("quire join")
}

func TestSharedFilesNeedNoSaveAll(t *testing.T) {
	t.Parallel()
	first, _, _ := folderSharers(t, map[string]string{"a.txt": "cat\n", "b.txt": "cat\n"})
	term := first.Start("text")
	term.WaitFor("synced")
	command(term, "Replace in the folder's files")
	term.Type("cat\rdog\r")
	term.WaitFor("2 replacements in 2 files")
	term.Press("Enter")
	term.WaitFor("Replaced in 2 files. Ctrl+Z takes it all back.")
	first.WaitForFile("text/b.txt", "dog\n")
}
