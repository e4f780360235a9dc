package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// OS is the real file system.
type OS struct{}

type osFile struct{ *os.File }

// Resolve implements FS.
func (OS) Resolve(path string) (string, error) {
	resolved, err := ResolveAsSpelt(path)
	if err != nil {
		return "", err
	}
	return storedSpelling(resolved), nil
}

// ResolveAsSpelt is Resolve as 1.0 did it. On macOS it keeps the case that was typed.
func ResolveAsSpelt(path string) (string, error) {
	if !filepath.IsAbs(path) && filepath.Separator == '/' {
		dir, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = dir + "/" + path // not cleaned: ".." after a link leads elsewhere
	}
	resolved, err := resolve(path, 0)
	if err != nil {
		return "", err
	}
	return filepath.Abs(resolved)
}

func resolve(path string, links int) (string, error) {
	resolved, err := filepath.EvalSymlinks(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return resolved, err
	}
	for len(path) > 1 && os.IsPathSeparator(path[len(path)-1]) {
		path = path[:len(path)-1]
	}
	dir, name := filepath.Split(path)
	if name == "" || links > 40 {
		return "", err
	}
	dir, err = resolve(dir, links)
	if err != nil {
		return "", err
	}
	path = filepath.Join(dir, name)
	target, _ := os.Readlink(path)
	if target == "" {
		return path, nil
	}
	if !filepath.IsAbs(target) {
		target = dir + string(filepath.Separator) + target
	}
	return resolve(target, links+1)
}

// Open implements FS. It does not wait, should the file have become a pipe.
func (OS) Open(path string, write bool) (File, error) {
	flag := os.O_RDONLY
	if write {
		flag = os.O_WRONLY
	}
	return openFile(path, flag|syscall.O_NONBLOCK, 0)
}

// Create implements FS.
func (OS) Create(path string, perm fs.FileMode) (File, error) {
	return openFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, perm)
}

func openFile(path string, flag int, perm fs.FileMode) (File, error) {
	f, err := os.OpenFile(path, flag, perm)
	if err != nil {
		return nil, err
	}
	return osFile{f}, nil
}

// Chmod implements FS.
func (OS) Chmod(path string, mode fs.FileMode) error { return os.Chmod(path, mode) }

// Rename implements FS.
func (OS) Rename(from, to string) error { return os.Rename(from, to) }

// Remove implements FS.
func (OS) Remove(path string) error { return os.Remove(path) }

// MkdirAll implements FS.
func (o OS) MkdirAll(dir string) error {
	parent := filepath.Dir(dir)
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || parent == dir {
		return err
	}
	if err := o.MkdirAll(parent); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	return o.SyncDir(parent)
}

// MakeFolders implements FS.
func (OS) MakeFolders(dir string) error { return os.MkdirAll(dir, 0o777) }

// TempDirs implements FS.
func (OS) TempDirs() []string {
	var dirs []string
	for _, dir := range []string{os.TempDir(), "/tmp", "/var/tmp", "/usr/tmp"} {
		if resolved, err := filepath.EvalSymlinks(dir); err == nil {
			dirs = append(dirs, resolved)
		}
	}
	return dirs
}
