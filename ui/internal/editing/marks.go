package editing

import (
	"unicode"
	"unicode/utf8"

	"quire/layout"
	"quire/piece"
)

// lastTyped returns the start of what the last key before pos would have typed. That
// is a grapheme, except in scripts where each vowel or tone mark has a key of its own.
func lastTyped(text piece.Text, pos int) int {
	start := layout.PrevGrapheme(text, pos)
	cluster, _ := text.Bytes(start, pos) // what cannot be read goes whole
	first, _ := utf8.DecodeRune(cluster)
	last, size := utf8.DecodeLastRune(cluster)
	if typedByMark(first) || typedByMark(last) {
		return pos - size
	}
	return start
}

func typedByMark(r rune) bool {
	return unicode.In(r,
		unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan, unicode.Tai_Tham, unicode.Tai_Viet,
		unicode.Devanagari, unicode.Bengali, unicode.Gurmukhi, unicode.Gujarati, unicode.Oriya, unicode.Tamil,
		unicode.Telugu, unicode.Kannada, unicode.Malayalam, unicode.Sinhala, unicode.Javanese, unicode.Balinese,
		unicode.Arabic, unicode.Hebrew, unicode.Syriac, unicode.Thaana, unicode.Nko)
}
