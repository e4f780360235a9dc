package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// A TreeFS is an FS that can also do what sharing a whole folder needs.
type TreeFS interface {
	FS
	// Lstat does not follow a symbolic link. Of the Info it sets only Stamp and Mode.
	Lstat(path string) (Info, error)
	// ReadDir lists a folder in order of name, each entry as Lstat would describe it.
	ReadDir(dir string) ([]DirEntry, error)
	// RenameNew is Rename, but fails with fs.ErrExist if another file is at to.
	RenameNew(from, to string) error
	// SyncAll makes everything durable that has been written to the disk of a folder.
	SyncAll(dir string) error
}

// A DirEntry is one name in a folder.
type DirEntry struct {
	Name string
	Info
}

// ErrLink refuses a path that passes a symbolic link.
var ErrLink = errors.New("a symbolic link is in the way")

// Confined is the real file system, for paths that other people choose. Below Root it
// follows no symbolic link, and every write goes through an [os.Root]. Any path
// that is not below Root, such as that of a safety copy, is left to OS.
type Confined struct {
	OS
	Root string
}

func (c Confined) relative(path string) (string, bool) {
	return strings.CutPrefix(path, strings.TrimSuffix(c.Root, string(filepath.Separator))+string(filepath.Separator))
}

// checkLinks fails if path, or a folder between Root and it, is a symbolic link.
// An os.Root alone would follow one that stays inside, even into .git.
func (c Confined) checkLinks(path string) error {
	name, inside := c.relative(path)
	if inside && filepath.IsLocal(name) && surelyNoLinks(filepath.Join(c.Root, name)) {
		return nil
	}
	for ; inside && name != "."; name = filepath.Dir(name) {
		if !filepath.IsLocal(name) {
			return &fs.PathError{Op: "open", Path: path, Err: fs.ErrInvalid}
		}
		if info, err := os.Lstat(filepath.Join(c.Root, name)); err == nil && info.Mode()&(fs.ModeSymlink|fs.ModeIrregular) != 0 {
			return &fs.PathError{Op: "open", Path: path, Err: ErrLink}
		}
	}
	return nil
}

// within runs work on the names that some paths have in the root. If the first is not
// below Root, it runs outside instead.
func (c Confined) within(outside func() error, work func(root *os.Root, names []string) error, paths ...string) error {
	names := make([]string, len(paths))
	for i, path := range paths {
		name, inside := c.relative(path)
		if !inside && i == 0 {
			return outside()
		}
		if err := c.checkLinks(path); err != nil {
			return err
		}
		names[i] = name
	}
	root, err := os.OpenRoot(c.Root)
	if err != nil {
		return err
	}
	defer root.Close()
	return work(root, names)
}

// Resolve implements FS.
func (c Confined) Resolve(path string) (string, error) {
	if _, inside := c.relative(path); inside {
		return filepath.Clean(path), c.checkLinks(filepath.Clean(path))
	}
	return c.OS.Resolve(path)
}

// Open implements FS.
func (c Confined) Open(path string, write bool) (File, error) {
	if write {
		return c.openFile(path, os.O_WRONLY|syscall.O_NONBLOCK, 0)
	}
	if err := c.checkLinks(path); err != nil {
		return nil, err
	}
	return c.OS.Open(path, false)
}

// Create implements FS.
func (c Confined) Create(path string, perm fs.FileMode) (File, error) {
	return c.openFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, perm)
}

func (c Confined) openFile(path string, flag int, perm fs.FileMode) (file File, err error) {
	outside := func() (err error) {
		file, err = openFile(path, flag, perm)
		return err
	}
	err = c.within(outside, func(root *os.Root, names []string) error {
		f, err := root.OpenFile(names[0], flag, perm)
		if err == nil {
			file = osFile{f}
		}
		return err
	}, path)
	return file, err
}

// Chmod implements FS.
func (c Confined) Chmod(path string, mode fs.FileMode) error {
	return c.within(func() error { return c.OS.Chmod(path, mode) },
		func(root *os.Root, names []string) error { return root.Chmod(names[0], mode) }, path)
}

// Rename implements FS.
func (c Confined) Rename(from, to string) error {
	return c.within(func() error { return c.OS.Rename(from, to) },
		func(root *os.Root, names []string) error { return root.Rename(names[0], names[1]) }, from, to)
}

// Exchange implements FS.
func (c Confined) Exchange(a, b string) error {
	return c.within(func() error { return c.OS.Exchange(a, b) },
		func(root *os.Root, names []string) error { return exchangeIn(root, names[0], names[1]) }, a, b)
}

// Remove implements FS. It removes an empty folder too.
func (c Confined) Remove(path string) error {
	return c.within(func() error { return c.OS.Remove(path) },
		func(root *os.Root, names []string) error { return root.Remove(names[0]) }, path)
}

// RenameNew implements TreeFS.
func (c Confined) RenameNew(from, to string) error {
	return c.within(func() error { return fs.ErrInvalid }, func(root *os.Root, names []string) error {
		if renameNewIn(root, names[0], names[1]) == nil {
			return nil
		}
		old, err := root.Lstat(names[0])
		if err != nil {
			return err
		}
		// On a disk that ignores case, the new name may be the file's own.
		if there, err := root.Lstat(names[1]); err == nil && (!os.SameFile(old, there) || !strings.EqualFold(from, to)) {
			return &fs.PathError{Op: "rename", Path: to, Err: fs.ErrExist}
		}
		return root.Rename(names[0], names[1])
	}, from, to)
}

// MakeFolders implements FS. It never makes Root.
func (c Confined) MakeFolders(dir string) error {
	return c.within(func() error { return nil },
		func(root *os.Root, names []string) error { return root.MkdirAll(names[0], 0o777) }, dir)
}

// Lstat implements TreeFS.
func (c Confined) Lstat(path string) (Info, error) {
	if err := c.checkLinks(filepath.Dir(path)); err != nil {
		return Info{}, err
	}
	return lstat(path)
}

// ReadDir implements TreeFS.
func (c Confined) ReadDir(dir string) ([]DirEntry, error) {
	if err := c.checkLinks(dir); err != nil {
		return nil, err
	}
	names, err := os.ReadDir(dir)
	entries := make([]DirEntry, 0, len(names))
	for _, name := range names {
		info, statErr := lstat(dir + string(filepath.Separator) + name.Name())
		if statErr == nil {
			entries = append(entries, DirEntry{name.Name(), info})
		} else if !errors.Is(statErr, fs.ErrNotExist) {
			err = statErr
		}
	}
	return entries, err
}

// SyncAll implements TreeFS.
func (Confined) SyncAll(dir string) error { return syncAll(dir) }

// InodeOf returns the inode of a file or a folder on the real disk, or 0 if there is none.
func InodeOf(path string) uint64 {
	info, _ := OS{}.Stat(path)
	return info.Stamp.Inode
}

// Exists reports whether anything is at a path on the real disk.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
