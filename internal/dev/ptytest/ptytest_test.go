//go:build unix

package ptytest

import (
	"strings"
	"syscall"
	"testing"
)

func TestRestoredNoticesEachMode(t *testing.T) {
	for script, want := range map[string]bool{
		`printf '\033[?1049h\033[?25l\033[?25h\033[?1049l'`: true,
		`printf '\033[?1049h'`:                              false,
		`printf '\033[?25l'`:                                false,
		`printf '\033[?2004h'`:                              false,
		`printf '\033[?1002h'`:                              false,
		`printf '\033[?7l'`:                                 false,
		`printf '\033[>5u'`:                                 false,
		`printf '\033[>1u'`:                                 false,
		`stty -echo`:                                        false,
	} {
		u := NewUser(t, "a")
		term := u.StartCommand(u.Command("sh", "-c", script))
		if code := term.Wait(); code != 0 || term.Restored() != want {
			t.Errorf("%s: exit code %d, restored %v", script, code, term.Restored())
		}
	}
}

func TestScreenShowsOnlyWholeFrames(t *testing.T) {
	u := NewUser(t, "a")
	term := u.StartCommand(u.Command("sh", "-c", `printf '漢 \033[?2026h\033[1mbold'; read x; printf '\033[?2026l'; read x`))
	term.WaitUntil(func() bool { return strings.Contains(term.Output(), "bold") })
	if got := term.Lines()[0]; got != "漢" {
		t.Errorf("half a frame shows: %q", got)
	}
	term.Press("Enter")
	term.WaitFor("漢 bold")
	if x, y, _ := term.Find("bold"); term.Cell(x, y) != (Cell{Text: "b", Bold: true}) {
		t.Errorf("cell (%d, %d) is %+v", x, y, term.Cell(x, y))
	}
	term.HangUp()
	if code := term.Wait(); code != 128+int(syscall.SIGHUP) && code != 1 { // The read may fail first.
		t.Errorf("exit code %d after hanging up", code)
	}
}

func TestRunHasItsOwnNameAndNoTerminal(t *testing.T) {
	u := NewUser(t, "b")
	got := u.RunCommand(u.Command("sh", "-c", `echo $QUIRE_NAME; (: </dev/tty) 2>/dev/null || echo none >&2; exit 3`))
	if want := (Result{Stdout: "b\n", Stderr: "none\n", Code: 3}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
