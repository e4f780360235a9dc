//go:build aix || linux || solaris

package term

import "golang.org/x/sys/unix"

const getModes = unix.TCGETS
