//go:build !linux

package textfile

import (
	"errors"
	"os"
	"path/filepath"

	"quire/internal/document/record"
)

func (osFile) Writer() record.Writer { return record.UnknownWriter }

func (osFile) Exclude() (release func()) { return func() {} }

// Exchange implements FS.
func (OS) Exchange(_, _ string) error { return errors.ErrUnsupported }

func exchangeIn(*os.Root, string, string) error { return errors.ErrUnsupported }

func renameNewIn(*os.Root, string, string) error { return errors.ErrUnsupported }

func surelyNoLinks(string) bool { return false }

func syncAll(string) error { return errors.ErrUnsupported }

// A Pin finds a file again after it has been moved. On this system it looks only in
// the file's old folder. The zero Pin finds nothing.
type Pin struct {
	dir   string
	stamp record.Stamp
}

// NewPin returns a pin on the file at path.
func NewPin(path string) Pin {
	stamp, _ := StampOf(OS{}, path) // a missing file is never found
	return Pin{filepath.Dir(path), stamp}
}

// Path returns where the file is now, or "".
func (p Pin) Path() string {
	entries, _ := Confined{Root: p.dir}.ReadDir(p.dir) // after an error the file is not found
	for _, entry := range entries {
		if entry.Stamp == p.stamp && p.stamp.Inode != 0 {
			return filepath.Join(p.dir, entry.Name)
		}
	}
	return ""
}

// Close releases the pin.
func (Pin) Close() {}
