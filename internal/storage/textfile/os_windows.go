package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"quire/internal/document/record"
)

func (f osFile) Stamp() (record.Stamp, error) {
	stamp, _, err := describe(syscall.Handle(f.Fd()))
	return stamp, err
}

func describe(handle syscall.Handle) (stamp record.Stamp, links int, err error) {
	var d syscall.ByHandleFileInformation
	if err := syscall.GetFileInformationByHandle(handle, &d); err != nil {
		return record.Stamp{}, 0, err
	}
	return record.Stamp{
		Size:    int64(d.FileSizeHigh)<<32 | int64(d.FileSizeLow),
		ModTime: d.LastWriteTime.Nanoseconds(),
		Device:  uint64(d.VolumeSerialNumber),
		Inode:   uint64(d.FileIndexHigh)<<32 | uint64(d.FileIndexLow),
	}, int(d.NumberOfLinks), nil
}

func (osFile) WriteBack(_, _ int64) {}

// Stat implements FS.
func (OS) Stat(path string) (Info, error) {
	stat, err := os.Stat(path)
	if err != nil {
		return Info{}, err
	}
	info := Info{Mode: stat.Mode(), ReadOnly: stat.Mode()&0o222 == 0}
	if !stat.Mode().IsRegular() {
		return info, nil
	}
	handle, err := openToDescribe(path)
	if err != nil {
		return Info{}, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	info.Stamp, info.Links, err = describe(handle)
	return info, errors.Join(err, syscall.CloseHandle(handle))
}

// openToDescribe asks for no access. So it succeeds while another program has the file to
// itself, and does not keep one from renaming or removing it.
func openToDescribe(path string) (syscall.Handle, error) {
	name, err := syscall.UTF16PtrFromString(extended(path))
	if err != nil {
		return 0, err
	}
	const anything = syscall.FILE_SHARE_READ | syscall.FILE_SHARE_WRITE | syscall.FILE_SHARE_DELETE
	return syscall.CreateFile(name, 0, anything, nil, syscall.OPEN_EXISTING, syscall.FILE_ATTRIBUTE_NORMAL, 0)
}

// extended returns a long path in the form that has no limit of 260 characters, as package os would.
func extended(path string) string {
	full, err := filepath.Abs(path)
	switch {
	case err != nil || len(full) < 248 || strings.HasPrefix(full, `\\?\`):
		return path
	case strings.HasPrefix(full, `\\`):
		return `\\?\UNC` + full[1:]
	}
	return `\\?\` + full
}

// SyncDir implements FS. Windows has no such call.
func (OS) SyncDir(string) error { return nil }

// Clone implements FS.
func (OS) Clone(File, string) error { return errors.ErrUnsupported }

// CopyMetadata implements FS. It always fails, so that saves are in place,
// which keeps access lists and alternate streams.
func (OS) CopyMetadata(File, string) error { return errors.ErrUnsupported }

// Remote is false, because Windows passes on events from its shares.
func Remote(string) bool { return false }

// Claim implements FS. Windows does not remove a file that is open.
func (OS) Claim(File) (release func(), ok bool) { return func() {}, true }

// RemoveUnclaimed implements FS. A draft is closed just before it is renamed,
// so only an old one is surely abandoned.
func (OS) RemoveUnclaimed(path string) {
	if info, err := os.Lstat(path); err == nil && info.Mode().IsRegular() && time.Since(info.ModTime()) > time.Hour {
		_ = os.Remove(path)
	}
}

func lstat(path string) (Info, error) {
	info, err := os.Lstat(path)
	if err != nil {
		return Info{}, err
	}
	if !info.Mode().IsRegular() {
		return Info{Mode: info.Mode()}, nil
	}
	return OS{}.Stat(path)
}
