package textfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

func (f osFile) WriteBack(offset, n int64) {
	_ = unix.SyncFileRange(int(f.Fd()), offset, n, unix.SYNC_FILE_RANGE_WRITE) // only a hint
}

// Clone implements FS.
func (OS) Clone(src File, path string) error {
	dst, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if err = errors.Join(unix.IoctlFileClone(int(dst.Fd()), int(src.(osFile).Fd())), dst.Close()); err != nil {
		_ = os.Remove(path)
	}
	return err
}

// remote says whether other machines can change dir, which raises no event here.
func remote(dir string) bool {
	var stat unix.Statfs_t
	if unix.Statfs(dir, &stat) != nil {
		return false
	}
	switch stat.Type {
	case unix.NFS_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.FUSE_SUPER_MAGIC, unix.V9FS_MAGIC:
		return true
	}
	return false
}
