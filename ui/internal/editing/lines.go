package editing

import (
	"bytes"
	"slices"
)

// Lines here are those of the file, not of the screen. They are found by
// reading, so that they need no index.

// longestRead stays under the size that a recording takes for background work.
const longestRead = 256 << 10

func (s State) breakByte() byte {
	if s.LineEnd == "\r" {
		return '\r'
	}
	return '\n'
}

// readInto reuses b, so that searching a long line leaves no copy of it to collect.
func (s State) readInto(b *[]byte, from, to int) error {
	*b = slices.Grow((*b)[:0], to-from)[:to-from]
	_, err := s.Text.ReadAt(*b, int64(from))
	return err
}

// LineStart returns the start of the line that holds pos.
func (s State) LineStart(pos int) int {
	var b []byte
	for size := 256; pos > 0; size = min(4*size, longestRead) {
		from := max(0, pos-size)
		err := s.readInto(&b, from, pos)
		if err != nil {
			return pos
		}
		if i := bytes.LastIndexByte(b, s.breakByte()); i >= 0 {
			return from + i + 1
		}
		pos = from
	}
	return 0
}

// LineStop returns where the line that holds pos ends, and where the next starts.
func (s State) LineStop(pos int) (end, next int) {
	var b []byte
	for size := 256; pos < s.Text.Len(); size = min(4*size, longestRead) {
		if s.readInto(&b, pos, min(pos+size, s.Text.Len())) != nil {
			break
		}
		if i := bytes.IndexByte(b, s.breakByte()); i >= 0 {
			end = pos + i
			if before, _ := s.Text.Bytes(end-1, end+1); string(before) == "\r\n" {
				return end - 1, end + 1
			}
			return end, end + 1
		}
		pos += len(b)
	}
	return pos, pos
}

// Indent returns the blanks that start at pos.
func (s State) Indent(pos int) string {
	b, _ := s.Text.Bytes(pos, min(pos+256, s.Text.Len())) // as much as can be read
	return string(b[:len(b)-len(bytes.TrimLeft(b, " \t"))])
}
