package journal

import (
	"encoding/binary"
	"hash/fnv"
	"io"
	"os"
)

// bbolt trusts its file. A garbled page can make it loop or allocate without
// end, which no recover catches, and a garbled meta page makes it drop the last
// commit in silence. So the structure is checked here before bbolt sees it.
// These are the sizes and page types of bbolt's file format, version 2.
const (
	pageSize     = 4096
	pageHeader   = 16
	elementSize  = 16
	bucketHeader = 16

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
)

// vet checks a bbolt file's meta pages and length and, if deep, all its pages.
func vet(path string, deep bool) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	v := vetter{file: f, size: uint64(info.Size())}
	sound := v.check(deep)
	if v.err == nil && !sound {
		return errDamaged
	}
	return v.err
}

type vetter struct {
	file io.ReaderAt
	size uint64
	err  error  // a failed read, which says nothing of damage
	used []bool // by page
}

func u16(b []byte) uint64 { return uint64(binary.NativeEndian.Uint16(b)) }
func u32(b []byte) uint64 { return uint64(binary.NativeEndian.Uint32(b)) }
func u64(b []byte) uint64 { return binary.NativeEndian.Uint64(b) }

// read gives zeros, which pass no check, for what it cannot read.
func (v *vetter) read(at, n uint64) []byte {
	b := make([]byte, n)
	if v.err == nil && at+n <= v.size {
		_, v.err = v.file.ReadAt(b, int64(at))
	}
	return b
}

func (v *vetter) check(deep bool) bool {
	var newest []byte
	for page := range uint64(2) {
		meta := v.read(page*pageSize+pageHeader, 64)
		sum := fnv.New64a()
		_, _ = sum.Write(meta[:56])
		if sum.Sum64() != u64(meta[56:]) {
			return false
		}
		if newest == nil || u64(meta[48:]) > u64(newest[48:]) {
			newest = meta
		}
	}
	root, freelist, pages := u64(newest[16:]), u64(newest[32:]), u64(newest[40:])
	if pages > v.size/pageSize {
		return false
	}
	v.used = make([]bool, pages)
	return !deep || v.tree(root, true) && v.freelist(freelist)
}

// claim marks n pages from id as used, unless one is taken or out of range.
func (v *vetter) claim(id, n uint64) bool {
	if pages := uint64(len(v.used)); id < 2 || id >= pages || id+n > pages {
		return false
	}
	for ; n > 0; id, n = id+1, n-1 {
		if v.used[id] {
			return false
		}
		v.used[id] = true
	}
	return true
}

// page claims a page with its overflow, and returns their size, or 0.
func (v *vetter) page(id uint64) uint64 {
	if !v.claim(id, 1) {
		return 0
	}
	header := v.read(id*pageSize, pageHeader)
	overflow := u32(header[12:])
	if u64(header) != id || overflow > 0 && !v.claim(id+1, overflow) {
		return 0
	}
	return (1 + overflow) * pageSize
}

// tree checks the pages under id. The values of the top tree are buckets.
func (v *vetter) tree(id uint64, top bool) bool {
	size := v.page(id)
	return size > 0 && v.node(id*pageSize, size, top)
}

func (v *vetter) node(at, size uint64, top bool) bool {
	header := v.read(at, pageHeader)
	kind, count := u16(header[8:]), u16(header[10:])
	if kind != leafPage && (kind != branchPage || count == 0) || pageHeader+count*elementSize > size {
		return false
	}
	elements := v.read(at+pageHeader, count*elementSize)
	for i := range count {
		e, offset := elements[i*elementSize:], pageHeader+i*elementSize
		if kind == branchPage {
			if offset+u32(e)+u32(e[4:]) > size || !v.tree(u64(e[8:]), top) {
				return false
			}
			continue
		}
		value, length := offset+u32(e[4:])+u32(e[8:]), u32(e[12:])
		if value+length > size || top && !v.bucket(at+value, length) {
			return false
		}
	}
	return true
}

func (v *vetter) bucket(at, size uint64) bool {
	if size < bucketHeader {
		return false
	}
	if root := u64(v.read(at, bucketHeader)); root != 0 {
		return v.tree(root, false)
	}
	return v.node(at+bucketHeader, size-bucketHeader, false) // a small bucket is inline
}

// freelist checks that no page in use would be handed out again.
func (v *vetter) freelist(id uint64) bool {
	size := v.page(id)
	if size == 0 {
		return false
	}
	page := v.read(id*pageSize, size)
	count, ids := u16(page[10:]), page[pageHeader:]
	if count == 0xffff {
		count, ids = u64(ids), ids[8:]
	}
	if u16(page[8:]) != freelistPage || count > uint64(len(ids)/8) {
		return false
	}
	for i := range count {
		if !v.claim(u64(ids[i*8:]), 1) {
			return false
		}
	}
	return true
}
