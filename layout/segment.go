package layout

import (
	"bytes"
	"math"
	"unicode/utf8"
)

// A segment is a stretch that wraps on its own: a paragraph, or the part of a
// long one between restart points.
type segment struct {
	start, body, end int  // [body, end) is the line end, if any
	first, last      bool // it starts, it ends a paragraph
	shape            shape
}

const (
	// paragraphReach is how far from a position a paragraph's edges can affect its segment.
	paragraphReach = longParagraph + maxLandmarkGap + 2*grid
	// far stands in for the distance to an edge that is out of sight.
	far = math.MaxInt / 4
)

func (s *segment) holds(pos int) bool {
	return s.start <= pos && (pos < s.end || pos == s.body && s.last)
}

// segmentAt returns the segment that holds pos, without its shape.
func (r *reader) segmentAt(pos int, breakAtCR bool) segment {
	if pos > 0 && string(r.bytes(pos-1, pos+1)) == "\r\n" {
		pos--
	}
	s := segment{start: r.paragraphStart(pos, breakAtCR), first: true, last: true}
	s.body, s.end = r.paragraphEnd(pos, breakAtCR)
	if s.body-s.start < grid-utf8.UTFMax {
		return s
	}
	if s.body-s.start > longParagraph {
		r.narrowToRestarts(&s, pos)
	}
	// Lines end at forced grapheme boundaries, so a line's cells never depend on its offset.
	for g := (s.start/grid + 1) * grid; g-grid < s.body; g += grid {
		if cut, ok := r.forcedBoundary(g); ok {
			s.narrow(cut, pos)
		}
	}
	return s
}

// narrow cuts the segment at an offset, if that is inside it, and keeps the side that holds pos.
func (s *segment) narrow(at, pos int) {
	switch {
	case at <= s.start || at >= s.body:
	case at <= pos:
		s.start, s.first = at, false
	default:
		s.body, s.end, s.last = at, at, false
	}
}

func (r *reader) paragraphStart(pos int, breakAtCR bool) int {
	for to, step := pos, 128; to > 0; to, step = to-step, min(2*step, grid) {
		if pos-to >= paragraphReach {
			return -far
		}
		from := max(0, to-step)
		b := r.bytes(from, to)
		if indexBreak(b, breakAtCR) < 0 { // searching forwards is many times quicker
			continue
		}
		i := bytes.LastIndexByte(b, '\n')
		if breakAtCR {
			i += 1 + bytes.LastIndexByte(b[i+1:], '\r')
		}
		return from + i + 1
	}
	return 0
}

// paragraphEnd returns the range of the first line end at or after pos.
func (r *reader) paragraphEnd(pos int, breakAtCR bool) (body, end int) {
	for from, step := pos, 128; from < r.size; from, step = from+step, min(2*step, grid) {
		if from-pos >= paragraphReach {
			return r.size + far, r.size + far
		}
		i := indexBreak(r.bytes(from, from+step), breakAtCR)
		if i < 0 {
			continue
		}
		i += from
		switch {
		case string(r.bytes(i-1, i+1)) == "\r\n":
			return i - 1, i + 1
		case string(r.bytes(i, i+2)) == "\r\n":
			return i, i + 2
		}
		return i, i + 1
	}
	return r.size, r.size
}

func indexBreak(b []byte, breakAtCR bool) int {
	lf := bytes.IndexByte(b, '\n')
	if breakAtCR {
		if cr := bytes.IndexByte(b, '\r'); cr >= 0 && (lf < 0 || cr < lf) {
			return cr
		}
	}
	return lf
}
