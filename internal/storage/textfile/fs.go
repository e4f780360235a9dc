// Package textfile reads and saves the user's files.
//
// A read gives one version of a file, never a mixture of two. A save leaves,
// whatever fails and whenever the machine stops, either the whole old file, the
// whole new one, or a whole safety copy of the new one. Reading and saving go
// through an FS, so that they can run on a simulated disk.
package textfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"quire/internal/document/record"
)

// FS is the part of a file system that reading and saving need.
type FS interface {
	// Resolve returns the absolute path that path leads to through symbolic
	// links, whether or not anything is there.
	Resolve(path string) (string, error)
	// Stat follows symbolic links.
	Stat(path string) (Info, error)
	// Open opens a file that exists, to read or else to write.
	Open(path string, write bool) (File, error)
	// Create makes a file that does not exist, to read and write.
	Create(path string, perm fs.FileMode) (File, error)
	// Clone makes a private file that shares the blocks of src, or fails.
	Clone(src File, path string) error
	// CopyMetadata gives dst the owner, mode and extended attributes at path.
	CopyMetadata(dst File, path string) error
	Chmod(path string, mode fs.FileMode) error
	Rename(from, to string) error
	// Exchange swaps two files in one step, or fails and does nothing.
	Exchange(a, b string) error
	Remove(path string) error
	// Claim marks a file that was just created as in use, until release is
	// called or the process ends. It fails only if RemoveUnclaimed was first.
	Claim(file File) (release func(), ok bool)
	// RemoveUnclaimed removes the regular file at path, if it is surely not claimed.
	RemoveUnclaimed(path string)
	// MkdirAll durably makes a private folder and its parents.
	MkdirAll(dir string) error
	// MakeFolders makes a folder and its parents with the usual permissions, and does not sync them.
	MakeFolders(dir string) error
	// SyncDir makes the names in a folder durable.
	SyncDir(dir string) error
	// TempDirs lists the system's temporary folders, resolved.
	TempDirs() []string
}

// File is an open file of an FS.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Stamp() (record.Stamp, error)
	Truncate(size int64) error
	// WriteBack starts writing a range to the disk, and does not wait.
	WriteBack(offset, n int64)
	Sync() error
	// Writer says whether the file, which must be open to read, is also open to write.
	Writer() record.Writer
	// Exclude makes others wait to open the file, if nobody else has it open.
	Exclude() (release func())
}

// Info describes a file.
type Info struct {
	Stamp    record.Stamp
	Mode     fs.FileMode
	Links    int
	ReadOnly bool // this user may not write it, or its mode lets no one
}

// Why a path cannot be read or saved. Test for them with errors.Is.
var (
	ErrFolder   = errors.New("it is a folder; name a file in it")
	ErrPipe     = errors.New("it is a pipe; name a regular file")
	ErrDevice   = errors.New("it is a device or a socket; name a regular file")
	ErrReadOnly = errors.New("it is read-only; change its permissions, or save under another name")
	ErrNoFolder = errors.New("its folder does not exist; make it, or save elsewhere")
	ErrChanged  = errors.New("another program changed it while it was being read; open it again")
)

// StampOf returns the Stamp of the file at path, which is zero if it is missing.
func StampOf(fsys FS, path string) (record.Stamp, error) {
	info, _, err := statRegular(fsys, path)
	return info.Stamp, explain("read", path, err)
}

// statRegular accepts a regular file, or nothing.
func statRegular(fsys FS, path string) (info Info, exists bool, err error) {
	info, err = fsys.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Info{}, false, nil
	case err != nil:
	case info.Mode.IsDir():
		err = ErrFolder
	case info.Mode&fs.ModeNamedPipe != 0:
		err = ErrPipe
	case !info.Mode.IsRegular():
		err = ErrDevice
	}
	return info, err == nil, err
}

// explain words an error for the user, who knows the path but not the system
// call or the temporary file.
func explain(verb, path string, err error) error {
	if err == nil {
		return nil
	}
	advice := ""
	switch err.(type) { //nolint:errorlint // a wrapped one is already worded
	case *fs.PathError, *os.LinkError:
		err = errors.Unwrap(err)
		switch {
		case errors.Is(err, fs.ErrPermission):
			advice = "; check its permissions and its folder's"
		case errors.Is(err, fs.ErrNotExist):
			advice = "; check that its folder exists"
		case verb == "save":
			advice = "; try again, or save it elsewhere"
		}
	}
	return fmt.Errorf("cannot %s %s: %w%s", verb, path, err, advice)
}
