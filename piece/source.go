package piece

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"sync/atomic"
	"unsafe"
)

const (
	memoryBlock = 4 << 10
	storeBlock  = 64 << 10

	// uncounted stands for the newlines of a piece whose source has no index
	// yet. It exceeds any real count, so every sum that holds it shows it.
	uncounted = 1 << 36
)

// A Source is what pieces point into.
type Source struct {
	data  []byte // the bytes, unless they are in a store
	store io.ReaderAt
	size  int
	block int
	index atomic.Pointer[Index]
}

// An Index holds the number of newlines before each block of a source, so that
// splitting a piece never reads more than a block. The size of a block is not
// promised: hand on what Scan gave, and do not store it.
type Index []int

// NewSource wraps the first size bytes of a store, such as a file too large to
// read whole, without reading them. They must never change. A read may fail.
func NewSource(store io.ReaderAt, size int) *Source {
	return &Source{store: store, size: size, block: storeBlock}
}

// Text returns the whole source as a text with no properties.
func (s *Source) Text() Text {
	if s.size == 0 {
		return Text{}
	}
	return textOf(&node{entries: []entry{s.piece(0, s.size, Props{})}}, Props{})
}

// Scan reads the whole source and counts its newlines. It is meant to run in
// the background; give the result to [Table.Count].
func (s *Source) Scan(ctx context.Context) (Index, error) {
	index, buf := make(Index, 1, s.size/s.block+2), make([]byte, 16*s.block)
	for off := 0; off < s.size; off += len(buf) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		data, err := s.view(off, min(len(buf), s.size-off), buf)
		if err != nil {
			return nil, err
		}
		index = index.extend(data, s.block)
	}
	return index, nil
}

func (x Index) extend(data []byte, block int) Index {
	for off := 0; off < len(data); off += block {
		x = append(x, x[len(x)-1]+countLines(data[off:min(off+block, len(data))]))
	}
	return x
}

// adopt makes a source of a string without copying it. Sources are only read.
func adopt(text string) *Source {
	s := &Source{data: unsafe.Slice(unsafe.StringData(text), len(text)), size: len(text), block: memoryBlock}
	index := Index{0}.extend(s.data, s.block)
	s.index.Store(&index)
	return s
}

func (s *Source) piece(off, size int, props Props) entry {
	return entry{size: size, lines: s.lines(off, size), off: off, source: s, props: props}
}

// view returns n bytes at off, in place if they are in memory, else in buf.
func (s *Source) view(off, n int, buf []byte) ([]byte, error) {
	if s.store == nil {
		return s.data[off : off+n], nil
	}
	if len(buf) < n {
		buf = make([]byte, n)
	}
	got, err := s.store.ReadAt(buf[:n], int64(off))
	if got == n {
		return buf[:n], nil
	}
	if err == nil || err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	return nil, fmt.Errorf("read at byte %d: %w", off, err)
}

// lines counts the newlines in a range, or returns uncounted.
func (s *Source) lines(off, n int) int64 {
	index := s.index.Load()
	if s.store == nil && (index == nil || n <= s.block) {
		return int64(countLines(s.data[off : off+n]))
	}
	if index == nil {
		return uncounted
	}
	before, ok := s.linesBefore(*index, off)
	through, ok2 := s.linesBefore(*index, off+n)
	if !ok || !ok2 {
		return uncounted
	}
	return int64(through - before)
}

func (s *Source) linesBefore(index Index, off int) (int, bool) {
	if off == s.size {
		return index[len(index)-1], true
	}
	rest := off % s.block
	if rest == 0 {
		return index[off/s.block], true
	}
	data, err := s.view(off-rest, rest, nil)
	return index[off/s.block] + countLines(data), err == nil
}

func countLines(b []byte) int {
	if len(b) > 8 {
		return bytes.Count(b, []byte{'\n'})
	}
	n := 0
	for _, c := range b { // for a keystroke, the call would cost more
		if c == '\n' {
			n++
		}
	}
	return n
}
