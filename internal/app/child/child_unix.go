//go:build unix

package child

import (
	"context"
	"fmt"
	"os"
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

// Yield has a command that has just started give way to the editor, when there are too few cores for both.
// If it cannot, the two only compete.
func Yield(cmd *exec.Cmd) {
	_ = syscall.Setpriority(syscall.PRIO_PGRP, cmd.Process.Pid, 10)
	// Linux shares the cores out among sessions first.
	if group, err := os.OpenFile(fmt.Sprintf("/proc/%d/autogroup", cmd.Process.Pid), os.O_WRONLY, 0); err == nil {
		_, _ = group.WriteString("10")
		_ = group.Close()
	}
}
