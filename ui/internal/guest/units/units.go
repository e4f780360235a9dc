// Package units converts between a text's bytes and what a browser holds: UTF-16 code units. It is the one place that does.
//
// An invalid byte is one U+FFFD there, and CRLF is one newline, so the page never sees, or spoils, either. A Mirror's state
// is the text, and the lengths in both measures of the chunks that it is cut into. No chunk ends inside a character or a CRLF.
package units

import (
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"quire/piece"
)

const chunkSize = 1024

// A Change replaces the units [From, To) of the page's text.
type Change struct {
	From   int    `json:"from"`
	To     int    `json:"to"`
	Insert string `json:"insert"`
}

type chunk struct{ bytes, units int }

// A Mirror is a text as a page has it.
type Mirror struct {
	table  *piece.Table
	text   piece.Text
	chunks []chunk
	last   place // that Unit was asked for, since the next is mostly just after it
}

// A place is a position in both measures, and the rest of its chunk.
type place struct {
	pos, unit int
	rest      []byte
}

// New returns that of a text in memory.
func New(text piece.Text) *Mirror {
	return &Mirror{table: piece.NewTable(text), text: text, chunks: cut(text, 0, text.Len())}
}

// Text returns the text.
func (m *Mirror) Text() piece.Text { return m.text }

// Decode returns a text as a page has it.
func Decode(text piece.Text) string {
	s := strings.ReplaceAll(text.String(), "\r\n", "\n")
	if !utf8.ValidString(s) {
		return string([]rune(s))
	}
	return s
}

// Apply makes an edit, and returns what the page must do for it, if anything.
func (m *Mirror) Apply(e piece.Edit) (c Change, changed bool) {
	old := m.text
	if m.table.Apply(e) != nil {
		return c, false
	}
	now, growth := m.table.Snapshot(), e.Len()-(e.To-e.From)
	if e.IsFormat() {
		m.text = now
		return c, false
	}
	from, to := e.From, e.To // an edit may join bytes into a character, or part them
	for isInside(old, from) || isInside(now, from) {
		from--
	}
	for isInside(old, to) || isInside(now, to+growth) {
		to++
	}
	c = Change{m.Unit(from), m.Unit(to), Decode(now.Slice(from, to+growth))}
	first, start, _ := m.find(from-utf8.UTFMax, false)
	last, end, _ := m.find(to+utf8.UTFMax, false)
	if last < len(m.chunks) {
		last, end = last+1, end+m.chunks[last].bytes
	}
	m.last = place{}
	m.text, m.chunks = now, slices.Replace(m.chunks, first, last, cut(now, start, end+growth)...)
	return c, true
}

// Unit returns the page's position for one in bytes. One inside a character is that character's.
func (m *Mirror) Unit(pos int) int {
	at := &m.last
	if pos < at.pos || pos >= at.pos+len(at.rest) {
		i, start, unit := m.find(pos, false)
		*at = place{start, unit, m.read(i, start)}
	}
	bytes, units := scan(at.rest, pos-at.pos, chunkSize*4)
	*at = place{at.pos + bytes, at.unit + units, at.rest[bytes:]}
	return at.unit
}

// Byte is the inverse of Unit.
func (m *Mirror) Byte(unit int) int {
	i, start, first := m.find(unit, true)
	bytes, _ := scan(m.read(i, start), chunkSize*4, unit-first)
	return start + bytes
}

// find returns the chunk that holds a position, in units or bytes, and where that starts in each.
func (m *Mirror) find(pos int, inUnits bool) (i, bytes, units int) {
	for ; i < len(m.chunks); i++ {
		c := m.chunks[i]
		if inUnits && pos < units+c.units || !inUnits && pos < bytes+c.bytes {
			break
		}
		bytes, units = bytes+c.bytes, units+c.units
	}
	return i, bytes, units
}

func (m *Mirror) read(i, start int) []byte {
	if i == len(m.chunks) {
		return nil
	}
	return read(m.text, start, start+m.chunks[i].bytes)
}

func read(text piece.Text, from, to int) []byte {
	b, _ := text.Bytes(max(0, from), min(to, text.Len())) // it is in memory
	return b
}

func cut(text piece.Text, from, to int) (chunks []chunk) {
	for b := read(text, from, to); len(b) > 0; {
		size := chunkSize
		if len(b) < 2*chunkSize { // so that no chunk dwindles
			size = len(b)
		}
		bytes, units := scan(b, size, size)
		chunks, b = append(chunks, chunk{bytes, units}), b[bytes:]
	}
	return chunks
}

// scan measures the whole characters at the start of b that fit two limits.
func scan(b []byte, mostBytes, mostUnits int) (bytes, units int) {
	for bytes < len(b) {
		size, count := 1, 1
		if b[bytes] == '\r' || b[bytes] >= utf8.RuneSelf {
			size, count = measure(b[bytes:])
		}
		if bytes+size > mostBytes || units+count > mostUnits {
			break
		}
		bytes, units = bytes+size, units+count
	}
	return bytes, units
}

func measure(b []byte) (bytes, units int) {
	if len(b) > 1 && b[0] == '\r' && b[1] == '\n' {
		return 2, 1
	}
	r, size := utf8.DecodeRune(b)
	return size, utf16.RuneLen(r)
}

// isInside reports whether a position is inside a character or a CRLF.
func isInside(text piece.Text, pos int) bool {
	from := max(0, pos-utf8.UTFMax+1)
	b := read(text, from, pos+utf8.UTFMax)
	for i := range min(pos-from, len(b)) {
		if size, _ := measure(b[i:]); from+i+size > pos {
			return true
		}
	}
	return false
}
