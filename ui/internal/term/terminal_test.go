//go:build unix

package term

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"image/color"
	"os/exec"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
	"quire/ui/internal/input"
)

func TestKeysArriveAndTheTerminalIsRestored(t *testing.T) {
	for _, env := range []string{"LANG=C.UTF-8", "LANG=C", "LC_ALL=en_GB.ISO-8859-1", "TERM=tmux-256color", "TERM=screen"} {
		t.Run(env, func(t *testing.T) {
			term := startChild(t, env)
			term.Type("é\xff\x1b\x1b")
			term.WaitFor("é Esc Esc\né漢╭ ?\n")
			term.Press("Ctrl+Shift+Z", "Esc", "Left", "Alt+Up", "Ctrl+Space", "Shift+Tab", "F2")
			term.WaitFor("Ctrl+Shift+Z Esc Left Alt+Up Ctrl+Space Shift+Tab F2")
			if out := term.Output(); !strings.Contains(out, "[?1002h") || !strings.Contains(out, "[?2004h") || strings.Contains(out, win32Input) {
				t.Errorf("the wrong modes were asked for: %q", out)
			}
			term.Press("Ctrl+Q")
			if code := term.Wait(); code != 0 || !term.Restored() || strings.Contains(term.Screen(), "ready") {
				t.Errorf("exit code %d, restored %v, screen:\n%s", code, term.Restored(), term.Screen())
			}
		})
	}
}

func TestStyleCursorAndClipboard(t *testing.T) {
	term := startChild(t, "COLORTERM=truecolor")
	if c := term.Cell(1, 2); c.Text != "漢" || !c.Bold || !c.Underline || c.Italic || c.Fg == nil ||
		c.Bg == nil || color.RGBAModel.Convert(c.Bg) != (color.RGBA{1, 2, 3, 255}) {
		t.Errorf("got %+v", c)
	}
	if x, y, visible := term.Cursor(); x != 3 || y != 4 || !visible {
		t.Errorf("the cursor is at (%d, %d), visible %v", x, y, visible)
	}
	before := len(term.Output())
	term.Press("Ctrl+C")
	term.WaitFor("Ctrl+C")
	sent := term.Output()[before:]
	if !strings.Contains(sent, "\x1b]52;c;"+base64.StdEncoding.EncodeToString([]byte("100% $<1>"))) || strings.Contains(sent, "ready") {
		t.Errorf("want the clipboard and only the changed cells, got %q", sent)
	}
}

// Terminals give such a mark the next column, and tcell does not.
func TestNothingIsDrawnOverAVoicingMark(t *testing.T) {
	term := startChild(t)
	term.Press("F5")
	term.WaitFor("end")
	if sent := term.Output(); !strings.Contains(sent, "ｶﾞ\x1b[4;3Hｲﾊﾟ\x1b[4;6H end") {
		t.Errorf("it sent %q", sent)
	}
}

func TestEveryFrameShowsExactly(t *testing.T) {
	term, frames := startChild(t), 0
	for _, size := range []input.Size{{Width: 14, Height: 3}, {Width: 21, Height: 5}} {
		term.Resize(size.Width, size.Height)
		term.WaitFor(fmt.Sprintf("ready %dx%d", size.Width, size.Height))
		for range 60 {
			frames++
			want := randomFrame(size, frames).String()
			term.Press("F3")
			term.WaitFor(want)
		}
	}
}

func TestAPatchedFrameLooksAsTcellDrawsIt(t *testing.T) {
	size := input.Size{Width: 16, Height: 4}
	for _, env := range []string{"TERM=xterm-256color", "COLORTERM=truecolor", "TERM=xterm", "TERM=screen", "TERM=linux", "NO_COLOR=1"} {
		t.Run(env, func(t *testing.T) {
			t.Parallel()
			patched, plain := startChild(t, env), startChild(t, env, "UNPATCHED=1")
			for _, term := range []*ptytest.Term{patched, plain} {
				term.Resize(size.Width, size.Height)
				term.WaitFor("ready 16x4")
			}
			differed := 0
			for n := 1; n <= 150; n++ {
				var sent [2]string
				for i, term := range []*ptytest.Term{patched, plain} {
					before := len(term.Output())
					term.Press("F4")
					term.WaitFor(fmt.Sprintf("frame %d.", n))
					sent[i] = term.Output()[before:]
				}
				if sent[0] != sent[1] {
					differed++
				}
				if !ptytest.Poll(func() bool { return lookOf(patched, size) == lookOf(plain, size) }) {
					t.Fatalf("frame %d is\n%s\nand not\n%s", n, lookOf(patched, size), lookOf(plain, size))
				}
			}
			if differed == 0 || differed < 40 && env != "NO_COLOR=1" { // half as many have no colour
				t.Errorf("only %d frames were patched", differed)
			}
		})
	}
}

func lookOf(term *ptytest.Term, size input.Size) string {
	var look strings.Builder
	for i := range size.Width * size.Height {
		fmt.Fprintf(&look, "%d,%d: %+v\n", i%size.Width, i/size.Width, term.Cell(i%size.Width, i/size.Width))
	}
	if x, y, visible := term.Cursor(); visible {
		fmt.Fprint(&look, "cursor ", x, y)
	}
	return look.String()
}

func TestHugePasteIsOneExactEvent(t *testing.T) {
	term, text := startChild(t), strings.Repeat("a\r\n\xff\x1b[201\x00\x03", 1e6)
	term.Paste(text)
	term.Type("z")
	term.WaitFor(fmt.Sprintf("\n%x z\n", sha256.Sum256([]byte(text))))
}

func TestCloseWhileInputIsBackedUp(t *testing.T) {
	term := startChild(t, "FLOOD=1")
	term.Type("\x11" + strings.Repeat("x", 3000))
	if code := term.Wait(); code != 0 || !term.Restored() {
		t.Errorf("exit code %d, restored %v", code, term.Restored())
	}
}

func TestLosingTheTerminalClosesEvents(t *testing.T) {
	u, program := newUser(t)
	term := u.StartCommand(u.Command("sh", "-c", `trap '' HUP; echo piped | "$0"`, program))
	term.WaitFor("ready")
	term.HangUp()
	if code := term.Wait(); code != lostCode {
		t.Errorf("exit code %d", code)
	}
}

func TestSuspendUnderAnotherProgram(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("this needs bash, for its job control")
	}
	u, program := newUser(t, "PS1=shell>")
	term := u.StartCommand(u.Command("bash", "--norc", "--noediting", "-i"))
	term.Type(`sh -c '"$0"; echo code $?' '` + program + "'\r")
	term.WaitFor("ready 80x24")
	term.Press("Ctrl+Z")
	term.WaitFor("Stopped")
	term.WaitUntil(term.Restored)
	term.Resize(60, 10)
	term.Type("fg\r")
	term.WaitFor("ready 60x10\nCtrl+Z 60x10")
	term.Press("Ctrl+Q")
	term.WaitFor("code 0")
}

func TestSuspendWithNoShellComesBack(t *testing.T) {
	term := startChild(t)
	term.Press("Ctrl+Z")
	term.WaitFor("ready 80x24\nCtrl+Z 80x24")
	term.Type("a")
	term.WaitFor("80x24 a")
}

func TestOpenFailsInOneLine(t *testing.T) {
	u, program := newUser(t)
	if got := u.RunCommand(u.Command(program)); got.Code != 1 || strings.Count(got.Stderr, "\n") != 1 || !strings.Contains(got.Stderr, "no terminal") {
		t.Errorf("with no terminal: %+v", got)
	}
	u.Width = 200
	for _, name := range []string{"", "dumb", "no-such-terminal"} {
		u.Env = append(u.Env, "TERM="+name)
		term := u.StartCommand(u.Command(program))
		if code, out := term.Wait(), term.Output(); code != 1 || strings.Count(out, "\n") != 1 || !strings.Contains(out, "set TERM") || !term.Restored() {
			t.Errorf("TERM=%s: exit code %d, output %q", name, code, out)
		}
	}
}

func TestBackspaceIsWhatTheDriverErasesWith(t *testing.T) {
	for erase, want := range map[string]string{"^?": "a Ctrl+Backspace Backspace b", "^H": "a Backspace Backspace b"} {
		u, program := newUser(t)
		term := u.StartCommand(u.Command("sh", "-c", `stty erase "$1"; exec "$0"`, program, erase))
		term.WaitFor("ready")
		term.Type("a\b\x7fb")
		term.WaitFor(want)
	}
}

func TestACopyReachesEveryTerminalThatMayTakeIt(t *testing.T) {
	request := "\x1b]52;c;" + base64.StdEncoding.EncodeToString([]byte("100% $<1>"))
	for env, want := range map[string]string{
		"TERM=screen-256color": request + "\x1b\\", "TERM=foot": request, "TERM=rxvt-unicode": request,
		"TERM=screen STY=1.a": "\x1bP" + request + "\a\x1b\\", "TERM=linux": "",
	} {
		term := startChild(t, strings.Fields("STY= TMUX= "+env)...)
		term.Type("\x03")
		term.WaitFor("Ctrl+C")
		if out := term.Output(); !strings.Contains(out, want) || want == "" && strings.Contains(out, request) {
			t.Errorf("with %s it sent %q", env, out)
		}
	}
}

func TestAlternateKeysAreAskedFor(t *testing.T) {
	for _, env := range []string{"TERM=xterm-256color", "TERM=foot"} {
		if out := startChild(t, env).Output(); !strings.Contains(out, kittyAlternates) || strings.Contains(out, kittyPlain) {
			t.Errorf("with %s it sent %q", env, out)
		}
	}
}
