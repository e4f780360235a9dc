package textfile

import (
	"cmp"
	"errors"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// Private says whether a file is where programs put secrets for editing: under
// /dev/shm, in a pass.* folder, or directly in /var/tmp, as sudoedit does. Give
// it an absolute path, with links resolved.
func Private(file string) bool {
	dir := path.Dir(filepath.ToSlash(file))
	dir = strings.TrimPrefix(dir, "/private") + "/" // where /var leads on macOS
	return dir == "/var/tmp/" || strings.Contains(dir, "/pass.") ||
		strings.HasPrefix(dir, "/dev/shm/") || strings.HasPrefix(dir, "/run/shm/")
}

// WritePrivate durably writes a small private file, which appears whole. Place gives it its name.
func WritePrivate(name string, data []byte, place func(from, to string) error) error {
	file, err := os.CreateTemp(filepath.Dir(name), "draft-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(data)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return cmp.Or(place(file.Name(), name), OS{}.SyncDir(filepath.Dir(name)))
}
