package journal

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"hash/fnv"
	"os"
	"sort"

	"quire/internal/document/record"
)

// bbolt writes the journal, but it is read here. bbolt reads only under a lock
// that a stopped writer keeps, and it maps the file, so that a long record is in
// memory twice. These are the sizes and page types of its file format, version 2.
const (
	pageSize     = 4096
	pageHeader   = 16
	elementSize  = 16
	bucketHeader = 16

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
)

// pages is a bbolt file as of one commit. Nothing in the file is trusted.
type pages struct {
	file *os.File
	info os.FileInfo
	err  error // a failed read, which says nothing of damage

	root, freelist, count uint64
	cache                 map[uint64][]byte // whole pages, by id
}

const maxCachedPages = 512

// An extent is a range of the file's bytes.
type extent struct{ at, size uint64 }

// A node is a branch or a leaf of a tree. A search decodes only the few elements that it needs.
type node struct {
	branch bool
	at     uint64 // of the table
	table  []byte
}

func (n node) count() int { return len(n.table) / elementSize }

func (n node) element(i int) element {
	b, at := n.table[i*elementSize:], n.at+uint64(i)*elementSize
	if n.branch {
		return element{key: extent{at + u32(b), u32(b[4:])}, child: u64(b[8:])}
	}
	key := extent{at + u32(b[4:]), u32(b[8:])}
	return element{key: key, value: extent{key.at + key.size, u32(b[12:])}}
}

// An element has a child page if it is in a branch, and a value if it is in a leaf.
type element struct {
	key, value extent
	child      uint64
}

func u16(b []byte) uint64 { return uint64(binary.NativeEndian.Uint16(b)) }
func u32(b []byte) uint64 { return uint64(binary.NativeEndian.Uint32(b)) }
func u64(b []byte) uint64 { return binary.NativeEndian.Uint64(b) }

// openPages opens a file at its last commit.
func openPages(path string) (*pages, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	p := &pages{file: file}
	if err := p.refresh(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return p, nil
}

// refresh moves on to the last commit. Both meta pages must be sound, since
// bbolt would drop the commit of a garbled one in silence.
func (p *pages) refresh() (err error) {
	p.cache = map[uint64][]byte{}
	p.info, err = p.file.Stat()
	if err != nil {
		return err
	}
	var newest []byte
	for page := range uint64(2) {
		meta := p.read(extent{page*pageSize + pageHeader, 64})
		sum := fnv.New64a()
		_, _ = sum.Write(meta[:56])
		if sum.Sum64() != u64(meta[56:]) {
			return p.verdict(false)
		}
		if newest == nil || u64(meta[48:]) > u64(newest[48:]) {
			newest = meta
		}
	}
	p.root, p.freelist, p.count = u64(newest[16:]), u64(newest[32:]), u64(newest[40:])
	return p.verdict(p.count <= uint64(p.info.Size())/pageSize)
}

// verdict returns the error for what a check found.
func (p *pages) verdict(sound bool) error {
	if sound {
		return p.err
	}
	return cmp.Or(p.err, errDamaged)
}

// read is peek, but the caller owns the bytes.
func (p *pages) read(e extent) []byte {
	if e.at%pageSize+e.size > pageSize {
		return p.load(e)
	}
	return bytes.Clone(p.peek(e))
}

// peek returns bytes that are only to be read. Those within one page cost no call
// to the system the second time.
func (p *pages) peek(e extent) []byte {
	id, offset := e.at/pageSize, e.at%pageSize
	if offset+e.size > pageSize {
		return p.load(e)
	}
	if p.cache[id] == nil {
		if len(p.cache) == maxCachedPages {
			clear(p.cache)
		}
		p.cache[id] = p.load(extent{id * pageSize, pageSize})
	}
	return p.cache[id][offset:][:e.size]
}

// load gives zeros, which pass no check, for what it cannot read.
func (p *pages) load(e extent) []byte {
	b := make([]byte, e.size)
	if p.err == nil && e.at+e.size <= uint64(p.info.Size()) {
		_, p.err = p.file.ReadAt(b, int64(e.at))
	}
	return b
}

// page returns where a page lies with its overflow, or else an empty extent.
func (p *pages) page(id uint64) extent {
	if id < 2 || id >= p.count {
		return extent{}
	}
	header := p.peek(extent{id * pageSize, pageHeader})
	length := 1 + u32(header[12:])
	if u64(header) != id || id+length > p.count {
		return extent{}
	}
	return extent{id * pageSize, length * pageSize}
}

func (p *pages) node(e extent) (n node, sound bool) {
	header := p.peek(extent{e.at, pageHeader})
	kind, count := u16(header[8:]), u16(header[10:])
	if kind != leafPage && (kind != branchPage || count == 0) || pageHeader+count*elementSize > e.size {
		return n, false
	}
	n = node{kind == branchPage, e.at + pageHeader, p.peek(extent{e.at + pageHeader, count * elementSize})}
	for i := range n.count() {
		if el := n.element(i); el.key.at+el.key.size+el.value.size > e.at+e.size {
			return n, false
		}
	}
	return n, true
}

// bucket returns where the top node of a bucket lies. A small one is inline.
func (p *pages) bucket(value extent) (top extent, inline bool) {
	if value.size < bucketHeader {
		return extent{}, true
	}
	if root := u64(p.read(extent{value.at, bucketHeader})); root != 0 {
		return p.page(root), false
	}
	return extent{value.at + bucketHeader, value.size - bucketHeader}, true
}

// A cursor visits the leaves' elements in order, from a key on.
type cursor struct {
	*pages
	from  []byte
	visit func(key []byte, value extent) (more bool)
	ended bool
	nodes uint64 // met so far; more than there are pages means a loop
}

func (c *cursor) walk(e extent) (sound bool) {
	n, sound := c.node(e)
	c.nodes++
	if !sound || c.nodes > c.count {
		return false
	}
	i := sort.Search(n.count(), func(i int) bool { return bytes.Compare(c.peek(n.element(i).key), c.from) >= 0 })
	if n.branch { // a child's key is its least, so the one before may reach as far
		i = max(0, i-1)
	}
	for ; i < n.count() && !c.ended; i++ {
		if el := n.element(i); !n.branch {
			c.ended = !c.visit(c.peek(el.key), el.value)
		} else if !c.walk(c.page(el.child)) {
			return false
		}
	}
	return true
}

// scan visits a bucket's elements from a key on, and reports whether there is such a bucket.
func (p *pages) scan(bucket, from []byte, visit func(key []byte, value extent) (more bool)) (found bool, err error) {
	var top extent
	buckets := cursor{pages: p, from: bucket, visit: func(name []byte, value extent) bool {
		found = bytes.Equal(name, bucket)
		top, _ = p.bucket(value)
		return false
	}}
	sound := buckets.walk(p.page(p.root))
	if sound && found {
		sound = (&cursor{pages: p, from: from, visit: visit}).walk(top)
	}
	return found, p.verdict(sound)
}

// entries returns those of a kind with Seq > after, each cut to at most limit bytes.
func (p *pages) entries(kind record.Kind, after uint64, limit int) ([]Entry, error) {
	var entries []Entry
	sound := true
	found, err := p.scan(bucketName(kind), key(after+1), func(key []byte, value extent) bool {
		sound = len(key) == 8
		if sound {
			value.size = min(value.size, uint64(limit))
			entries = append(entries, Entry{Kind: kind, Seq: binary.BigEndian.Uint64(key), Value: p.read(value)})
		}
		return sound
	})
	if err != nil {
		return nil, err
	}
	// Any other kind is read only if the ledger lists it.
	return entries, p.verdict(sound && (found || kind == earlierKind) && (kind != ledgerKind || len(entries) > 0))
}
