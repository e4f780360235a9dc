//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"quire/internal/dev/ptytest"
)

func runInEditor(term *ptytest.Term, command string) {
	term.Press("Alt+5")
	term.Type(command)
	term.Press("Enter")
}

func TestACommandsProblemsAreSteppedThrough(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.txt", "one\ntwo\n")
	noError(t, os.MkdirAll(u.Path("deep/er"), 0o700))
	u.WriteFile("deep/er/b.txt", "three\nfour\n")
	u.WriteFile("build", `cat a.txt; printf '\033[31ma.txt:2:3: bad\033[0m\n12:30:01 no.txt:1\n10%%\r    b.txt:2: worse\n'; exit 3`)
	term := u.Edit("a.txt")
	term.Type("new ")
	runInEditor(term, "sh build")
	term.WaitFor("Save 1 file first?")
	term.Press("y")
	term.WaitFor("failed: exit status 3")
	term.Press("End", "Enter", "Alt+8")
	term.WaitFor("Ln 3, Col 3")
	term.Press("Alt+8")
	term.WaitFor("four")
	term.WaitFor("Ln 2, Col 1")
	term.WaitUntil(func() bool { return strings.Count(term.Screen(), "b.txt:2: worse") == 2 }) // also in the bottom row
	if screen := term.Screen(); !strings.Contains(screen, " new one") || strings.Contains(screen, "10%") || strings.Contains(screen, "[31m") {
		t.Error(screen)
	}
	replaysAsShown(t, u, term)
}

func TestMakesFoldersAreFollowedAndEscDropsASelectionFirst(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	noError(t, os.Mkdir(u.Path("lib"), 0o700))
	u.WriteFile("a.txt", "outer\n")
	u.WriteFile("lib/a.txt", "inner\n")
	term := u.Edit("a.txt")
	runInEditor(term, `echo "make: Entering directory '$PWD/lib'"; echo a.txt:1: $((6*7)); exec sleep 600`)
	term.WaitFor("a.txt:1: 42")
	term.Press("Shift+End", "Esc", "Alt+8")
	term.WaitFor("inner")
	term.WaitFor("Esc stops it")
}

func TestAStoppedCommandMayCleanUp(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	term := u.Edit("a.txt")
	runInEditor(term, `trap 'echo done > cleaned' TERM; echo $((6*7)); sleep 600 & wait`)
	term.WaitFor(" 42")
	term.Press("Esc")
	u.WaitForFile("cleaned", "done\n")
}

func TestNoCommandOutlivesEscOrTheEditor(t *testing.T) {
	t.Parallel()
	for _, key := range []string{"Esc", "Ctrl+Q"} {
		u := ptytest.NewUser(t, "ann")
		term := u.Edit("a.txt")
		runInEditor(term, "sleep 600 & echo $! > pid; yes")
		term.WaitFor("Only the last")
		pid, err := strconv.Atoi(strings.TrimSpace(u.ReadFile("pid")))
		term.Press(key)
		gone := func() bool {
			stat, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
			return syscall.Kill(pid, 0) != nil || strings.Contains(string(stat), ") Z ")
		}
		if err != nil || !ptytest.Poll(gone) {
			t.Errorf("after %s, its child goes on (%v)", key, err)
		}
	}
}

// giveGopls turns a user's language servers on.
func giveGopls(t testing.TB, u *ptytest.User) {
	t.Helper()
	gopls, err := exec.LookPath("gopls")
	if err != nil {
		t.Skip("gopls is not installed")
	}
	// A killed editor's server takes a moment to end, so it must write nothing in the folders that the test removes.
	bin := t.TempDir()
	script := fmt.Sprintf("#!/bin/sh\nunset XDG_CONFIG_HOME TMPDIR\nHOME=%q exec %q\n", os.Getenv("HOME"), gopls)
	noError(t, os.WriteFile(filepath.Join(bin, "script"), []byte(script), 0o600))
	// A file that this process has had open could not be run.
	noError(t, exec.Command("install", filepath.Join(bin, "script"), filepath.Join(bin, "gopls")).Run())
	u.Env = append(slices.DeleteFunc(u.Env, func(s string) bool { return s == "QUIRE_SERVERS=off" }), "GOPROXY=off", "PATH="+bin+":"+os.Getenv("PATH"))
}

func TestTwoPeopleWorkWithGopls(t *testing.T) {
	t.Parallel()
	relay, ann, ben := ptytest.StartRelay(t), ptytest.NewUser(t, "ann"), ptytest.NewUser(t, "ben")
	ann.Env = append(ann.Env, "QUIRE_RELAY="+relay.URL)
	giveGopls(t, ann)
	noError(t, os.Mkdir(ann.Path("p"), 0o700), os.Mkdir(filepath.Join(ann.Config, "quire"), 0o700))
	ann.WriteFile("p/go.mod", "module p\n")
	ann.WriteFile("p/a.go", "package p\n\nvar Old = 1\n")
	ann.WriteFile("p/b.go", "package p\n\nvar _ = Old // \n")
	ann.WriteFile(filepath.Join("..", "config", "quire", "config.toml"), "[[run]]\nkey = 'F11'\ncommand = 'grep -rn New p'\n")
	ann.Succeed("share", "p", "--detach")
	ben.Succeed("join", strings.TrimSpace(ann.Succeed("link", "p")), "p", "--detach")
	a, b := ann.Edit("p/a.go:3:5"), ben.Edit("p/b.go:3:99")
	a.Press("F2")
	a.Type("New")
	a.Press("Enter")
	a.WaitFor("Start gopls in p?")
	b.Type("typed")
	ann.WaitForFile("p/b.go", "package p\n\nvar _ = Old // typed\n")
	a.Press("y")
	a.WaitFor("Renamed in 2 files")
	b.WaitFor("var _ = New // typed")
	a.Press("F11")
	a.WaitFor("p/b.go:3:var _ = New")
	a.Press("Ctrl+End")
	a.Type("var _ = Ne")
	a.WaitFor("Tab Complete")
	a.Press("Tab")
	a.Type("t")
	a.WaitFor("1 problem")
	replaysAsShown(t, ann, a)
}

func TestReplacingInTheFolderShowsAgainstGit(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.txt", "keep\ncat\n")
	u.WriteFile("b.txt", "caf\xe9 cat\r\ncatalogue\r\n")
	runProgram(t, u, "git", "init", "-q")
	runProgram(t, u, "git", "add", ".")
	runProgram(t, u, "git", "-c", "user.name=a", "-c", "user.email=a@example.org", "commit", "-qm", "first")
	term := u.Edit("a.txt")
	term.Press("Ctrl+End")
	term.Type("unsaved cat")
	term.Press("Ctrl+P")
	term.Type("Replace in the folder's files")
	term.Press("Enter", "Alt+W")
	term.Type("cat")
	term.Press("Enter")
	term.Type("dog")
	term.Press("Enter")
	term.WaitFor("3 replacements in 2 files")
	term.WaitFor("café [cat → dog]")
	term.Press("Enter")
	term.WaitFor("Replaced in 2 files")
	term.Type(" cata")
	term.Press("Ctrl+L", "Ctrl+S", "Ctrl+PgDn", "Ctrl+S")
	u.WaitForFile("a.txt", "keep\ndog\nunsaved dog catalogue")
	u.WaitForFile("b.txt", "caf\xe9 dog\r\ncatalogue\r\n")
	term.WaitFor("1▎café dog")
	term.WaitFor("2 catalogue")
	replaysAsShown(t, u, term)
}

func TestAClickOnAResultTakesTheKeyboardFromTheTree(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.txt", "one\nthe needle\n")
	term := u.Start(".")
	term.WaitFor("a.txt")
	term.Press("Enter")
	term.WaitFor("the needle")
	term.Press("Alt+G")
	term.Type("needle\r")
	term.WaitFor("a.txt:2")
	x, y, _ := term.Find("a.txt:2")
	term.Type("\x1b[<0;3;9M\x1b[<0;3;9m")
	term.WaitFor("F2 Rename")
	term.Type(fmt.Sprintf("\x1b[<0;%d;%dM\x1b[<0;%[1]d;%[2]dm", x+1, y+1))
	term.WaitGone("F2 Rename")
}
