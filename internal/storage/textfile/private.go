package textfile

import (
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
