//go:build !unix

package pgtest

import "syscall"

const (
	supported = false
	stopNow   = syscall.SIGKILL
)

func unprivileged() *syscall.SysProcAttr { return nil }

func handOver(string) error { return nil }
