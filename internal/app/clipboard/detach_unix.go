//go:build unix

package clipboard

import (
	"os/exec"
	"syscall"
)

// detach gives a program a session of its own. One that copies stays behind to serve
// the desktop, and must not be stopped with the editor, or end with its terminal.
func detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} }
