//go:build unix

package main

import (
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

const harbourFile = "quire 1\n{:later=2}The {bold|boats} came in\n"

func TestQuireFileKeepsItsFormats(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.quire", harbourFile)
	if got := succeed(t, u, "cat", "a.quire"); got != "The boats came in" {
		t.Errorf("cat printed %q", got)
	}
	term := start(u, "a.quire")
	command(term, "Save as")
	term.Type("a.txt\r")
	term.WaitFor("use Export")
	term.Type("So ")
	term.Press("Ctrl+S")
	u.WaitForFile("a.quire", strings.Replace(harbourFile, "The", "So The", 1))
	leave(t, term, "Ctrl+Q")

	u.WriteFile("b.quire", "quire 3\n")
	refuse(t, u, 1, "newer Quire", "cat", "b.quire")
}

func TestQuireFileIsMendedAsPlainText(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.quire", "<<<<<<<\n"+harbourFile)
	term := start(u, "a.quire")
	term.WaitFor("line 1")
	term.WaitFor("{bold|boats}")
	term.Press("Shift+Down", "Backspace", "Ctrl+S")
	term.WaitFor("The boats came in")
	u.WaitForFile("a.quire", harbourFile)
	leave(t, term, "Ctrl+Q")
}

func TestQuireFileFromPlainTextKeepsUndoAndCursor(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.txt", "\ufeffone\r\ntwo\r\n{three}")
	term := start(u, "a.txt")
	term.Press("Down", "End")
	term.Type("X")
	command(term, "Save as")
	term.Type("a.quire\r")
	u.WaitForFile("a.quire", "quire 1\none\ntwoX\n\\{three\\}\n")
	term.WaitFor("a.quire  saved")
	term.WaitFor("words")
	term.Type("Y")
	term.WaitFor("twoXY")
	term.Press("Ctrl+Z")
	term.WaitGone("twoXY")
	term.Press("Ctrl+Z", "Ctrl+S")
	u.WaitForFile("a.quire", "quire 1\none\ntwo\n\\{three\\}\n")
	leave(t, term, "Ctrl+Q")
}

func TestQuireFileIsSharedIntoItsOwnKind(t *testing.T) {
	t.Parallel()
	relay, ann, bob := ptytest.StartRelay(t), ptytest.NewUser(t, "ann"), ptytest.NewUser(t, "bob")
	share := func(name string) string {
		ann.WriteFile(name, harbourFile)
		return strings.Fields(succeed(t, ann, "share", name, "--relay", relay.URL, "--detach"))[0]
	}
	rich := share("a.quire")
	refuse(t, bob, 1, "lose the formatting", "join", "--detach", rich, "b.txt")
	refuse(t, bob, 1, "plain text", "join", "--detach", share("a.txt"), "b.quire")
	succeed(t, bob, "join", "--detach", rich, "b.quire")
	bob.WaitForFile("b.quire", harbourFile)
	changed := strings.Replace(harbourFile, "came", "{italic|came}", 1)
	bob.WriteFile("b.quire", changed)
	succeed(t, bob, "join", "--detach", rich, "b.quire")
	succeed(t, ann, "share", "--detach", "a.quire", "--relay", relay.URL)
	ann.WaitForFile("a.quire", changed)
}
