// Package term is the real terminal: events come from it, and grids go to it.
// It is the only package that imports tcell.
//
// A Terminal is open, taken or closed. Opening changes nothing that the user could see.
// While it is taken, the terminal is raw and shows the last grid. Closing gives back
// the modes and the screen that Take found.
// Signals that end the process, such as SIGHUP, are the caller's to catch.
package term

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/gdamore/tcell/v2"
	"github.com/gdamore/tcell/v2/terminfo"
	"golang.org/x/text/encoding"

	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// closeTimeout is how long Close waits for a terminal that takes no output.
const closeTimeout = time.Second

// A Terminal is the process's controlling terminal. Its methods may be called from any goroutine.
type Terminal struct {
	tty       *tty
	clipboard clipboardRoute
	closing   sync.Once

	mu      sync.Mutex // guards the rest, and all output
	painter painter
	closed  bool
}

// Open opens the controlling terminal, whatever standard input and output are.
func Open() (*Terminal, error) {
	device, err := openDevice()
	if err != nil {
		return nil, errors.New("there is no terminal to edit in: run quire from a terminal (with ssh, add -t)")
	}
	return open(device, os.Getenv("TERM"))
}

func open(device tcell.Tty, kind string) (*Terminal, error) {
	info, err := describe(kind)
	if err != nil {
		return nil, err
	}
	// Text is UTF-8 in every locale: LANG=C usually means that none was chosen.
	tcell.RegisterEncoding("US-ASCII", encoding.Nop)
	tcell.SetEncodingFallback(tcell.EncodingFallbackUTF8)

	t := &Terminal{tty: &tty{device: device, reader: reader{events: make(chan input.Event, 256)}}}
	t.clipboard, t.tty.reader.decoder.backspaceIsDel = routeFor(kind), backspaceIsDel()
	out, err := tcell.NewTerminfoScreenFromTtyTerminfo(t.tty, info)
	if err == nil {
		err = out.Init()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot set up the terminal: %w; try another terminal", err)
	}
	out.EnablePaste()
	t.painter = painter{out: out, patcher: patcher{out: &t.tty.out, info: info, colors: out.Colors()}}
	return t, nil
}

// Take starts the events and lets output through. Call it once, before Show or Suspend.
func (t *Terminal) Take() error {
	if err := t.tty.take(false); err != nil {
		return fmt.Errorf("cannot set up the terminal: %w; try another terminal", err)
	}
	return nil
}

// describe looks up a type of terminal.
func describe(name string) (*terminfo.Terminfo, error) {
	if runtime.GOOS == "windows" {
		name = "xterm-truecolor"
	}
	isFoot := strings.HasPrefix(name, "foot")
	found, err := tcell.LookupTerminfo(name)
	if err != nil && (strings.HasPrefix(name, "xterm-") || isFoot) {
		found, err = tcell.LookupTerminfo("xterm") // each of that family can do at least this much
	}
	if err != nil {
		return nil, fmt.Errorf("cannot draw on a terminal of type TERM=%q: set TERM to a known type, such as xterm-256color", name)
	}
	info := *found
	info.Columns, info.Lines = 0, 0           // Or tcell makes a buffer of that size, only to drop it.
	info.XTermLike = info.XTermLike || isFoot // Or tcell asks it for no protocol of keys.
	return &info, nil
}

// Events returns the keys, pastes, mouse reports and new sizes, in order. The
// channel is closed when the terminal is lost or closed.
func (t *Terminal) Events() <-chan input.Event { return t.tty.reader.events }

// Size returns the terminal's present size.
func (t *Terminal) Size() input.Size { return t.tty.size() }

// Colors returns how many colours the terminal shows: 0 under NO_COLOR, and 1<<24 for any RGB value.
func (t *Terminal) Colors() int { return t.painter.out.Colors() }

// Show makes the terminal show g, sending only what differs from the last frame.
// It keeps no reference to g.
func (t *Terminal) Show(g *screen.Grid) {
	t.output(func() {
		var size input.Size
		size.Width, size.Height = g.Size()
		t.begin(size)
		if t.tty.resized.Swap(false) || size != t.tty.frame {
			t.tty.frame = size
			t.painter.clear(size.Width, size.Height)
		}
		t.painter.paint(g)
	})
}

// Prepare does the part of the first Show that needs no frame: making tcell's large
// buffer. Another goroutine can do that while the frame is worked out.
func (t *Terminal) Prepare() { t.output(func() { t.begin(t.tty.size()) }) }

func (t *Terminal) begin(size input.Size) {
	if t.tty.frame == (input.Size{}) {
		t.tty.frame = size
		t.painter.begin(size.Width, size.Height)
	}
}

// Forget has the next frame sent whole, since another program may have written to the terminal. Any goroutine may call it.
func (t *Terminal) Forget() { t.tty.resized.Store(true) }

// SetMouse turns reports of clicks, drags and the wheel on or off. They start off.
func (t *Terminal) SetMouse(on bool) {
	t.output(func() {
		if on {
			t.painter.out.EnableMouse(tcell.MouseButtonEvents, tcell.MouseDragEvents)
		} else {
			t.painter.out.DisableMouse()
		}
	})
}

// SetClipboard offers text to the terminal's clipboard, by OSC 52. A terminal may ignore it, and does not say.
func (t *Terminal) SetClipboard(text []byte) {
	t.output(func() { t.clipboard.write(&t.tty.out, text) })
}

// Suspend gives the terminal back to the shell and stops the process group, as
// Ctrl+Z does in other programs. It returns once the group is continued, or
// soon if no shell controls it. A Size event follows, and the next frame is
// drawn whole. If the terminal cannot be taken again, it is closed.
func (t *Terminal) Suspend() (err error) {
	if !canSuspend {
		return errors.New("this system cannot suspend a program")
	}
	t.output(func() {
		out := t.painter.out
		_ = out.Suspend() // It cannot fail.
		stopGroup()
		err = out.Resume()
		if err != nil {
			err = fmt.Errorf("cannot take the terminal back: %w", err)
			t.finish()
			return
		}
		last := t.painter.last.Clone()
		t.painter.clear(last.Size())
		t.painter.paint(last)
	})
	return err
}

// Close restores the terminal. After it, every method does nothing.
func (t *Terminal) Close() {
	t.closing.Do(func() {
		done := make(chan struct{})
		go func() {
			defer close(done)
			t.output(t.finish)
		}()
		select {
		case <-done:
		case <-time.After(closeTimeout):
			go func() { _ = t.tty.restore() }() // This also fails the write that is stuck.
			select {
			case <-done:
			case <-time.After(closeTimeout):
			}
		}
	})
}

func (t *Terminal) finish() {
	t.closed = true
	t.painter.out.Fini()
}

// output runs draw, unless the terminal is closed, and sends what it wrote.
func (t *Terminal) output(draw func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.closed {
		draw()
		t.tty.flush()
	}
}
