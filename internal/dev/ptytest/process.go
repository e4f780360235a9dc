//go:build unix

package ptytest

import (
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"
)

// deadline is long, so that only a real fault reaches it on a busy machine.
const deadline = 2 * time.Minute

// Poll reports whether cond became true before the deadline.
func Poll(cond func() bool) bool {
	for end := time.Now().Add(deadline); !cond(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(end) {
			return false
		}
	}
	return true
}

// A process is a command that leads a session of its own, so that it cannot
// reach the terminal that the tests run in.
type process struct {
	t    testing.TB
	cmd  *exec.Cmd
	done chan struct{}
}

func start(t testing.TB, cmd *exec.Cmd) *process {
	t.Helper()
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = new(syscall.SysProcAttr)
	}
	cmd.SysProcAttr.Setsid = true
	cmd.WaitDelay = time.Second // A child that it left behind may hold its output open.
	if err := cmd.Start(); err != nil {
		t.Fatalf("cannot start %v: %v", cmd.Args, err)
	}
	p := &process{t: t, cmd: cmd, done: make(chan struct{})}
	go func() {
		_ = cmd.Wait() // exitCode tells how it ended.
		close(p.done)
	}()
	t.Cleanup(p.Kill)
	return p
}

// Exited reports whether the process has ended.
func (p *process) Exited() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// Signal sends the process a signal.
func (p *process) Signal(sig os.Signal) {
	p.t.Helper()
	if err := p.cmd.Process.Signal(sig); err != nil {
		p.t.Fatalf("cannot send %v to %v: %v", sig, p.cmd.Args, err)
	}
}

// Kill ends the process and its group as kill -9 does, and waits for that.
func (p *process) Kill() {
	if !p.Exited() {
		_ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL) // It may have just ended.
	}
	<-p.done
}

// exitCode is the ended process's code as a shell gives it: 128+N after signal N.
func (p *process) exitCode() int {
	if status, ok := p.cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal())
	}
	return p.cmd.ProcessState.ExitCode()
}
