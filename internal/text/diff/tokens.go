package diff

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// span is a range of bytes or of tokens.
type span struct{ from, to int }

func (s span) len() int { return s.to - s.from }

// tokens are parts of a text, in order. Equal parts have equal ids.
type tokens struct {
	ids   []int32
	spans []span
}

func tokenize(text string, length func(string) int, ids map[string]int32) tokens {
	var t tokens
	for at := 0; at < len(text); {
		end := at + length(text[at:])
		id, known := ids[text[at:end]]
		if !known {
			id = int32(len(ids))
			ids[text[at:end]] = id
		}
		if n := len(t.ids); n == cap(t.ids) { // append grows large slices too slowly
			t.ids, t.spans = slices.Grow(t.ids, n+16), slices.Grow(t.spans, n+16)
		}
		t.ids, t.spans, at = append(t.ids, id), append(t.spans, span{at, end}), end
	}
	return t
}

func (t *tokens) present(distinct int) []bool {
	present := make([]bool, distinct)
	for _, id := range t.ids {
		present[id] = true
	}
	return present
}

// keep drops the tokens that the other text lacks. They can match nothing, and
// are most of the usual difference.
func (t *tokens) keep(wanted []bool) {
	n := 0
	for i, id := range t.ids {
		if wanted[id] {
			t.ids[n], t.spans[n] = id, t.spans[i]
			n++
		}
	}
	t.ids, t.spans = t.ids[:n], t.spans[:n]
}

// lineLength measures the first line with its end, which also ends a grapheme.
func lineLength(text string) int {
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && (i+1 == len(text) || text[i+1] != '\n') {
			return i + 1
		}
	}
	return len(text)
}

func countLines(text string) (n int) {
	for ; text != ""; n++ {
		text = text[lineLength(text):]
	}
	return n
}

func wordByte(c byte) bool {
	return c == '_' || c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z'
}

// alwaysBoundary says that a word ends between two bytes, whatever is around them.
func alwaysBoundary(left, right byte) bool {
	return left < utf8.RuneSelf && right < utf8.RuneSelf && left != '\r' && (!wordByte(left) || !wordByte(right))
}

// wordLength measures the first word, or else the first grapheme.
func wordLength(text string) int {
	n, word := grapheme(text)
	for word && n < len(text) {
		var size int
		size, word = grapheme(text[n:])
		if word {
			n += size
		}
	}
	return n
}

// grapheme measures the first grapheme, and says whether it joins others in a
// word. In scripts written without spaces, each stands alone.
func grapheme(text string) (size int, word bool) {
	if c := text[0]; c < utf8.RuneSelf && c != '\r' && (len(text) == 1 || text[1] < utf8.RuneSelf) {
		return 1, wordByte(c)
	}
	cluster, _, _, _ := uniseg.FirstGraphemeClusterInString(text, -1)
	r, _ := utf8.DecodeRuneInString(cluster)
	word = r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r)
	return len(cluster), word && !unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai)
}
