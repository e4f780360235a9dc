//go:build unix

package ptytest

import (
	"strings"
	"sync"
	"testing"
)

// A Relay is `quire serve` on loopback. It has Signal, Kill and Exited, as a Term does.
type Relay struct {
	*process
	URL  string // Where it listens, such as http://127.0.0.1:40123.
	Data string // Its data folder.

	owner *User
	args  []string
}

// StartRelay starts a relay on a free port, with an empty data folder and any further flags.
func StartRelay(t testing.TB, flags ...string) *Relay {
	t.Helper()
	return NewUser(t, "relay").StartRelay(flags...)
}

// StartRelay starts a relay of u's on a free port. Its data folder is "data" in the working folder.
func (u *User) StartRelay(flags ...string) *Relay {
	u.t.Helper()
	r := &Relay{Data: u.Path("data"), owner: u, args: flags}
	r.serve("127.0.0.1:0")
	return r
}

// Restart kills the relay if it is running, and starts it on the same port and data.
func (r *Relay) Restart() {
	r.t.Helper()
	r.Kill()
	_, address, _ := strings.Cut(r.URL, "://")
	r.serve(address)
}

func (r *Relay) serve(address string) {
	t := r.owner.t
	t.Helper()
	cmd := r.owner.quire(append([]string{"serve", "--listen", address, "--data", r.Data}, r.args...)...)
	var stdout, stderr output
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	r.process = start(t, cmd)
	t.Cleanup(func() {
		if log := stderr.String(); strings.Contains(log, "DATA RACE") || strings.Contains(log, "panic") {
			t.Errorf("the relay failed:\n%s", log)
		}
	})
	Poll(func() bool { return r.Exited() || strings.Contains(stdout.String(), "\n") })
	line, _, _ := strings.Cut(stdout.String(), "\n")
	url, ok := strings.CutPrefix(line, "listening on ")
	if !ok {
		t.Fatalf("the relay did not start; it wrote:\n%s%s", &stdout, &stderr)
	}
	r.URL = url
}

// An output can be read while a process writes to it.
type output struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// Wait waits until the relay has ended, and returns its exit code.
func (r *Relay) Wait() int {
	r.t.Helper()
	if !Poll(r.Exited) {
		r.t.Fatal("the relay did not end")
	}
	return r.exitCode()
}
