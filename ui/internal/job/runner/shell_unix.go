//go:build unix

package runner

import (
	"context"
	"os/exec"
	"syscall"
)

// shellCommand runs a command in a session of its own, so that it cannot take
// the terminal, and all that it starts can be stopped.
func shellCommand(ctx context.Context, command string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "sh", "-c", command)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd
}
