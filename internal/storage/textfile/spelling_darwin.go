package textfile

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
	"golang.org/x/text/unicode/norm"
)

// storedSpelling returns a resolved path with the case and the accents that the disk
// has for it. Most volumes ignore both, so one file has many paths, but it must have one journal.
func storedSpelling(path string) string {
	// Another hard link, or the way round a firmlink, is more than a spelling.
	if stored := kernelPath(path); strings.EqualFold(norm.NFC.String(stored), norm.NFC.String(path)) {
		return stored
	}
	if dir := filepath.Dir(path); dir != path {
		return filepath.Join(storedSpelling(dir), filepath.Base(path))
	}
	return path
}

// kernelPath returns "" for anything but a file or a folder, since opening a pipe or a device has effects.
func kernelPath(path string) string {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() && !info.IsDir() {
		return ""
	}
	fd, err := unix.Open(path, unix.O_EVTONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return ""
	}
	defer unix.Close(fd)
	name := new([unix.PathMax]byte)
	var pinner runtime.Pinner // the address goes as a number
	pinner.Pin(name)
	defer pinner.Unpin()
	if _, err := unix.FcntlInt(uintptr(fd), unix.F_GETPATH, int(uintptr(unsafe.Pointer(name)))); err != nil {
		return ""
	}
	return unix.ByteSliceToString(name[:])
}
