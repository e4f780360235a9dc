//go:build darwin || freebsd

package textfile

import "golang.org/x/sys/unix"

// Remote says whether other machines can change dir, which raises no event here.
func Remote(dir string) bool {
	var stat unix.Statfs_t
	return unix.Statfs(dir, &stat) == nil && stat.Flags&unix.MNT_LOCAL == 0
}
