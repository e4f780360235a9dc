//go:build darwin || freebsd

package textfile

import "golang.org/x/sys/unix"

// remote says whether other machines can change dir, which raises no event here.
func remote(dir string) bool {
	var stat unix.Statfs_t
	return unix.Statfs(dir, &stat) == nil && stat.Flags&unix.MNT_LOCAL == 0
}

// watchAllowance is half of the process's descriptors. kqueue holds one for every name in a watched folder.
func watchAllowance() int {
	limit := unix.Rlimit{Cur: 256}
	_ = unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) // otherwise the least that is usual stands
	return int(min(limit.Cur, 10240) / 2)          // macOS may promise more than it gives
}
