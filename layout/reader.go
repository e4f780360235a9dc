package layout

import (
	"slices"
	"unicode/utf8"

	"quire/piece"
)

const (
	readAhead  = 512  // bytes read on each side of a request
	retryBlock = 256  // a failed read is retried in aligned blocks of this size
	unreadable = 0xFF // stands for a byte that could not be read; never valid UTF-8
)

// A reader is a sliding window on a text, which hides piece edges and failed reads.
type reader struct {
	text   piece.Text
	size   int
	base   int // offset of buf[0]
	buf    []byte
	failed bool   // some read since the last reset failed
	forced [4]int // recent grid offsets found to be cuts, plus one; finding one is slow
}

func newReader(t piece.Text) *reader { return &reader{text: t, size: t.Len()} }

func (r *reader) reset(t piece.Text) { *r = reader{text: t, size: t.Len(), buf: r.buf[:0]} }

func (r *reader) clamp(pos int) int { return max(0, min(pos, r.size)) }

// bytes returns the part of [from, to) that lies in the text. It is valid until the next read.
func (r *reader) bytes(from, to int) []byte {
	from, to = r.clamp(from), r.clamp(to)
	if from >= to {
		return nil
	}
	if from < r.base || to > r.base+len(r.buf) {
		r.load(r.clamp(from-readAhead)/retryBlock*retryBlock, r.clamp(to+readAhead))
	}
	return r.buf[from-r.base : to-r.base]
}

func (r *reader) load(from, to int) {
	r.base, r.buf = from, slices.Grow(r.buf[:0], to-from)[:to-from]
	if n, _ := r.text.ReadAt(r.buf, int64(from)); n == len(r.buf) {
		return
	}
	// Aligned blocks lose the same bytes wherever the window lies, so lines still tile.
	r.failed = true
	for block := range slices.Chunk(r.buf, retryBlock) {
		n, _ := r.text.ReadAt(block, int64(from))
		for i := n; i < len(block); i++ {
			block[i] = unreadable
		}
		from += len(block)
	}
}

// runeStart returns the start of the rune, or the invalid byte, that holds pos.
func (r *reader) runeStart(pos int) int {
	if pos >= r.size {
		return r.size
	}
	from := max(0, pos-utf8.UTFMax+1)
	b := r.bytes(from, pos+utf8.UTFMax)
	for p := pos; p >= from; p-- {
		if utf8.RuneStart(b[p-from]) {
			if _, n := utf8.DecodeRune(b[p-from:]); p+n > pos {
				return p
			}
			break
		}
	}
	return pos
}
