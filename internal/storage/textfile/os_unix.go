//go:build linux || darwin || freebsd

package textfile

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"strings"
	"syscall"

	"quire/internal/document/record"

	"golang.org/x/sys/unix"
)

func stampOf(info fs.FileInfo) record.Stamp {
	sys := info.Sys().(*syscall.Stat_t)
	//nolint:unconvert // the type of Dev differs between systems
	return record.Stamp{Size: info.Size(), ModTime: info.ModTime().UnixNano(), Device: uint64(sys.Dev), Inode: sys.Ino}
}

func (f osFile) Stamp() (record.Stamp, error) {
	info, err := f.Stat()
	if err != nil {
		return record.Stamp{}, err
	}
	return stampOf(info), nil
}

// Stat implements FS.
func (OS) Stat(path string) (Info, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Info{}, err
	}
	return Info{
		Stamp:    stampOf(info),
		Mode:     info.Mode(),
		Links:    int(info.Sys().(*syscall.Stat_t).Nlink),
		ReadOnly: info.Mode()&0o222 == 0 || unix.Access(path, unix.W_OK) != nil,
	}, nil
}

// SyncDir implements FS. Some folders cannot be opened or synced at all.
func (OS) SyncDir(dir string) error {
	f, err := os.Open(dir)
	if err == nil {
		err = f.Sync()
		_ = f.Close()
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

// CopyMetadata implements FS. The owner goes first, since changing it clears
// the set-id bits, and the mode last, since it may forbid setting attributes.
func (OS) CopyMetadata(dst File, path string) error {
	f := dst.(osFile)
	want, err := os.Stat(path)
	if err != nil {
		return err
	}
	have, err := f.Stat()
	if err != nil {
		return err
	}
	if w, h := want.Sys().(*syscall.Stat_t), have.Sys().(*syscall.Stat_t); w.Uid != h.Uid || w.Gid != h.Gid {
		if err := f.Chown(int(w.Uid), int(w.Gid)); err != nil {
			return err
		}
	}
	if err := copyAttributes(f, path); err != nil {
		return err
	}
	return f.Chmod(want.Mode())
}

func copyAttributes(f osFile, path string) error {
	want, err := attributes(path)
	if err != nil {
		return err
	}
	have, err := attributes(f.Name())
	if err != nil {
		return err
	}
	for name, value := range want {
		if old, ok := have[name]; !ok || !bytes.Equal(old, value) {
			if err := unix.Fsetxattr(int(f.Fd()), name, value, 0); err != nil {
				return err
			}
		}
	}
	for name := range have { // such as an access list inherited from the folder
		if _, ok := want[name]; !ok {
			if err := unix.Fremovexattr(int(f.Fd()), name); err != nil {
				return err
			}
		}
	}
	return nil
}

func attributes(path string) (map[string][]byte, error) {
	names, err := sized(func(buf []byte) (int, error) { return unix.Listxattr(path, buf) })
	if err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return nil, err
	}
	all := map[string][]byte{}
	for name := range strings.FieldsFuncSeq(string(names), func(r rune) bool { return r == 0 }) {
		all[name], err = sized(func(buf []byte) (int, error) { return unix.Getxattr(path, name, buf) })
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// sized calls get once for the size of its answer, and again for the answer.
func sized(get func([]byte) (int, error)) ([]byte, error) {
	n, err := get(nil)
	if err != nil || n == 0 {
		return nil, err
	}
	buf := make([]byte, n)
	n, err = get(buf)
	if err != nil {
		return nil, err
	}
	return buf[:n], nil
}

// Claim implements FS with a lock, on a second descriptor so that it outlasts
// the file's Close. Where there are no locks, nothing is swept either.
func (OS) Claim(file File) (release func(), ok bool) {
	f := file.(osFile)
	if err := lock(int(f.Fd())); errors.Is(err, unix.EWOULDBLOCK) || err == nil && !stillNamed(f.File) {
		return nil, false
	}
	fd, err := unix.FcntlInt(f.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return func() {}, true
	}
	return func() { _ = unix.Close(fd) }, true
}

// RemoveUnclaimed implements FS.
func (OS) RemoveUnclaimed(path string) {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return
	}
	f, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return
	}
	defer func() { _ = f.Close() }()
	if lock(int(f.Fd())) == nil && stillNamed(f) {
		_ = os.Remove(path)
	}
}

func lock(fd int) error { return unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB) }

// stillNamed reports whether f is still what its name leads to.
func stillNamed(f *os.File) bool {
	opened, err := f.Stat()
	named, nameErr := os.Lstat(f.Name())
	return err == nil && nameErr == nil && os.SameFile(opened, named)
}

func lstat(path string) (Info, error) {
	info, err := os.Lstat(path)
	if err != nil {
		return Info{}, err
	}
	return Info{Stamp: stampOf(info), Mode: info.Mode()}, nil
}
