//go:build unix

package main

import (
	"os/exec"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestScreenStepsOverWholeGraphemes(t *testing.T) {
	t.Parallel()
	letters := []string{"a", "👩\u200d🔬", "e\u0301", "漢", "z"}
	u, term := editing(t, strings.Join(letters, ""))
	term.Type(strings.Repeat("\x1b[C|", 5))
	term.Press("Ctrl+S")
	u.WaitForFile("f", strings.Join(letters, "|")+"|")
	for n := 4; n > 0; n-- {
		term.Press("Backspace", "Backspace", "Ctrl+S")
		u.WaitForFile("f", strings.Join(letters[:n], "|")+"|")
	}
}

func TestScreenGivesWideLettersTheirCells(t *testing.T) {
	const heart = "\u2764\ufe0f"
	u := ownerOf(t, "f", strings.Repeat("x", 200))
	term := start(u, "f")
	left, _, _ := term.Find("x")
	width := strings.Count(term.Lines()[0], "x")
	u.WriteFile("g", strings.Repeat("x", width-1)+"漢y\n"+heart+"z\n")
	term = start(u, "g")
	term.WaitFor("z")
	if term.Cell(left, 1).Text != "漢" || term.Cell(left+2, 1).Text != "y" || term.Cell(left+2, 2).Text != "z" {
		t.Errorf("wide letters overlap or are cut:\n%s", term.Screen())
	}

	term = start(u, "c.quire")
	term.Paste("[abcd]\n[漢漢]\n[" + heart + heart + "]")
	term.Press("Ctrl+A", "Ctrl+T", "c")
	term.WaitUntil(func() bool { x, _, _ := term.Find("[abcd]"); return x > 30 })
	x, _, _ := term.Find("[abcd]")
	for _, text := range []string{"[漢", "[" + heart} {
		if _, row, _ := term.Find(text); term.Cell(x, row).Text != "[" || term.Cell(x+5, row).Text != "]" {
			t.Errorf("%s is not centred by its cells:\n%s", text, term.Screen())
		}
	}
}

func TestScreenMarksEscapes(t *testing.T) {
	const text = "a\x1b[2Jb"
	term := start(ownerOf(t, text, text), text, "other")
	term.Press("Alt+V", "Ctrl+O")
	term.WaitUntil(func() bool { return strings.Count(term.Screen(), "[2Jb") >= 5 })
	if strings.Contains(term.Output(), text) || strings.Contains(term.Screen(), "a[2Jb") {
		t.Errorf("the escape is obeyed or hidden:\n%s", term.Screen())
	}
}

func TestScreenReadsControlBytesAndRedo(t *testing.T) {
	t.Parallel()
	u, term := editing(t, "")
	term.Type("a\x0d\x09b cd\x08\x7f\x13")
	u.WaitForFile("f", "a\n\tb")
	for _, redo := range []string{"\x1b[122;6u", "\x1b[90;6u"} {
		term.Paste("redone")
		term.WaitFor("redone")
		term.Press("Ctrl+Z")
		term.WaitGone("redone")
		term.Type(redo)
		term.WaitFor("redone")
		term.Press("Ctrl+Z")
		term.WaitGone("redone")
	}
}

// inTmux edits the file f in a tmux of the user's own.
func inTmux(t *testing.T, u *ptytest.User) *ptytest.Term {
	t.Helper()
	if _, err := exec.LookPath("tmux"); err != nil {
		t.Skip("tmux is not installed")
	}
	socket := u.Home + "/s"
	if len(socket) > 100 {
		t.Skip("the temporary folder's path is too long for a socket")
	}
	t.Cleanup(func() { u.RunCommand(u.Command("tmux", "-S", socket, "kill-server")) })
	term := u.StartCommand(u.Command("tmux", "-S", socket, "-f", "/dev/null", "new", ptytest.Binary(t), "--private", "f"))
	term.WaitFor("  saved")
	return term
}

func TestScreenKeepsNoHalfOfAnEmojiInTmux(t *testing.T) {
	u := ownerOf(t, "f", "a 👍🏽\nb 👍🏽\n")
	term := inTmux(t, u)
	term.Press("Ctrl+A", "Backspace")
	term.Type("gone")
	term.WaitFor("gone")
	if shown := u.RunCommand(u.Command("tmux", "-S", u.Home+"/s", "capture-pane", "-p")).Stdout; !strings.Contains(shown, "gone") || strings.Contains(shown, "🏽") {
		t.Errorf("tmux shows:\n%s", shown)
	}
}

func TestScreenCopiesInTmuxWithNoDisplay(t *testing.T) {
	u := ownerOf(t, "f", "one\n")
	term := inTmux(t, u)
	term.Press("Ctrl+C", "Ctrl+V", "Ctrl+S")
	u.WaitForFile("f", "one\none\n")
	term.Press("Ctrl+Q")
	term.Wait()
}

func TestScreenSuspendsUnderGit(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	u := ptytest.NewUser(t, "writer")
	u.Env = append(u.Env, "GIT_EDITOR="+ptytest.Binary(t), "GIT_CONFIG_NOSYSTEM=1", "PS1=ready>",
		"GIT_AUTHOR_NAME=writer", "GIT_COMMITTER_NAME=writer", "EMAIL=writer@example.com")
	term := u.StartCommand(u.Command("bash", "--norc", "-i"))
	term.Type("git init -q && git commit --allow-empty\r")
	term.WaitFor("  saved")
	term.Type("subject")
	command(term, "Suspend")
	term.WaitFor("Stopped")
	term.Resize(100, 30)
	term.Type("fg\r")
	term.WaitUntil(func() bool { return strings.Contains(term.Lines()[28], "modified") })
	term.Press("Ctrl+S", "Ctrl+Q")
	term.WaitFor("] subject")
}
