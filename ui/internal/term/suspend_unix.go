//go:build unix

package term

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

const canSuspend = true

// stopGroup stops the whole process group, so that the shell also comes back
// when a program such as git started this one. It returns when continued.
func stopGroup() {
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	if syscall.Kill(0, syscall.SIGTSTP) != nil {
		return
	}
	select {
	case <-continued:
	case <-time.After(250 * time.Millisecond): // A group that no shell controls is never stopped.
	}
}
