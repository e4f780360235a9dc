package piece

import (
	"bytes"
	"sort"
)

// Lines are counted from 0, and only "\n" ends one. The methods of this file
// report false where the answer rests on a source that is not yet counted, or
// that cannot be read.

// Lines returns the number of newlines, which is the number of the last line.
func (t Text) Lines() (int, bool) {
	lines := t.edge().lines
	return int(lines), lines < uncounted
}

// LineAt returns the number of the line that holds pos.
func (t Text) LineAt(pos int) (int, bool) {
	if pos <= 0 {
		return 0, true
	}
	if pos >= t.Len() {
		return t.Lines()
	}
	e, line := &t.top.root, int64(0)
	for e.child != nil {
		i, at := e.child.find(pos)
		for j := range i {
			line += e.child.entries[j].lines
		}
		e, pos = &e.child.entries[i], at
	}
	line += e.source.lines(e.off, pos)
	return int(line), line < uncounted
}

// LineStart returns the offset at which a line starts. It also reports false
// if there is no such line.
func (t Text) LineStart(line int) (int, bool) {
	if line <= 0 || int64(line) > t.edge().lines {
		return 0, line == 0
	}
	e, pos := &t.top.root, 0
	for e.child != nil {
		entries, i := e.child.entries, 0
		for ; int64(line) > entries[i].lines; i++ {
			line, pos = line-int(entries[i].lines), pos+entries[i].size
		}
		e = &entries[i]
	}
	if e.lines >= uncounted {
		return 0, false
	}
	at, ok := e.source.afterNewline(e.off, e.size, line)
	return pos + at - e.off, ok
}

// afterNewline returns the offset that follows the nth newline of a range.
func (s *Source) afterNewline(off, size, nth int) (int, bool) {
	if index := s.index.Load(); index != nil && size > s.block {
		before, ok := s.linesBefore(*index, off)
		block := sort.SearchInts(*index, before+nth) - 1
		if !ok || block < 0 || block*s.block >= s.size {
			return 0, false
		}
		off, nth = block*s.block, before+nth-(*index)[block]
		size = min(s.block, s.size-off)
	}
	data, err := s.view(off, size, nil)
	for ; err == nil && nth > 0; nth-- {
		i := bytes.IndexByte(data, '\n')
		if i < 0 {
			return 0, false
		}
		data, off = data[i+1:], off+i+1
	}
	return off, err == nil
}
