//go:build unix

package child

import (
	"context"
	"os/exec"
	"syscall"
)

// Shell returns a [Command] that gives a line to the system's shell.
func Shell(ctx context.Context, line string) *exec.Cmd { return Command(ctx, "sh", "-c", line) }

// Command returns one that runs in a session of its own, all of which ends with the context.
func Command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.SysProcAttr = attributes()
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd
}

// EndRest ends what a command has left running. Call it straight after Wait.
func EndRest(cmd *exec.Cmd) { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // there is seldom anything

// Warn has a command asked to end when its context does, so that git can remove its locks. It then has until its WaitDelay.
func Warn(cmd *exec.Cmd) {
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
}
