package textfile

import (
	"os"

	"golang.org/x/sys/unix"
)

func (osFile) WriteBack(_, _ int64) {}

// Clone implements FS.
func (OS) Clone(src File, path string) error {
	if err := unix.Fclonefileat(int(src.(osFile).Fd()), unix.AT_FDCWD, path, unix.CLONE_NOOWNERCOPY); err != nil {
		return err
	}
	return os.Chmod(path, 0o600)
}
