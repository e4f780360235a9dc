//go:build unix

package main

import (
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestWindowStartsWhereAskedOrLeft(t *testing.T) {
	u := ownerOf(t, "f", strings.Repeat("a line\n", 99))
	opensAt := func(place string, args ...string) *ptytest.Term {
		term := start(u, args...)
		term.WaitFor(place)
		return term
	}
	leave(t, opensAt("Ln 40, Col 1", "+40", "f"), "Ctrl+Q")
	term := opensAt("Ln 50, Col 3", "f:50:3:")
	term.Type("\x0760:2\r")
	leave(t, term, "Ctrl+Q")
	leave(t, opensAt("Ln 60, Col 2", "f"), "Ctrl+Q")
	succeed(t, u, "forget", "f")
	opensAt("Ln 1, Col 1", "f")
}

func TestWindowOpensByPickerPathAndMouse(t *testing.T) {
	u := ownerOf(t, ".gitignore", "*.log\n")
	noError(t, os.Mkdir(u.Path("sub"), 0o700))
	for _, name := range []string{"bee.log", "sub/bee.txt", "sub/cat.txt"} {
		u.WriteFile(name, "one\ntwo\n")
	}
	term := start(u)
	term.Type("\x0fbee:2\r!\x13" + "\x0f./s\tc\t\r?\x13")
	u.WaitForFile("sub/bee.txt", "one\n!two\n")
	u.WaitForFile("sub/cat.txt", "?one\ntwo\n")
	click := func(text string, times int) {
		term.WaitFor(text)
		x, y, _ := term.Find(text)
		term.Type(strings.Repeat(fmt.Sprintf("\x1b[<0;%d;%dM\x1b[<0;%[1]d;%[2]dm", x+1, y+1), times))
	}
	click("bee.txt", 1)
	term.WaitFor("!two")
	click("one", 3)
	term.Type("\x7f\x13")
	u.WaitForFile("sub/bee.txt", "!two\n")
}

// withClipboard gives a user a desktop whose clipboard is the file "board".
func withClipboard(t *testing.T, u *ptytest.User) {
	t.Helper()
	for _, name := range []string{"wl-copy", "pbcopy", "wl-paste", "pbpaste"} {
		script := "#!/bin/sh\ncat board\n"
		if strings.HasSuffix(name, "copy") {
			script = "#!/bin/sh\ncat >board\n"
		}
		noError(t, os.WriteFile(filepath.Join(u.Home, name), []byte(script), 0o700))
	}
	u.Env = append(u.Env, "WAYLAND_DISPLAY=none", "PATH="+u.Home+":"+os.Getenv("PATH"))
}

// Not parallel: a program cannot be run while another test's fork holds it open for writing.
func TestWindowUsesTheSystemClipboard(t *testing.T) {
	u := ptytest.NewUser(t, "writer")
	u.WriteFile("f", "one\r\ntwo\r\n")
	withClipboard(t, u)
	term := start(u, "f")
	term.Press("Ctrl+C", "Down", "Ctrl+C")
	u.WaitForFile("board", "two\r\n")
	u.WriteFile("board", "a\nb")
	term.Type("\x16!\x13")
	u.WaitForFile("f", "one\r\na\r\nb!two\r\n")

	term.WaitFor("!two")
	term.WaitFor("  saved")
	command(term, "Share this file")
	term.WaitFor("Who should reach it?")
	term.Press("Enter")
	term.WaitFor("http://127.0.0.1")
	link := strings.TrimSpace(succeed(t, u, "link", "f"))
	command(term, "Copy the link")
	u.WaitForFile("board", link)
	term.Press("Ctrl+V")
	u.WaitForFile("f", "one\r\na\r\nb!"+link+"two\r\n")
	leave(t, term, "Ctrl+Q")
	succeed(t, u, "bug", "-o", "bundle")
	if _, secret, _ := strings.Cut(link, "#"); strings.Contains(laidOpen(u.ReadFile("bundle")), secret) {
		t.Error("the bundle holds the pasted link's secret")
	}
}

func TestWindowCopiesWithNoProgram(t *testing.T) {
	u := ownerOf(t, "f", "one\n")
	u.Env = append(u.Env, "DISPLAY=none", "PATH="+u.Home)
	term := start(u, "f")
	term.Press("Ctrl+X", "Ctrl+V", "Ctrl+V", "Ctrl+S")
	u.WaitForFile("f", "one\none\n")
	term.WaitUntil(func() bool {
		return strings.Contains(term.Output(), "\x1b]52;c;"+base64.StdEncoding.EncodeToString([]byte("one\n")))
	})
}

func TestWindowJumpsToAndFollowsAPeer(t *testing.T) {
	t.Parallel()
	p := together(t, "f", "top\n"+strings.Repeat("\n", 98)+"bottom")
	p.b.Press("Ctrl+End", "!")
	p.first.WaitForFile("f", "top\n"+strings.Repeat("\n", 98)+"bottom!")
	command(p.a, "Follow a peer")
	p.a.Press("Enter")
	p.a.WaitFor("following second")
	p.a.WaitFor("bottom!")
	p.b.Press("Ctrl+Home", "Down")
	p.a.WaitGone("bottom!")
	p.b.Press("Ctrl+End")
	p.a.WaitFor("bottom!")
	p.a.Press("Alt+K", "Enter")
	p.a.WaitFor("Ln 100, Col 8")
	p.a.WaitGone("following")
}

func TestWindowSettingsAreMadeAndObeyed(t *testing.T) {
	u := ownerOf(t, ".editorconfig", "root = true\n[f]\nindent_style = space\nindent_size = 3\nend_of_line = crlf\n"+
		"trim_trailing_whitespace = true\ninsert_final_newline = true\n")
	term := start(u)
	command(term, "Open the settings")
	term.Paste("[keys]\nF2 = 'save'\nF3 = 'sav'\n")
	leave(t, term, "Ctrl+S", "Ctrl+Q")
	term = start(u, "f")
	term.WaitFor(`config.toml, line 3: there is no command "sav"`)
	term.Type("a  \r\tb")
	term.Press("F2")
	term.WaitFor("  saved")
	wantBytes(t, u, "f", "a\r\n   b\r\n")
}
