package child

import "syscall"

// attributes also end the child if this process is killed. The kernel goes by the thread that
// started it, so no goroutine of this program may end while it is locked to its thread.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGKILL}
}
