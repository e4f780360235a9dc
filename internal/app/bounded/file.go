//go:build !js

package bounded

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"syscall"
	"time"
)

// The errors for what stands in the place of a file.
var (
	ErrNotRegular = errors.New("it is not a regular file")
	ErrNoWriter   = errors.New("it is a pipe that nothing writes to")
)

// writerTimeout is how long Open waits for the other end of a named pipe.
const writerTimeout = 2 * time.Second

// ReadFile reads a regular file of at most so many bytes. It is for files that
// are looked for by name, which anybody may have put there. The null device is
// empty, since a link to it is a usual way to turn a file off. No error names
// the path.
func ReadFile(path string, most int64) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, reason(err)
	case isNullDevice(info):
		return nil, nil
	case !info.Mode().IsRegular(): // merely opening a device can set it off
		return nil, ErrNotRegular
	}
	// It may have become a pipe since.
	return readAll(open(path, syscall.O_NONBLOCK, most))
}

func isNullDevice(info fs.FileInfo) bool {
	if info.Mode()&fs.ModeCharDevice == 0 {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err == nil && os.SameFile(info, null)
}

// Open opens a file that the user named, which may be a pipe on purpose, as
// with <(command). Reading past the limit fails. No error names the path.
func Open(path string, most int64) (io.ReadCloser, error) {
	info, err := os.Stat(path)
	if err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
		return open(path, 0, most)
	}
	// Opening a pipe waits for a writer, so be one if no other comes in time.
	late := time.AfterFunc(writerTimeout, func() {
		if writer, err := os.OpenFile(path, os.O_RDWR|syscall.O_NONBLOCK, 0); err == nil {
			_ = writer.Close() // nothing was written
		}
	})
	file, err := open(path, 0, most)
	if !late.Stop() && err == nil {
		_ = file.Close() // nothing was read
		return nil, ErrNoWriter
	}
	return file, err
}

// ReadNamed reads all of what [Open] opens.
func ReadNamed(path string, most int64) ([]byte, error) {
	return readAll(Open(path, most))
}

func readAll(file io.ReadCloser, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(file)
}

func open(path string, flags int, most int64) (io.ReadCloser, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|flags, 0)
	if err != nil {
		return nil, reason(err)
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > most {
		_ = file.Close() // nothing was read
		return nil, TooLargeError{most}
	}
	return &limitedFile{file: file, most: most}, nil
}

// A limitedFile counts what it reads, as a file may grow or misstate its size.
type limitedFile struct {
	file       *os.File
	read, most int64
}

func (f *limitedFile) Read(p []byte) (int, error) {
	n, err := f.file.Read(p)
	f.read += int64(n)
	if f.read > f.most {
		return 0, TooLargeError{f.most}
	}
	return n, reason(err)
}

func (f *limitedFile) Close() error { return f.file.Close() }

func reason(err error) error {
	if withPath, ok := errors.AsType[*fs.PathError](err); ok {
		return withPath.Err
	}
	return err
}
