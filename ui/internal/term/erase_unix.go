//go:build unix

package term

import (
	"os"

	"golang.org/x/sys/unix"
)

// backspaceIsDel reports whether the terminal's driver expects DEL from Backspace.
func backspaceIsDel() bool {
	device, err := os.Open("/dev/tty")
	if err != nil {
		return false
	}
	defer device.Close()
	modes, err := unix.IoctlGetTermios(int(device.Fd()), getModes)
	return err == nil && modes.Cc[unix.VERASE] == del
}
