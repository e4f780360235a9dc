package term

import (
	"bytes"
	"errors"
	"io"
	"os"
	"sync/atomic"
	"unsafe"

	"github.com/gdamore/tcell/v2"
	"golang.org/x/sys/windows"
)

// A console is the device on Windows. tcell's own passes on the release of a key as
// a second press, unless win32-input-mode is on, and holds every read back for 10 ms.
type console struct {
	in, out       *os.File
	drained       windows.Handle // an event, which ends a Read
	inWas, outWas uint32         // the modes that it was found in
	resized       atomic.Pointer[func()]
	text          consoleText
	unread        bytes.Buffer
}

// A consoleRecord is an INPUT_RECORD. Only a key's contents are needed.
type consoleRecord struct {
	kind, _ uint16
	key     consoleKey
}

var readConsoleInput = windows.NewLazySystemDLL("kernel32.dll").NewProc("ReadConsoleInputW")

func handleOf(f *os.File) windows.Handle { return windows.Handle(f.Fd()) }

func openDevice() (tcell.Tty, error) {
	in, inErr := os.OpenFile("CONIN$", os.O_RDWR, 0)
	out, outErr := os.OpenFile("CONOUT$", os.O_RDWR, 0)
	drained, err := windows.CreateEvent(nil, 1, 0, nil)
	c := &console{in: in, out: out, drained: drained}
	err = errors.Join(err, inErr, outErr, windows.GetConsoleMode(handleOf(in), &c.inWas), windows.GetConsoleMode(handleOf(out), &c.outWas))
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

func (c *console) setModes(in, out uint32) error {
	return errors.Join(windows.SetConsoleMode(handleOf(c.in), in), windows.SetConsoleMode(handleOf(c.out), out))
}

func (c *console) Start() error {
	err := errors.Join(windows.ResetEvent(c.drained), c.setModes(
		windows.ENABLE_VIRTUAL_TERMINAL_INPUT|windows.ENABLE_WINDOW_INPUT|windows.ENABLE_EXTENDED_FLAGS,
		windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING|windows.ENABLE_PROCESSED_OUTPUT|windows.DISABLE_NEWLINE_AUTO_RETURN|windows.ENABLE_LVB_GRID_WORLDWIDE))
	if err != nil {
		return errors.Join(err, c.Stop())
	}
	return nil
}

func (c *console) Drain() error { return windows.SetEvent(c.drained) }

func (c *console) Stop() error { return c.setModes(c.inWas, c.outWas) }

func (c *console) Close() error {
	return errors.Join(c.in.Close(), c.out.Close(), windows.CloseHandle(c.drained))
}

// Write leaves it to package os to give the console UTF-16.
func (c *console) Write(p []byte) (int, error) { return c.out.Write(p) }

func (c *console) Read(p []byte) (int, error) {
	for c.unread.Len() == 0 {
		if err := c.readRecords(); err != nil {
			return 0, err
		}
	}
	return c.unread.Read(p)
}

func (c *console) readRecords() error {
	woken, err := windows.WaitForMultipleObjects([]windows.Handle{c.drained, handleOf(c.in)}, false, windows.INFINITE)
	if err != nil {
		return err
	}
	if woken == windows.WAIT_OBJECT_0 {
		return io.EOF
	}
	var records [256]consoleRecord
	var n uint32
	if ok, _, err := readConsoleInput.Call(c.in.Fd(), uintptr(unsafe.Pointer(&records)), uintptr(len(records)), uintptr(unsafe.Pointer(&n))); ok == 0 {
		return err
	}
	for _, r := range records[:n] {
		switch r.kind {
		case windows.KEY_EVENT:
			c.unread.Write(c.text.append(c.unread.AvailableBuffer(), r.key))
		case windows.WINDOW_BUFFER_SIZE_EVENT:
			if announce := c.resized.Load(); announce != nil && *announce != nil {
				(*announce)()
			}
		}
	}
	return nil
}

func (c *console) NotifyResize(announce func()) { c.resized.Store(&announce) }

// WindowSize is that of the window. The buffer behind it may have thousands of rows.
func (c *console) WindowSize() (tcell.WindowSize, error) {
	var info windows.ConsoleScreenBufferInfo
	err := windows.GetConsoleScreenBufferInfo(handleOf(c.out), &info)
	return tcell.WindowSize{Width: int(info.Window.Right-info.Window.Left) + 1, Height: int(info.Window.Bottom-info.Window.Top) + 1}, err
}
