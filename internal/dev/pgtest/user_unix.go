//go:build unix

package pgtest

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
)

const (
	supported = true
	stopNow   = syscall.SIGQUIT // PostgreSQL's immediate shutdown
	nobody    = 65534           // PostgreSQL refuses to run as root
)

func unprivileged() *syscall.SysProcAttr {
	if os.Geteuid() != 0 {
		return nil
	}
	return &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
}

// handOver gives a new cluster's folder to the user who will run it.
func handOver(dir string) error {
	if os.Geteuid() != 0 {
		return nil
	}
	return errors.Join(os.Chown(filepath.Join(dir, "password"), nobody, nobody), os.Chown(dir, nobody, nobody))
}
