package server

import (
	"testing"

	"golang.org/x/sys/unix"
)

const deepFolder = 30 // too deep for a socket's address

// forbidWrites fails every write of a process to a file, as a full disk would.
func forbidWrites(t *testing.T, pid int) (undo func()) {
	var old unix.Rlimit
	check(t, unix.Prlimit(pid, unix.RLIMIT_FSIZE, nil, &old))
	check(t, unix.Prlimit(pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Max: old.Max}, nil))
	return func() { check(t, unix.Prlimit(pid, unix.RLIMIT_FSIZE, &old, nil)) }
}
