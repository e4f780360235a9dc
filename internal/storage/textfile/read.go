package textfile

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"math"

	"quire/internal/app/bounded"
	"quire/internal/document/record"
)

// MaxWhole is the size of the largest file that is read whole.
const MaxWhole = bounded.MaxText

// maxSize is half of the last position that a log can hold. It matters only where an int has 32 bits.
const maxSize = math.MaxInt>>5 + 1

// Content is one version of a file. A missing file reads as empty.
type Content struct {
	Data     []byte
	Hash     [sha256.Size]byte // of Data; zero for a huge file
	Huge     *Huge             // set instead of Data above MaxWhole; the caller closes it
	Stamp    record.Stamp
	Missing  bool
	ReadOnly bool
	Writer   record.Writer
}

// Read reads the regular file at path, or opens it if it is huge.
func Read(fsys FS, path string) (Content, error) {
	c, err := readOnce(fsys, path, false)
	for tries := 1; errors.Is(err, ErrChanged) && tries < 5; tries++ {
		c, err = readOnce(fsys, path, tries > 2) // a busy log never rests for a whole read
	}
	return c, explain("read", path, err)
}

func readOnce(fsys FS, path string, growing bool) (Content, error) {
	info, exists, err := statRegular(fsys, path)
	if err != nil {
		return Content{}, err
	}
	if !exists {
		return Content{Missing: true, Hash: sha256.Sum256(nil)}, nil
	}
	v, err := openVersion(fsys, path)
	if err != nil {
		return Content{}, err
	}
	// A writer that comes after this question moves the stamp, and the read fails.
	c := Content{Stamp: v.stamp, ReadOnly: info.ReadOnly, Writer: v.file.Writer()}
	if v.stamp.Size > maxSize {
		_ = v.file.Close()
		return Content{}, errors.New("it is over 64 MiB, which needs a 64-bit Quire")
	}
	if v.stamp.Size > MaxWhole {
		c.Huge = newHuge(fsys, path, v)
		return c, nil
	}
	defer func() { _ = v.file.Close() }()
	// Read to the end, not to the size: the files in /proc claim to be empty.
	data := bytes.NewBuffer(make([]byte, 0, v.stamp.Size+bytes.MinRead))
	if _, err := data.ReadFrom(io.NewSectionReader(v.file, 0, MaxWhole+1)); err != nil {
		return Content{}, err
	}
	settled, grew, err := v.settle(data.Bytes(), growing)
	if err != nil {
		return Content{}, err
	}
	if len(settled) > MaxWhole {
		return Content{}, ErrChanged
	}
	if grew && c.Writer == record.NoWriter {
		c.Writer = record.OpenWriter // one came after the question
	}
	c.Data, c.Hash = settled, sha256.Sum256(settled)
	return c, nil
}

// Probe returns the stamp and the writer of the file at path, without reading it.
func Probe(fsys FS, path string) (record.Stamp, record.Writer, error) {
	if _, exists, err := statRegular(fsys, path); !exists {
		return record.Stamp{}, record.NoWriter, explain("read", path, err)
	}
	v, err := openVersion(fsys, path)
	if err != nil {
		return record.Stamp{}, record.NoWriter, explain("read", path, err)
	}
	defer func() { _ = v.file.Close() }()
	return v.stamp, v.file.Writer(), nil
}

// HasHash reports whether the file at path has a hash, without holding the file in
// memory. It reports false for a huge file, and on any failure, which Read explains.
func HasHash(fsys FS, path, hexHash string) bool {
	if _, exists, err := statRegular(fsys, path); err != nil || !exists || hexHash == "" {
		return false
	}
	v, err := openVersion(fsys, path)
	if err != nil {
		return false
	}
	defer func() { _ = v.file.Close() }()
	if v.stamp.Size > MaxWhole {
		return false
	}
	hash := sha256.New()
	_, err = io.Copy(hash, io.NewSectionReader(v.file, 0, MaxWhole+1))
	return err == nil && v.unchanged() == nil && hex.EncodeToString(hash.Sum(nil)) == hexHash
}

// version is an open file as it was at its stamp.
type version struct {
	file      File
	stamp     record.Stamp
	witnesses []witness // with these, the file may grow
}

func openVersion(fsys FS, path string) (version, error) {
	file, err := fsys.Open(path, false)
	if err != nil {
		return version{}, err
	}
	stamp, err := file.Stamp()
	if err != nil {
		_ = file.Close()
	}
	return version{file: file, stamp: stamp}, err
}

func (v version) unchanged() error {
	now, err := v.file.Stamp()
	if err == nil && now != v.stamp && !v.onlyGrew(now) {
		return ErrChanged
	}
	return err
}

// ReadAt fills p, which must lie within the file. The stamp is checked after
// the read, because a write moves it before it moves any byte.
func (v version) ReadAt(p []byte, offset int64) (int, error) {
	n, err := v.file.ReadAt(p, offset)
	if n < len(p) {
		if errors.Is(err, io.EOF) {
			err = ErrChanged
		}
		return 0, err
	}
	if err := v.unchanged(); err != nil {
		return 0, err
	}
	return n, nil
}
