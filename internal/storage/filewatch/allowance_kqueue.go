//go:build darwin || freebsd

package filewatch

import "golang.org/x/sys/unix"

// watchAllowance is half of the process's descriptors. kqueue holds one for every name in a watched folder.
func watchAllowance() int {
	limit := unix.Rlimit{Cur: 256}
	_ = unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) // otherwise the least that is usual stands
	return int(min(limit.Cur, 10240) / 2)          // macOS may promise more than it gives
}
