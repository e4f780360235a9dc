//go:build unix

package main

import (
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"quire/internal/dev/ptytest"
)

func noError(t testing.TB, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

// inShell runs a script in a terminal, with quire as $0.
func inShell(t *testing.T, u *ptytest.User, script string) *ptytest.Term {
	return u.StartCommand(u.Command("bash", "-c", script, ptytest.Binary(t)))
}

func saveAs(term *ptytest.Term, name string) {
	command(term, "Save as")
	term.Type(name + "\r")
}

func wantNames(t *testing.T, u *ptytest.User, want string) {
	t.Helper()
	entries, err := os.ReadDir(u.Dir)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); err != nil || got != want {
		t.Errorf("the folder holds %q (%v), want %q", got, err, want)
	}
}

// lockFolder makes a folder read-only, or skips the test.
func lockFolder(t *testing.T, dir string) {
	t.Helper()
	noError(t, os.Chmod(dir, 0o500))
	t.Cleanup(func() { _ = os.Chmod(dir, 0o700) })
	if unix.Access(dir, unix.W_OK) == nil {
		t.Skip("no folder is read-only to root; run this as another user")
	}
}

func TestSavingKeepsLinks(t *testing.T) {
	t.Parallel()
	for name, link := range map[string]func(string, string) error{"symbolic": os.Symlink, "hard": os.Link} {
		u := ptytest.NewUser(t, "writer")
		u.WriteFile("f", "old\n")
		noError(t, link(u.Path("f"), u.Path("g")))
		saveTyped(start(u, "g"), "x")
		wantBytes(t, u, "f", "xold\n")
		wantBytes(t, u, "g", "xold\n")
		wantNames(t, u, "f g")
		if _, err := os.Readlink(u.Path("g")); (err == nil) != (name == "symbolic") {
			t.Errorf("the %s link changed its kind: %v", name, err)
		}
	}
}

func TestRootKeepsOwnerModeAndAttributes(t *testing.T) {
	t.Parallel()
	if os.Geteuid() != 0 {
		t.Skip("only root can give a file to another user")
	}
	u := ptytest.NewUser(t, "writer")
	u.WriteFile("f", "old\n")
	noError(t, os.Chown(u.Path("f"), 1234, 5678), os.Chmod(u.Path("f"), 0o750))
	if err := unix.Setxattr(u.Path("f"), "user.note", []byte("kept"), 0); err != nil {
		t.Skipf("the temporary folder takes no extended attributes: %v", err)
	}
	saveTyped(start(u, "f"), "x")
	wantBytes(t, u, "f", "xold\n")
	var stat syscall.Stat_t
	note := make([]byte, 4)
	_, err := unix.Getxattr(u.Path("f"), "user.note", note)
	noError(t, err, syscall.Stat(u.Path("f"), &stat))
	if stat.Uid != 1234 || stat.Gid != 5678 || stat.Mode&0o7777 != 0o750 || string(note) != "kept" {
		t.Errorf("owner %d:%d, mode %o, attribute %q", stat.Uid, stat.Gid, stat.Mode, note)
	}
}

// A limit on the size of files stands in for a full disk. No journal fits in it.
func TestAFullDisk(t *testing.T) {
	t.Parallel()
	u, old := ptytest.NewUser(t, "writer"), strings.Repeat("old text\n", 455)
	u.WriteFile("f", old)
	term := inShell(t, u, `ulimit -f 4; exec "$0" f`)
	term.WaitFor("old text")
	term.Type("too much ")
	term.WaitFor("not safe from a crash")
	term.Press("Ctrl+S")
	term.WaitFor("Not saved")
	term.Press("Ctrl+Q", "y")
	term.WaitGone("(y, n, Esc)")
	term.Press("End")
	term.WaitFor("Col 18")
	term.WaitFor("modified") // and no longer saving, so the quit has been called off
	term.WaitFor("Not saved")
	wantBytes(t, u, "f", old)

	term.Press("Down", "Home", "Shift+Down", "Backspace")
	saveAs(term, "g")
	u.WaitForFile("g", "too much "+old[9:])
	term.WaitGone("Not saved")
	leave(t, term, "Ctrl+Q")
	wantBytes(t, u, "f", old)
	wantNames(t, u, "f g")
}

func TestAReadOnlyFolder(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "writer")
	u.WriteFile("f", "old\n")
	lockFolder(t, u.Dir)
	term := start(u, "f")
	saveTyped(term, "x")
	wantBytes(t, u, "f", "xold\n")
	saveAs(term, "g")
	term.WaitFor("Not saved")
	term.WaitFor("permission")
	term.WaitFor("xold")
}

func TestAStateFolderThatCannotBeUsed(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(*testing.T, string){
		"read-only": lockFolder,
		"a file":    func(t *testing.T, dir string) { noError(t, os.Remove(dir), os.WriteFile(dir, nil, 0o600)) },
	} {
		t.Run(name, func(t *testing.T) {
			u := ptytest.NewUser(t, "writer")
			u.WriteFile("f", "old\n")
			spoil(t, u.State)
			term := start(u, "f")
			term.WaitUntil(func() bool { term.Press("x", "Backspace"); return strings.Contains(term.Screen(), "not safe") })
			term.Type("y")
			leave(t, term, "Ctrl+S", "Ctrl+Q")
			wantBytes(t, u, "f", "yold\n")
		})
	}
}

func TestAReadOnlyFileAsksFirst(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "writer")
	u.WriteFile("f", "old\n")
	noError(t, os.Chmod(u.Path("f"), 0o444))
	term := start(u, "f")
	term.Press("x", "Ctrl+S")
	term.WaitFor("read-only. Save it anyway?")
	wantBytes(t, u, "f", "old\n")
	leave(t, term, "y", "Ctrl+Q")
	wantBytes(t, u, "f", "xold\n")
	if info, err := os.Stat(u.Path("f")); err != nil || info.Mode() != 0o444 {
		t.Errorf("the file is no longer read-only: %v, %v", info, err)
	}
}

func TestReadonlyRefusesEditsButSavesACopy(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "writer")
	u.WriteFile("f", "old\n")
	term := start(u, "--readonly", "f")
	term.Type("x")
	term.WaitFor("--readonly")
	saveAs(term, "g")
	term.WaitGone("read-only")
	saveTyped(term, "y")
	wantBytes(t, u, "f", "old\n")
	wantBytes(t, u, "g", "yold\n")
}

func TestACallerThatHoldsTheFileReadsTheNewText(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"sudoers.tmp", "crontab.k3J9/crontab"} {
		u := ptytest.NewUser(t, "writer")
		path := filepath.Join(u.Home, "tmp", name)
		noError(t, os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte("old\n"), 0o600))
		held, err := os.Open(path)
		noError(t, err)
		leave(t, start(u, path), "x", "Ctrl+S", "Ctrl+Q")
		got, err := io.ReadAll(held)
		if noError(t, err, held.Close()); string(got) != "xold\n" {
			t.Errorf("the holder of %s read %q", name, got)
		}
	}
}

func TestAbortCallsOffAGitCommit(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	u := ptytest.NewUser(t, "writer")
	u.Env = append(u.Env, "GIT_EDITOR="+ptytest.Binary(t), "GIT_CONFIG_NOSYSTEM=1",
		"GIT_AUTHOR_NAME=writer", "GIT_COMMITTER_NAME=writer", "EMAIL=writer@example.com")
	git := func(args ...string) string {
		r := u.RunCommand(u.Command("git", args...))
		if r.Code != 0 {
			t.Fatalf("git %v: %s", args, r.Stderr)
		}
		return r.Stdout
	}
	commit := func(flags ...string) *ptytest.Term {
		term := u.StartCommand(u.Command("git", append([]string{"commit", "--allow-empty"}, flags...)...))
		term.WaitFor("  saved")
		return term
	}
	git("init")
	git("commit", "--allow-empty", "-m", "first")
	term := commit("--amend")
	term.Type("stale ")
	command(term, "Abort")
	if code := term.Wait(); code == 0 {
		t.Error("git went on after the abort")
	}
	for _, message := range []string{"second", "third"} {
		term = commit()
		term.Type(message)
		term.Press("Ctrl+S", "Ctrl+Q")
		if code := term.Wait(); code != 0 {
			t.Fatalf("git exited with %d\n%s", code, term.Screen())
		}
	}
	if got := git("log", "--format=%B"); got != "third\n\nsecond\n\nfirst\n\n" {
		t.Errorf("the messages are %q", got)
	}
}

func TestATouchedFileSavesWithoutAWarning(t *testing.T) {
	t.Parallel()
	u, term := editing(t, "old\n")
	later := time.Now().Add(time.Hour)
	noError(t, os.Chtimes(u.Path("f"), later, later))
	saveTyped(term, "x")
	wantBytes(t, u, "f", "xold\n")
	if strings.Contains(term.Output(), "disk") {
		t.Errorf("it warned:\n%s", term.Screen())
	}
}

func TestPipedTextIsUnnamed(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "writer")
	for _, script := range []string{`"$0" <(seq 3)`, `seq 3 | "$0"`} {
		term := inShell(t, u, script)
		term.WaitFor("3 3")
		term.WaitFor("untitled  new")
		leave(t, term, "Ctrl+Q")
	}
	term := inShell(t, u, `seq 3 | "$0"`)
	term.WaitFor("3 3")
	term.Press("x", "Ctrl+Q")
	term.WaitFor("Save changes to untitled?")
	term.Type("yf\r")
	leave(t, term)
	wantBytes(t, u, "f", "x1\n2\n3\n")
}

func TestWhatIsNoFileIsRefused(t *testing.T) {
	t.Parallel()
	u, term := editing(t, "old\n")
	noError(t, unix.Mkfifo(u.Path("pipe"), 0o600))
	saveAs(term, "pipe")
	term.WaitFor("pipe;")
	if info, err := os.Stat(u.Path("pipe")); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
		t.Errorf("the pipe was replaced: %v, %v", info, err)
	}
	for script, words := range map[string]string{
		`"$0" . ..`: "it is a folder", `"$0" /dev/zero`: "it is a device", `"$0" f/g`: "check the path",
	} {
		term := inShell(t, u, script)
		if code := term.Wait(); code != 1 || !strings.Contains(term.Output(), words) {
			t.Errorf("%s: exit %d, %q; want 1 and %q", script, code, term.Output(), words)
		}
	}
}

func TestSaveAsKeepsUndoAndTheCursor(t *testing.T) {
	t.Parallel()
	u, term := editing(t, "one\ntwo\n")
	u.WriteFile("g", "other\n")
	term.Press("Down", "Right", "x")
	saveAs(term, "g")
	term.WaitFor("Replace it?")
	term.Press("y")
	term.WaitFor("g  saved")
	saveTyped(term, "y")
	wantBytes(t, u, "g", "one\ntxywo\n")
	term.Press("Ctrl+Z", "Ctrl+Z", "Ctrl+S")
	u.WaitForFile("g", "one\ntwo\n")
	leave(t, term, "Ctrl+Q")
	if got := succeed(t, u, "cat", "f"); got != "one\ntwo\n" {
		t.Errorf("the first file still has the edits: %q", got)
	}
}

func TestSaveAsReplacesUnsavedTextToo(t *testing.T) {
	t.Parallel()
	u, term := editing(t, "old\n")
	term.Type("stale ")
	term.WaitFor("stale old")
	term.Signal(syscall.SIGTERM)
	term.Wait()
	u.WriteFile("g", "new\n")
	term = start(u, "g")
	saveAs(term, "f")
	term.WaitFor("Replace it?")
	term.Press("y")
	term.WaitFor("f  saved")
	saveTyped(term, "x")
	wantBytes(t, u, "f", "xnew\n")
}

func TestDraftsOfACrashAreRemoved(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "writer")
	for _, name := range []string{"f", ".f.quire-0", ".f.quire-2"} {
		u.WriteFile(name, "old\n")
	}
	term := start(u, "f")
	wantNames(t, u, "f")
	u.WriteFile(".f.quire-1", "ol")
	saveTyped(term, "x")
	wantNames(t, u, "f")
}

func TestSavingOffersToMakeAMissingFolder(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ada")
	noError(t, os.MkdirAll(u.Path("a/b"), 0o777))
	u.WriteFile("a/b/c.txt", "old\n")
	term := start(u, "a/b/c.txt")
	term.Type("x")
	term.WaitFor("xold")
	noError(t, os.RemoveAll(u.Path("a")))
	term.WaitFor("was deleted") // or that could come last, and take the place of what the save says
	answer := func(key string) {
		term.WaitFor("Make the folder")
		term.Type(key)
		term.WaitGone("Make the folder")
	}
	term.Press("Ctrl+S")
	answer("n")
	term.WaitFor("Not saved")
	if _, err := os.Stat(u.Path("a")); err == nil {
		t.Error("the folder was made after a no")
	}
	term.Press("Ctrl+S")
	answer("y")
	u.WaitForFile("a/b/c.txt", "xold\n")
	saveAs(term, "new/d.txt")
	answer("y")
	u.WaitForFile("new/d.txt", "xold\n")
}

func TestEditorConfigCanRefuseAFinalNewline(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile(".editorconfig", "[*]\ninsert_final_newline = false\n")
	u.WriteFile("old.txt", "a\r\n")
	for name, want := range map[string]string{"new.txt": "x", "old.txt": "xa"} {
		term := u.Edit(name)
		term.Type("x")
		term.Press("Ctrl+S")
		u.WaitForFile(name, want)
	}
}
