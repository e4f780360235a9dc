package textfile

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/sys/unix"

	"quire/internal/document/record"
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

func (f osFile) remote() bool { return Remote(filepath.Dir(f.Name())) }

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

// Remote says whether other machines can change dir, which raises no event here.
func Remote(dir string) bool {
	var stat unix.Statfs_t
	if unix.Statfs(dir, &stat) != nil {
		return false
	}
	switch uint32(stat.Type) { // its type differs between processors
	case unix.NFS_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.FUSE_SUPER_MAGIC, unix.V9FS_MAGIC:
		return true
	}
	return false
}

func exchangeIn(root *os.Root, a, b string) error { return renameIn(root, a, b, unix.RENAME_EXCHANGE) }

func renameNewIn(root *os.Root, from, to string) error {
	return renameIn(root, from, to, unix.RENAME_NOREPLACE)
}

// renameIn has the root open both folders, since it takes no flags for a rename itself.
func renameIn(root *os.Root, from, to string, flags uint) error {
	fromDir, err := root.Open(filepath.Dir(from))
	if err != nil {
		return err
	}
	defer fromDir.Close()
	toDir, err := root.Open(filepath.Dir(to))
	if err != nil {
		return err
	}
	defer toDir.Close()
	return unix.Renameat2(int(fromDir.Fd()), filepath.Base(from), int(toDir.Fd()), filepath.Base(to), flags)
}

// surelyNoLinks has the kernel check all of a path in one call, as far as it exists. It
// reports false if it cannot, as before Linux 5.6.
func surelyNoLinks(path string) bool {
	fd, err := unix.Openat2(unix.AT_FDCWD, path, &unix.OpenHow{Flags: unix.O_PATH | unix.O_CLOEXEC, Resolve: unix.RESOLVE_NO_SYMLINKS})
	if err == nil {
		_ = unix.Close(fd) // nothing was opened but the name
	}
	return err == nil || errors.Is(err, unix.ENOENT)
}

func syncAll(dir string) error {
	f, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer f.Close()
	return unix.Syncfs(int(f.Fd()))
}

// A Pin finds a file again after it has been moved. The zero Pin finds nothing.
type Pin struct{ file *os.File }

// NewPin returns a pin on the file at path. The pin does not count as having the file open.
func NewPin(path string) Pin {
	file, _ := os.OpenFile(path, unix.O_PATH, 0) // a missing file is never found
	return Pin{file}
}

// Path returns where the file is now, or "".
func (p Pin) Path() string {
	if p.file == nil {
		return ""
	}
	path, err := os.Readlink("/proc/self/fd/" + strconv.Itoa(int(p.file.Fd())))
	pinned, _ := p.file.Stat() // after an error, SameFile is false
	if named, _ := os.Lstat(path); err != nil || !os.SameFile(pinned, named) {
		return ""
	}
	return path
}

// Close releases the pin.
func (p Pin) Close() {
	if p.file != nil {
		_ = p.file.Close()
	}
}
