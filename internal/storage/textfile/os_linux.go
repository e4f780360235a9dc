package textfile

import (
	"errors"
	"os"
	"path/filepath"

	"quire/internal/document/record"

	"golang.org/x/sys/unix"
)

func (f osFile) WriteBack(offset, n int64) {
	_ = unix.SyncFileRange(int(f.Fd()), offset, n, unix.SYNC_FILE_RANGE_WRITE) // only a hint
}

// Writer asks for a read lease, which is refused while anyone may write.
func (f osFile) Writer() record.Writer {
	switch err := f.lease(unix.F_RDLCK); {
	case err == nil:
		_ = f.lease(unix.F_UNLCK) // if this fails, closing releases it
		return record.NoWriter
	case errors.Is(err, unix.EAGAIN) && !f.remote(): // NFS refuses every lease that way
		return record.OpenWriter
	}
	return record.UnknownWriter
}

func (f osFile) Exclude() (release func()) {
	_ = f.lease(unix.F_WRLCK) // without it, the race is only a little wider
	return func() { _ = f.lease(unix.F_UNLCK) }
}

func (f osFile) lease(kind int) error {
	_, err := unix.FcntlInt(f.Fd(), unix.F_SETLEASE, kind)
	return err
}

func (f osFile) remote() bool { return remote(filepath.Dir(f.Name())) }

// Exchange implements FS.
func (OS) Exchange(a, b string) error {
	return unix.Renameat2(unix.AT_FDCWD, a, unix.AT_FDCWD, b, unix.RENAME_EXCHANGE)
}

// Clone implements FS.
func (OS) Clone(src File, path string) error {
	dst, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	err = errors.Join(unix.IoctlFileClone(int(dst.Fd()), int(src.(osFile).Fd())), dst.Close())
	if err != nil {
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
