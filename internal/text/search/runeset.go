package search

import "unicode/utf8"

// A runeSet is characters beyond ASCII that are seldom met. It finds them by their
// first bytes, which passes over most scripts without decoding them.
type runeSet struct {
	first [256]uint8 // 1 if a member starts so
	bits  [0x30000 / 64]uint64
}

func (s *runeSet) add(r rune) {
	s.first[string(r)[0]] = 1
	s.bits[r/64] |= 1 << (r % 64)
}

// next returns the first member's offset from an offset on, or the length of data.
func (s *runeSet) next(data []byte, at int) int {
	for f := &s.first; at < len(data); {
		if b := data[at:]; len(b) >= 8 && f[b[0]]|f[b[1]]|f[b[2]]|f[b[3]]|f[b[4]]|f[b[5]]|f[b[6]]|f[b[7]] == 0 {
			at += 8
			continue
		}
		for at < len(data) && f[data[at]] == 0 {
			at++
		}
		r, size := utf8.DecodeRune(data[at:])
		if int(r/64) < len(s.bits) && s.bits[r/64]&(1<<(r%64)) != 0 {
			return at
		}
		at += size
	}
	return len(data)
}
