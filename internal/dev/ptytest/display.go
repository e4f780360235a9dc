//go:build unix

package ptytest

import (
	"bytes"
	"image/color"
	"io"
	"slices"
	"strings"
	"sync"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
)

// A display is an emulated screen. It shows only whole frames, where the program marks them.
type display struct {
	mu       sync.Mutex
	emulator *vt.Emulator
	output   []byte // all that was written
	shown    int    // how much of it the emulator has had
	modes    map[ansi.Mode]bool
	lines    []string // the rows, if they were read since the last change; a wait asks for them again and again
}

// newDisplay returns a display that writes its answers to queries on answers.
func newDisplay(answers io.Writer) *display {
	d := &display{emulator: vt.NewEmulator(1, 1), modes: map[ansi.Mode]bool{ansi.ModeAutoWrap: true}}
	d.emulator.SetCallbacks(vt.Callbacks{
		EnableMode:  func(m ansi.Mode) { d.modes[m] = true },
		DisableMode: func(m ansi.Mode) { d.modes[m] = false },
	})
	go func() {
		_, _ = io.Copy(answers, d.emulator)
		_, _ = io.Copy(io.Discard, d.emulator) // The emulator blocks until an answer is read.
	}()
	return d
}

func (d *display) Write(p []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.output = append(d.output, p...)
	fresh := d.output[d.shown:]
	if open := bytes.LastIndex(fresh, []byte("\x1b[?2026h")); open > bytes.LastIndex(fresh, []byte("\x1b[?2026l")) {
		fresh = fresh[:open]
	}
	d.shown += len(fresh)
	d.lines = nil
	_, err := d.emulator.Write(fresh)
	return len(p), err
}

// close shows any unfinished frame, and ends the answers.
func (d *display) close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	_, _ = d.emulator.Write(d.output[d.shown:]) // It fails only once closed.
	d.shown = len(d.output)
	d.lines = nil
	if pipe, ok := d.emulator.InputPipe().(io.Closer); ok { // The emulator's own Close races with its Read.
		pipe.Close()
	}
}

func (d *display) resize(width, height int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.emulator.Resize(width, height)
	d.lines = nil
}

// Output returns every byte that the process has written to the terminal.
func (d *display) Output() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return string(d.output)
}

// Lines returns the rows of the screen, without their trailing blanks.
func (d *display) Lines() []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.lines == nil {
		d.lines = d.readLines()
	}
	return slices.Clone(d.lines)
}

func (d *display) readLines() []string {
	lines := make([]string, d.emulator.Height())
	for y := range lines {
		var line strings.Builder
		for x := range d.emulator.Width() {
			line.WriteString(d.emulator.CellAt(x, y).Content)
		}
		lines[y] = strings.TrimRight(line.String(), " ")
	}
	return lines
}

// Screen returns the text on the screen. Each row ends in a newline.
func (d *display) Screen() string { return strings.Join(d.Lines(), "\n") + "\n" }

// Find returns the cell where text first starts on the screen.
func (d *display) Find(text string) (x, y int, ok bool) {
	for y, line := range d.Lines() {
		if before, _, ok := strings.Cut(line, text); ok {
			return ansi.StringWidth(before), y, true
		}
	}
	return 0, 0, false
}

// Cursor returns where the cursor is, and whether it shows.
func (d *display) Cursor() (x, y int, visible bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	at := d.emulator.CursorPosition()
	return at.X, at.Y, !d.emulator.CursorHidden()
}

// A Cell is one cell of the screen. Cells compare with ==.
type Cell struct {
	Text                                          string
	Fg, Bg                                        color.Color // nil is the terminal's default
	Bold, Dim, Italic, Underline, Strike, Reverse bool
}

// Cell returns the cell at (x, y), or the zero Cell outside the screen.
func (d *display) Cell(x, y int) Cell {
	d.mu.Lock()
	defer d.mu.Unlock()
	c := d.emulator.CellAt(x, y)
	if c == nil {
		return Cell{}
	}
	has := func(attr uint8) bool { return c.Style.Attrs&attr != 0 }
	return Cell{
		Text: c.Content, Fg: c.Style.Fg, Bg: c.Style.Bg,
		Bold: has(uv.AttrBold), Dim: has(uv.AttrFaint), Italic: has(uv.AttrItalic),
		Underline: c.Style.Underline != 0, Strike: has(uv.AttrStrikethrough), Reverse: has(uv.AttrReverse),
	}
}

// pristine reports whether every mode that an editor changes is as it was at first.
func (d *display) pristine() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, mode := range []ansi.DECMode{
		ansi.ModeCursorKeys, ansi.ModeBracketedPaste, ansi.ModeFocusEvent, ansi.ModeMouseNormal,
		ansi.ModeMouseButtonEvent, ansi.ModeMouseAnyEvent, ansi.ModeMouseExtSgr,
	} {
		if d.modes[mode] {
			return false
		}
	}
	// The emulator does not follow the keyboard protocols.
	stillOn := func(on, off string) bool {
		return bytes.LastIndex(d.output, []byte(on)) > bytes.LastIndex(d.output, []byte(off))
	}
	return !stillOn("\x1b[>1u", "\x1b[<u") && !stillOn("\x1b[>5u", "\x1b[<u") && !stillOn("\x1b[>4;2m", "\x1b[>4;0m") &&
		d.modes[ansi.ModeAutoWrap] && !d.emulator.IsAltScreen() && !d.emulator.CursorHidden()
}
