package layout

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"quire/piece"
)

const (
	maxGrapheme = 64   // bytes; the longest emoji has 35
	grid        = 4096 // spacing of the fixed offsets used where the content offers no boundary
	joiner      = '\u200D'
)

// NextGrapheme returns the first grapheme boundary after pos, or the end of the text.
func NextGrapheme(t piece.Text, pos int) int {
	_, to := newReader(t).graphemeAt(pos)
	return to
}

// PrevGrapheme returns the last grapheme boundary before pos, or 0.
func PrevGrapheme(t piece.Text, pos int) int {
	return Snap(t, min(pos, t.Len())-1)
}

// Snap returns the grapheme boundary at or before pos.
func Snap(t piece.Text, pos int) int {
	var around [2]byte
	if n, _ := t.ReadAt(around[:], int64(pos-1)); n == 2 && around[0]|around[1] < 0x80 && around[0] != '\r' {
		return pos // between two ASCII characters, which spares reading a window
	}
	from, _ := newReader(t).graphemeAt(pos)
	return from
}

// graphemeAt returns the grapheme that holds pos, which is empty at the end of the text.
func (r *reader) graphemeAt(pos int) (from, to int) {
	pos = r.clamp(pos)
	if pos == r.size {
		return pos, pos
	}
	for to = r.anchor(pos); to <= pos; {
		from, to = to, r.graphemeEnd(to)
	}
	return from, to
}

// graphemeEnd returns the end of the grapheme that starts at pos.
func (r *reader) graphemeEnd(pos int) int {
	n, _ := firstGrapheme(r.bytes(pos, pos+maxGrapheme))
	if g := (pos/grid + 1) * grid; g < pos+n+utf8.UTFMax {
		if cut, ok := r.forcedBoundary(g); ok && cut > pos {
			return min(cut, pos+n)
		}
	}
	return pos + n
}

// anchor returns the nearest boundary at or before pos from which graphemes can be read forwards.
func (r *reader) anchor(pos int) int {
	g := (pos + utf8.UTFMax - 1) / grid * grid
	if g > pos && (g >= r.size || r.runeStart(g) > pos) {
		g -= grid
	}
	if p, ok := r.lastCertain(g, pos); ok {
		return p
	}
	if cut, ok := r.forcedBoundary(g); ok {
		return cut
	}
	p, _ := r.lastCertain(g-grid, g)
	return max(p, g-grid) // stays near even if a failing store now gives other bytes
}

// forcedBoundary reports whether a boundary is forced at the grid offset g, because
// none is certain in the span before it, and returns that boundary.
func (r *reader) forcedBoundary(g int) (int, bool) {
	if g >= r.size {
		return 0, false
	}
	known := &r.forced[g/grid%len(r.forced)]
	if *known != g+1 {
		if _, found := r.lastCertain(g-grid, g); found {
			return 0, false
		}
		*known = g + 1
	}
	return r.runeStart(g), true
}

// lastCertain returns the last offset in [from, pos] that is a boundary whatever precedes it.
func (r *reader) lastCertain(from, pos int) (int, bool) {
	p := r.runeStart(pos)
	after, n := utf8.DecodeRune(r.bytes(p, p+utf8.UTFMax))
	if invalid(after, n) {
		return p, true
	}
	for ; p >= from; p -= n {
		var before rune
		before, n = utf8.DecodeLastRune(r.bytes(p-utf8.UTFMax, p))
		if invalid(before, n) || alwaysBreaks(before, after) {
			return p, true
		}
		after = before
	}
	return 0, false
}

// invalid reports whether a decoded rune of n bytes is a bad byte or the edge of the text.
func invalid(c rune, n int) bool { return c == utf8.RuneError && n <= 1 }

// alwaysBreaks reports whether a and b are known to lie in different graphemes in any context.
func alwaysBreaks(a, b rune) bool {
	switch {
	case a < ' ' || b < ' ':
		return a != '\r' || b != '\n'
	case simpleWidth(a) > 0 && simpleWidth(b) > 0:
		return true
	case isFlagHalf(a) && isFlagHalf(b), b >= 0x300 && b < 0x370, unicode.Is(unicode.Mn, b):
		return false
	}
	pair := make([]byte, 0, 3*utf8.UTFMax)
	if a == joiner {
		pair = append(pair, "😀"...) // the context in which a joiner joins the most
	}
	pair = utf8.AppendRune(utf8.AppendRune(pair, a), b)
	_, rest, _, _ := uniseg.FirstGraphemeCluster(pair, -1)
	return len(rest) > 0
}

func isFlagHalf(c rune) bool { return c >= 0x1F1E6 && c <= 0x1F1FF }

// simpleWidth returns the width of the commonest runes that never join one
// another, and 0 for the rest. It spares them uniseg's table searches.
func simpleWidth(c rune) int {
	switch {
	case c >= ' ' && c <= '~':
		return 1
	case c >= 0xC0 && c < 0x300, c >= 0x391 && c <= 0x482: // Latin, Greek, Cyrillic
		return uniseg.EastAsianAmbiguousWidth & 1 // 0 if they may be wide
	case c >= 0x4E00 && c <= 0x9FFF, c >= 0x3041 && c <= 0x3096, c >= 0x30A1 && c <= 0x30FF: // Han, kana
		return 2
	}
	return 0
}

// firstGrapheme returns the length and width of the grapheme that starts b,
// which depend on at most one rune beyond it. What has no glyph has width 0.
func firstGrapheme(b []byte) (n, width int) {
	c, n := utf8.DecodeRune(b)
	if invalid(c, n) {
		return n, 0
	}
	width = simpleWidth(c)
	if width > 0 {
		if next, _ := utf8.DecodeRune(b[n:]); next < 0x300 || simpleWidth(next) > 0 {
			return n, width
		}
	}
	end := min(len(b), maxGrapheme)
	g, _, width, _ := uniseg.FirstGraphemeCluster(b[:end], -1)
	// uniseg reads a bad byte, or a rune cut short by the limit, as a letter, which may end a grapheme.
	if !utf8.Valid(g) {
		for n < len(g) {
			next, size := utf8.DecodeRune(g[n:])
			if invalid(next, size) {
				break
			}
			n += size
		}
		g, _, width, _ = uniseg.FirstGraphemeCluster(g[:n], -1)
	}
	if width > 0 { // uniseg takes the voicing marks of half-width katakana for accents, but each has a column
		width += bytes.Count(g, []byte("\uff9e")) + bytes.Count(g, []byte("\uff9f"))
	}
	return len(g), width
}
