package textfile

import (
	"io"
	"io/fs"
	"path/filepath"
	"sync"
)

const (
	blockSize   = 64 << 10
	cacheBlocks = 128
)

// Huge reads a file on demand, through a cache of 8 MiB. Every byte that it
// gives is from the file as it was opened. Once another program has truncated
// or written the file, a read that misses the cache fails with ErrChanged;
// replacing it, deleting it or adding to its end does no harm. A longer file with
// the same first and last 4 KiB passes for added to. It is safe for concurrent use.
type Huge struct {
	fsys FS
	path string
	size int64

	sourceMu sync.RWMutex // shared while reading the source
	source   version

	cacheMu sync.Mutex // never held while reading the source
	blocks  []block    // the most recently used first
}

type block struct {
	offset int64
	data   []byte
}

func newHuge(fsys FS, path string, v version) *Huge {
	return &Huge{fsys: fsys, path: path, size: v.stamp.Size, source: v.withWitnesses()}
}

// Size returns the length of the file when it was opened.
func (h *Huge) Size() int64 { return h.size }

// Close closes the file, after any reads in progress.
func (h *Huge) Close() error {
	h.sourceMu.Lock()
	defer h.sourceMu.Unlock()
	return h.source.file.Close()
}

// ReadAt implements io.ReaderAt. A read of 64 KiB or more passes the cache by,
// so that a scan does not evict what is on screen.
func (h *Huge) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < 0 {
		return 0, explain("read", h.path, fs.ErrInvalid)
	}
	want := p[:min(int64(len(p)), max(h.size-offset, 0))]
	if len(want) >= blockSize {
		n, err = h.readSource(want, offset)
	}
	for err == nil && n < len(want) {
		at := offset + int64(n)
		var data []byte
		data, err = h.block(at - at%blockSize)
		if err == nil {
			n += copy(want[n:], data[at%blockSize:])
		}
	}
	if err == nil && n < len(p) {
		return n, io.EOF
	}
	return n, explain("read", h.path, err)
}

func (h *Huge) readSource(p []byte, offset int64) (int, error) {
	h.sourceMu.RLock()
	defer h.sourceMu.RUnlock()
	return h.source.ReadAt(p, offset)
}

func (h *Huge) block(offset int64) ([]byte, error) {
	if data := h.cached(offset, nil); data != nil {
		return data, nil
	}
	data := make([]byte, min(blockSize, h.size-offset))
	if _, err := h.readSource(data, offset); err != nil {
		return nil, err
	}
	return h.cached(offset, data), nil
}

// cached moves the block at offset to the front and returns it. If there is
// none, it adds fresh, unless that is nil.
func (h *Huge) cached(offset int64, fresh []byte) []byte {
	h.cacheMu.Lock()
	defer h.cacheMu.Unlock()
	at := 0
	for at < len(h.blocks) && h.blocks[at].offset != offset {
		at++
	}
	if at == len(h.blocks) {
		if fresh == nil {
			return nil
		}
		at = min(at, cacheBlocks-1)
		h.blocks = append(h.blocks[:at], block{offset, fresh})
	}
	found := h.blocks[at]
	copy(h.blocks[1:], h.blocks[:at])
	h.blocks[0] = found
	return found.data
}

// CopyTo clones or copies the file to path, durably, and from then on reads
// the copy. It fails with ErrChanged, and leaves no copy, if the file changed
// before it was done. Reads go on meanwhile.
func (h *Huge) CopyTo(path string) error {
	h.sourceMu.RLock()
	source := h.source
	h.sourceMu.RUnlock()
	copied, err := copyVersion(h.fsys, source, path)
	if err != nil {
		return explain("keep a copy of", h.path, err)
	}
	h.sourceMu.Lock()
	defer h.sourceMu.Unlock()
	if err := source.file.Close(); err != nil { // it was closed meanwhile
		_ = copied.file.Close()
		return explain("keep a copy of", h.path, err)
	}
	h.source = copied
	return nil
}

func copyVersion(fsys FS, source version, path string) (version, error) {
	if err := fsys.MkdirAll(filepath.Dir(path)); err != nil {
		return version{}, err
	}
	d, err := newDraft(fsys, path, func(name string) (File, error) {
		if fsys.Clone(source.file, name) == nil {
			return fsys.Open(name, true)
		}
		return fsys.Create(name, 0o600)
	})
	if err != nil {
		return version{}, err
	}
	defer d.discard()
	cloned, err := d.file.Stamp()
	if err == nil && cloned.Size > source.stamp.Size { // the file has grown
		err = d.file.Truncate(source.stamp.Size)
	} else if err == nil {
		err = copyRange(d.file, source, cloned.Size, source.stamp.Size)
	}
	if err == nil {
		err = source.unchanged()
	}
	if err == nil {
		err = d.finish()
	}
	if err == nil {
		err = d.rename(path)
	}
	if err == nil {
		err = fsys.SyncDir(filepath.Dir(path))
	}
	if err != nil {
		return version{}, err
	}
	return openVersion(fsys, path)
}
