package textfile

import (
	"bytes"
	"io/fs"

	"quire/internal/document/record"
)

// memoryFile is an open file of a Memory.
type memoryFile struct {
	disk   *Memory
	node   *inode
	path   string
	boot   int
	closed bool
}

func (n *inode) stamp() record.Stamp {
	return record.Stamp{Size: int64(len(n.data)), ModTime: n.modTime, Inode: n.number}
}

func (f *memoryFile) usable() bool { return !f.closed && f.boot == f.disk.boots }

func (f *memoryFile) fail(call string) error {
	if !f.usable() {
		return &fs.PathError{Op: call, Path: f.path, Err: fs.ErrClosed}
	}
	return f.disk.fail(call, f.path)
}

func (f *memoryFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.fail("ReadAt"); err != nil {
		return 0, err
	}
	return bytes.NewReader(f.node.data).ReadAt(p, offset)
}

func (f *memoryFile) WriteAt(p []byte, offset int64) (int, error) {
	err := f.fail("WriteAt")
	if !f.usable() {
		return 0, err
	}
	if err != nil {
		p = p[:len(p)/2]
	}
	f.resize(max(len(f.node.data), int(offset)+len(p)))
	return copy(f.node.data[offset:], p), err
}

func (f *memoryFile) resize(size int) {
	kept := min(size, len(f.node.data))
	f.node.data = append(f.node.data[:kept], make([]byte, size-kept)...)
	f.node.modTime = f.disk.tick()
}

func (f *memoryFile) Truncate(size int64) error {
	err := f.fail("Truncate")
	if err == nil {
		f.resize(int(size))
	}
	return err
}

func (f *memoryFile) Stamp() (record.Stamp, error) {
	err := f.fail("Stamp")
	return f.node.stamp(), err
}

func (f *memoryFile) WriteBack(_, _ int64) {}

func (f *memoryFile) Writer() record.Writer {
	switch {
	case f.disk.Blind:
		return record.UnknownWriter
	case f.node.writers > 0:
		return record.OpenWriter
	}
	return record.NoWriter
}

func (f *memoryFile) Exclude() (release func()) { return func() {} }

func (f *memoryFile) Sync() error {
	err := f.fail("Sync")
	if err == nil {
		f.node.synced = bytes.Clone(f.node.data)
	}
	return err
}

func (f *memoryFile) Close() error {
	err := f.fail("Close")
	f.closed = true
	return err
}
