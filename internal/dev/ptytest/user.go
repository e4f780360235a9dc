//go:build unix

package ptytest

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A User is a person with a name and folders of their own. A change to a field
// holds for the processes that start after it.
type User struct {
	Home, Dir, State, Config string   // Dir is the working folder; the last two are the XDG folders.
	Env                      []string // The whole environment. Append to override.
	Width, Height            int      // The size of a new terminal: 80 by 24.
	Binary                   string   // The quire that they run, if not the one that Main built.

	t testing.TB
}

// NewUser returns a user whose folders are empty.
func NewUser(t testing.TB, name string) *User {
	t.Helper()
	home := t.TempDir()
	folder := func(name string) string {
		path := filepath.Join(home, name)
		if err := os.Mkdir(path, 0o700); err != nil {
			t.Fatal(err)
		}
		return path
	}
	u := &User{Home: home, Dir: folder("work"), State: folder("state"), Config: folder("config"), Width: 80, Height: 24, t: t}
	u.Env = []string{
		"QUIRE_NAME=" + name, "HOME=" + home, "XDG_STATE_HOME=" + u.State, "XDG_CONFIG_HOME=" + u.Config,
		"TMPDIR=" + folder("tmp"), "PATH=" + os.Getenv("PATH"), "TERM=xterm-256color", "LANG=C.UTF-8",
		"GORACE=halt_on_error=1 atexit_sleep_ms=0", "QUIRE_SERVERS=off", "QUIRE_SPELLING=off",
	}
	return u
}

// Command returns any program, ready to run as u.
func (u *User) Command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = u.Dir, u.Env
	return cmd
}

func (u *User) quire(args ...string) *exec.Cmd {
	u.t.Helper()
	return u.Command(cmp.Or(u.Binary, Binary(u.t)), args...)
}

// A Result is what a command that had no terminal left behind.
type Result struct {
	Stdout, Stderr string
	Code           int
}

// Run runs quire to its end, with no terminal.
func (u *User) Run(args ...string) Result {
	u.t.Helper()
	return u.RunCommand(u.quire(args...))
}

// Succeed runs a command of quire's that must work, and returns what it printed.
func (u *User) Succeed(args ...string) string {
	u.t.Helper()
	r := u.Run(args...)
	if r.Code != 0 {
		u.t.Fatalf("quire %v: exit %d: %s", args, r.Code, r.Stderr)
	}
	return r.Stdout
}

// RunCommand runs cmd to its end, with no terminal. Set cmd.Stdin to give it input.
func (u *User) RunCommand(cmd *exec.Cmd) Result {
	u.t.Helper()
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	p := start(u.t, cmd)
	if !Poll(p.Exited) {
		p.Kill()
		u.t.Fatalf("%v did not end; it wrote:\n%s%s", cmd.Args, &stdout, &stderr)
	}
	return Result{Stdout: stdout.String(), Stderr: stderr.String(), Code: p.exitCode()}
}

// Path returns the full path of a file in the working folder.
func (u *User) Path(name string) string { return filepath.Join(u.Dir, name) }

// WriteFile writes a file in the working folder.
func (u *User) WriteFile(name, text string) {
	u.t.Helper()
	if err := os.WriteFile(u.Path(name), []byte(text), 0o644); err != nil {
		u.t.Fatal(err)
	}
}

// ReadFile reads a file in the working folder.
func (u *User) ReadFile(name string) string {
	u.t.Helper()
	text, err := os.ReadFile(u.Path(name))
	if err != nil {
		u.t.Fatal(err)
	}
	return string(text)
}

// WaitForFile waits until a file in the working folder holds exactly want.
func (u *User) WaitForFile(name, want string) {
	u.t.Helper()
	if !Poll(func() bool {
		text, err := os.ReadFile(u.Path(name))
		return err == nil && string(text) == want
	}) {
		u.t.Fatalf("%s holds %.2000q, want %.2000q", name, u.ReadFile(name), want)
	}
}
