package layout

import (
	"unicode"
	"unicode/utf8"

	"quire/piece"
)

// maxWord is the length in bytes after which a move gives up looking for a word's edge.
const maxWord = 4096

// A class sorts graphemes by their first rune. A word is a run of one class.
type class uint8

const (
	lineEnd class = iota // also the edges of the text
	blank
	letter
	symbol
)

// NextWord returns the end of the next run of letters, digits and
// underscores, or of punctuation. It crosses a line end only if it starts at one.
func NextWord(t piece.Text, pos int) int {
	r := newReader(t)
	pos, next := r.graphemeAt(pos)
	if r.classAt(pos) == lineEnd {
		pos = next
	}
	pos = r.runEnd(pos, blank)
	return r.runEnd(pos, r.classAt(pos))
}

// PrevWord is the reverse of [NextWord]: it returns the start of the run before pos.
func PrevWord(t piece.Text, pos int) int {
	r := newReader(t)
	pos, _ = r.graphemeAt(pos)
	if prev, c := r.classBefore(pos); c == lineEnd {
		pos = prev
	}
	pos = r.runStart(pos, blank)
	_, c := r.classBefore(pos)
	return r.runStart(pos, c)
}

// WordAt returns the word that holds pos or ends there, or else the run of
// blanks or punctuation at pos. In an empty line the range is empty.
func WordAt(t piece.Text, pos int) (from, to int) {
	r := newReader(t)
	pos, _ = r.graphemeAt(pos)
	c := r.classAt(pos)
	if _, before := r.classBefore(pos); before == letter || c == lineEnd {
		c = before
	}
	return r.runStart(pos, c), r.runEnd(pos, c)
}

func (r *reader) classAt(pos int) class {
	switch c, n := utf8.DecodeRune(r.bytes(pos, pos+utf8.UTFMax)); {
	case n == 0 || c == '\n' || c == '\r':
		return lineEnd
	case unicode.IsSpace(c):
		return blank
	case c == '_' || unicode.IsLetter(c) || unicode.IsNumber(c) || unicode.IsMark(c):
		return letter
	}
	return symbol
}

// classBefore steps back to an anchor, so a row of flags is passed in one step.
func (r *reader) classBefore(pos int) (int, class) {
	if pos == 0 {
		return 0, lineEnd
	}
	pos = r.anchor(pos - 1)
	return pos, r.classAt(pos)
}

func (r *reader) runEnd(pos int, c class) int {
	for limit := pos + maxWord; c != lineEnd && pos < limit && r.classAt(pos) == c; {
		pos = r.graphemeEnd(pos)
	}
	return pos
}

func (r *reader) runStart(pos int, c class) int {
	for limit := pos - maxWord; c != lineEnd && pos > limit; {
		prev, before := r.classBefore(pos)
		if before != c {
			break
		}
		pos = prev
	}
	return pos
}
