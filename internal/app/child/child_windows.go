package child

import (
	"context"
	"os/exec"
	"syscall"
)

// Shell returns a [Command] that gives a line to the system's shell.
func Shell(ctx context.Context, line string) *exec.Cmd {
	cmd := Command(ctx, "cmd")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd /s /c "` + line + `"`} // cmd has its own quoting
	return cmd
}

// Command returns one that ends with the context. Here its children go on.
func Command(ctx context.Context, program string, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, program, args...)
}

// EndRest does nothing here, where a command has no group.
func EndRest(*exec.Cmd) {}

// Warn does nothing here, where a command cannot be asked to end.
func Warn(*exec.Cmd) {}

// Yield does nothing here, where the window in front is favoured already.
func Yield(*exec.Cmd) {}
