//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
	"quire/internal/storage/textfile"
)

// hugeFile writes a file just too large to be read whole.
func hugeFile(t *testing.T) (u *ptytest.User, text string, lines int) {
	line := strings.Repeat("filler ", 9) + "\n"
	lines = textfile.MaxWhole/len(line) + 100
	u, text = ptytest.NewUser(t, "first"), "top\n"+strings.Repeat(line, lines)+"bottom"
	u.WriteFile("huge.log", text)
	return u, text, lines + 2
}

func waitForBaseCopy(u *ptytest.User, term *ptytest.Term, size int) {
	term.WaitUntil(func() bool {
		paths, _ := filepath.Glob(filepath.Join(u.State, "quire", "*", "*", "base-*[0-9]"))
		for _, path := range paths {
			if info, err := os.Stat(path); err == nil && info.Size() == int64(size) {
				return true
			}
		}
		return false
	})
}

func TestHugeFileIsEditedUndoneAndSaved(t *testing.T) {
	t.Parallel()
	u, text, lines := hugeFile(t)
	if err := os.Link(u.Path("huge.log"), u.Path("other name")); err != nil { // so it is saved in place
		t.Fatal(err)
	}
	term := start(u, "huge.log")
	term.Press("Ctrl+End")
	term.WaitFor(fmt.Sprintf("%d bottom", lines))
	term.Type(" typed")
	term.Press("Ctrl+A", "Ctrl+X")
	term.WaitGone("filler")
	term.Press("Ctrl+Z", "Ctrl+Home", "x", "Ctrl+S")
	term.WaitFor("xtop")
	term.WaitFor("saved")
	term.Press("Ctrl+Z", "Ctrl+End", "!")
	term.WaitFor("bottom typed!")
	leave(t, term, "Ctrl+Q", "y")
	if u.ReadFile("other name") != text+" typed!" {
		t.Error("the saved file is wrong")
	}
	if left, _ := filepath.Glob(filepath.Join(u.State, "quire", "*", "*", "base*")); len(left) > 0 {
		t.Errorf("a copy outlives the edits: %v", left)
	}
}

func TestHugeFileTruncatedAfterItsCopy(t *testing.T) {
	t.Parallel()
	u, text, _ := hugeFile(t)
	term := start(u, "huge.log")
	term.Type("typed ")
	waitForBaseCopy(u, term, len(text))
	term.WaitUntil(func() bool { return strings.HasPrefix(u.Run("cat", "huge.log").Stdout, "typed ") })
	u.WriteFile("huge.log", "")
	term.WaitFor("cannot be merged: Quire merges")
	term.WaitFor("Revert")
	term.Kill()
	term = start(u, "huge.log")
	term.WaitFor("typed top")
	term.Press("Ctrl+S")
	term.WaitFor("Overwrite it?")
	term.Press("y")
	term.WaitFor("saved")
	leave(t, term, "Ctrl+Q")
	if u.ReadFile("huge.log") != "typed "+text {
		t.Error("the saved file is wrong")
	}
}

func TestHugeFileTruncatedWithNoCopyIsNotSavedAsAMixture(t *testing.T) {
	t.Parallel()
	u, _, _ := hugeFile(t)
	term := start(u, "--private", "huge.log")
	term.Type("typed ")
	term.WaitFor("typed top")
	if err := os.Truncate(u.Path("huge.log"), 4); err != nil {
		t.Fatal(err)
	}
	term.WaitFor("cannot be merged")
	term.Press("Ctrl+End", "Ctrl+Home", "Ctrl+S")
	term.WaitFor("Overwrite it?")
	term.Press("y")
	term.WaitFor("Not saved")
	term.WaitFor("typed top")
	if got := u.ReadFile("huge.log"); got != "top\n" {
		t.Errorf("the file holds %d bytes", len(got))
	}
}

func TestHugeFileFollowsTheDiskWhenClean(t *testing.T) {
	t.Parallel()
	u, text, _ := hugeFile(t)
	term := start(u, "huge.log")
	term.WaitFor("top")
	u.WriteFile("next", "TOP"+text[3:])
	if err := os.Rename(u.Path("next"), u.Path("huge.log")); err != nil {
		t.Fatal(err)
	}
	term.WaitFor("TOP")
	term.Press("Ctrl+End")
	term.WaitFor("bottom")
	u.WriteFile("huge.log", "small now\n")
	term.WaitFor("small now")
	leave(t, term, "Ctrl+Q")
}

func TestLargePasteIsOneExactStep(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	u.WriteFile("a.txt", "end\r\n")
	term := start(u, "a.txt")
	pasted := strings.Repeat("\tcafé \xff \x1b[A\r", 50_000)
	term.Paste(pasted)
	term.Press("Ctrl+S")
	u.WaitForFile("a.txt", strings.ReplaceAll(pasted, "\r", "\r\n")+"end\r\n")
	term.Press("Ctrl+Z", "Ctrl+S")
	u.WaitForFile("a.txt", "end\r\n")
}
