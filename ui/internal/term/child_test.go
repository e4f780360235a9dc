//go:build unix

package term

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/gdamore/tcell/v2/terminfo"

	"quire/internal/dev/ptytest"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// The tests run this binary again, in a terminal, as a small program that shows its events.
const childVariable = "QUIRE_TERM_CHILD"

func TestMain(m *testing.M) {
	if os.Getenv(childVariable) != "" {
		os.Exit(child())
	}
	os.Exit(m.Run())
}

func newUser(t testing.TB, env ...string) (u *ptytest.User, program string) {
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	u = ptytest.NewUser(t, "a")
	u.Env = append(append(u.Env, childVariable+"=1"), env...)
	return u, program
}

func startChild(t testing.TB, env ...string) *ptytest.Term {
	u, program := newUser(t, env...)
	term := u.StartCommand(u.Command(program))
	term.WaitFor("ready 80x24")
	return term
}

const lostCode = 3

func child() int {
	t, err := Open()
	if err == nil {
		err = t.Take()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer t.Close()
	if os.Getenv("UNPATCHED") != "" {
		t.painter.patcher.info = &terminfo.Terminfo{}
	}
	size, log, frames := t.Size(), []string(nil), 0
	t.Show(logFrame(size, log))
	for ev := range t.Events() {
		if len(ev.Paste) > 100 {
			ev = input.Event{Key: input.Key(fmt.Sprintf("%x", sha256.Sum256(ev.Paste)))}
		}
		if ev.Size != nil {
			size = *ev.Size
		}
		log = append(log, describeEvent(ev))
		switch ev.Key {
		case "Ctrl+Q":
			for len(os.Getenv("FLOOD")) > 0 && len(t.Events()) < cap(t.Events()) {
				t.Size() // Spin until the reader is stuck on a full queue.
			}
			t.Close()
			t.Show(logFrame(size, log))
			return 0
		case "Ctrl+Z":
			if err := t.Suspend(); err != nil {
				return 1
			}
			continue
		case "Ctrl+C":
			t.SetClipboard([]byte("100% $<1>"))
		case "F2":
			t.SetMouse(true)
		case "F4":
			frames++
			t.Show(styledFrame(size, frames))
			continue
		case "F5":
			g := logFrame(size, log)
			g.Print(0, 3, size.Width, "ｶﾞｲﾊﾟ end", screen.Style{})
			t.Show(g)
			continue
		case "F3":
			frames++
			t.Show(randomFrame(size, frames))
			continue
		}
		t.Show(logFrame(size, log))
	}
	return lostCode
}

func logFrame(size input.Size, log []string) *screen.Grid {
	g := screen.NewGrid(size.Width, size.Height)
	g.Print(0, 0, size.Width, fmt.Sprintf("ready %dx%d", size.Width, size.Height), screen.Style{})
	g.Print(0, 1, size.Width, strings.Join(log, " "), screen.Style{})
	g.Print(0, 2, size.Width, "é漢╭", screen.Style{Fg: screen.Palette(1), Bg: screen.RGB(1, 2, 3), Attr: screen.Bold | screen.Underline})
	g.Put(5, 2, "\x1b[2J", 3, screen.Style{})
	g.SetCursor(3, 4)
	return g
}

// randomFrame returns the nth of a series of frames, each the one before with more drawn on it.
func randomFrame(size input.Size, n int) *screen.Grid {
	g, random := screen.NewGrid(size.Width, size.Height), rand.New(rand.NewPCG(1, 2))
	texts, widths := []string{"a", "漢", "e\u0301", "👩‍💻", "<FF>", " ", "字"}, []int{1, 2, 1, 2, 4, 3, 2}
	for range n * 8 {
		i := random.IntN(len(texts))
		g.Put(random.IntN(size.Width+1)-1, random.IntN(size.Height), texts[i], widths[i], screen.Style{Attr: screen.Attr(random.IntN(2))})
	}
	return g
}

// styledFrame returns the nth of a series in which each has its number, and two cells and the cursor changed.
func styledFrame(size input.Size, n int) *screen.Grid {
	g, random := screen.NewGrid(size.Width, size.Height), rand.New(rand.NewPCG(3, 4))
	texts, widths := []string{"a", "$", " ", "ж", "╭", "b", "c", "d", "e", "漢", "\x1b", "<FF>"}, []int{1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 1, 4}
	colors := []screen.Color{0, 0, 0, screen.Palette(0), screen.Palette(5), screen.Palette(12), screen.Palette(200), screen.RGB(250, 130, 7)}
	for step := range n * 2 {
		i, style := random.IntN(len(texts)), screen.Style{Attr: screen.Attr(random.IntN(64))}
		if step%6 > 1 {
			style.Fg, style.Bg = colors[random.IntN(len(colors))], colors[random.IntN(len(colors))]
		}
		g.Put(random.IntN(size.Width), 1+random.IntN(size.Height-1), texts[i], widths[i], style)
	}
	g.Print(0, 0, size.Width, fmt.Sprintf("frame %d.", n), screen.Style{})
	if n%5 != 0 {
		g.SetCursor(random.IntN(size.Width), random.IntN(size.Height))
	}
	return g
}
