package journal

import (
	"io"
	"math"
	"os"
	"runtime"
)

// heldFile is a journal's file, kept open.
type heldFile struct {
	file *os.File
	path string
}

// Hold implements Backend. On Windows an open file would keep other windows from
// replacing the journal.
func (s *boltBackend) Hold() Held {
	if runtime.GOOS == "windows" {
		return nil
	}
	file, err := os.Open(s.folder.database())
	if err != nil {
		return nil
	}
	return heldFile{file, s.folder.database()}
}

func (h heldFile) Current() bool { return isAt(h.path, h.file.Stat) }

func (h heldFile) Bytes() ([]byte, error) {
	return io.ReadAll(io.NewSectionReader(h.file, 0, math.MaxInt64))
}

func (h heldFile) Close() { _ = h.file.Close() } // it was only read

// isAt reports whether an open file still has its path.
func isAt(path string, stat func() (os.FileInfo, error)) bool {
	open, err := stat()
	named, gone := os.Stat(path)
	return err == nil && gone == nil && os.SameFile(open, named)
}
