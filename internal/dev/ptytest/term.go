//go:build unix

package ptytest

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// A Term is a process and the terminal that it runs in.
type Term struct {
	*process
	*display
	master  *os.File
	modes   term.State    // the driver's, before the process started
	drained chan struct{} // closed once all output is on the screen
}

// Start starts quire in a new terminal. Wait for its first screen before typing.
func (u *User) Start(args ...string) *Term {
	u.t.Helper()
	return u.StartCommand(u.quire(args...))
}

// Edit starts the editor, and waits for its first screen.
func (u *User) Edit(args ...string) *Term {
	u.t.Helper()
	t := u.Start(args...)
	t.WaitUntil(func() bool { _, _, cursor := t.Cursor(); return cursor && strings.TrimSpace(t.Screen()) != "" })
	return t
}

// StartCommand starts cmd in a new terminal. Set cmd.Stdin to pipe text to it.
func (u *User) StartCommand(cmd *exec.Cmd) *Term {
	u.t.Helper()
	master, slave, err := openPty()
	if err != nil {
		u.t.Fatalf("cannot open a pseudo-terminal: %v", err)
	}
	defer slave.Close()
	t := &Term{process: &process{t: u.t}, display: newDisplay(master), master: master, drained: make(chan struct{})}
	go func() {
		defer close(t.drained)
		_, _ = io.Copy(t.display, master) // It ends in an error when either side closes.
		t.close()
	}()
	u.t.Cleanup(t.HangUp)
	t.Resize(u.Width, u.Height)
	t.modes = t.driverModes()
	if cmd.Stdin == nil {
		cmd.Stdin = slave
	}
	cmd.Stdout, cmd.Stderr = slave, slave
	cmd.SysProcAttr = &syscall.SysProcAttr{Setctty: true, Ctty: 1}
	t.process = start(u.t, cmd)
	return t
}

// openPty returns a master that does not block, so that closing it ends a read and hangs up.
func openPty() (master, slave *os.File, err error) {
	blocking, slave, err := pty.Open()
	if err != nil {
		return nil, nil, err
	}
	defer blocking.Close()
	fd, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err == nil {
		err = unix.SetNonblock(fd, true)
	}
	if err != nil {
		return nil, nil, errors.Join(err, slave.Close())
	}
	return os.NewFile(uintptr(fd), "pty"), slave, nil
}

// control calls f on the master without making it block, as its Fd method might.
func (t *Term) control(f func(fd int) error) {
	t.t.Helper()
	var failed error
	conn, err := t.master.SyscallConn()
	if err == nil {
		err = conn.Control(func(fd uintptr) { failed = f(int(fd)) })
	}
	if err := errors.Join(err, failed); err != nil {
		t.t.Fatalf("cannot control the terminal: %v", err)
	}
}

func (t *Term) driverModes() (modes term.State) {
	t.t.Helper()
	t.control(func(fd int) error {
		state, err := term.GetState(fd)
		if err == nil {
			modes = *state
		}
		return err
	})
	return modes
}

// Type sends these bytes as they are. Enter is "\r".
func (t *Term) Type(text string) {
	t.t.Helper()
	_ = t.master.SetWriteDeadline(time.Now().Add(deadline)) // Without one, the test's own timeout applies.
	if _, err := t.master.WriteString(text); err != nil {
		t.t.Fatalf("cannot type: %v; the screen is:\n%s", err, t.Screen())
	}
}

// Press presses keys by name: "Enter", "Ctrl+S", "Shift+Left", "y".
func (t *Term) Press(keys ...string) {
	t.t.Helper()
	for _, key := range keys {
		sequence, ok := encode(key)
		if !ok {
			t.t.Fatalf("no key is named %q", key)
		}
		t.Type(sequence)
	}
}

// Leave presses keys that end the editor, and checks how it ended.
func (t *Term) Leave(keys ...string) {
	t.t.Helper()
	t.Press(keys...)
	if code := t.Wait(); code != 0 || !t.Restored() {
		t.t.Fatalf("exit %d, terminal restored: %v\n%s", code, t.Restored(), t.Screen())
	}
}

// Paste sends text as a bracketed paste.
func (t *Term) Paste(text string) {
	t.t.Helper()
	t.Type("\x1b[200~" + text + "\x1b[201~")
}

// Resize changes the size of the terminal.
func (t *Term) Resize(width, height int) {
	t.t.Helper()
	t.resize(width, height)
	t.control(func(fd int) error {
		return unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Col: uint16(width), Row: uint16(height)})
	})
}

// HangUp closes the terminal under the process, as closing its window does.
func (t *Term) HangUp() {
	t.master.Close()
	<-t.drained
}

// WaitFor waits until text is on the screen.
func (t *Term) WaitFor(text string) {
	t.t.Helper()
	t.wait("the text «"+text+"»", func() bool { return strings.Contains(t.Screen(), text) })
}

// WaitGone waits until text is not on the screen.
func (t *Term) WaitGone(text string) {
	t.t.Helper()
	t.wait("«"+text+"» to go", func() bool { return !strings.Contains(t.Screen(), text) })
}

// WaitUntil waits until cond is true.
func (t *Term) WaitUntil(cond func() bool) {
	t.t.Helper()
	t.wait("a condition", cond)
}

// Wait waits for the process to end and for all of its output, and returns its exit code: 128+N after signal N.
func (t *Term) Wait() int {
	t.t.Helper()
	t.wait("the process to end", t.finished)
	return t.exitCode()
}

func (t *Term) finished() bool {
	select {
	case <-t.drained:
		return t.Exited()
	default:
		return false
	}
}

func (t *Term) wait(what string, cond func() bool) {
	t.t.Helper()
	met, ended := false, false
	Poll(func() bool {
		ended = t.finished() // Asked first, so that cond sees the last of the output.
		met = cond()
		return met || ended
	})
	switch {
	case met || ended && cond():
	case ended:
		t.t.Fatalf("waited for %s, but %v ended with code %d; the screen is:\n%s", what, t.cmd.Args, t.exitCode(), t.Screen())
	default:
		t.t.Fatalf("waited %v for %s; the screen is:\n%s", deadline, what, t.Screen())
	}
}

// Restored reports whether the terminal is as the process found it: the main
// screen, a visible cursor, and the first modes of keys, paste, mouse and driver.
func (t *Term) Restored() bool {
	t.t.Helper()
	return t.pristine() && t.driverModes() == t.modes
}
