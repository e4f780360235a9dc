package format

import "quire/piece"

// A wordCount follows a text's edits, and counts again only what they touched.
type wordCount struct {
	counted    piece.Text
	words      int
	length     int // of the text now
	head, tail int // how much of counted is still the same at each end
}

func (w *wordCount) follow(e piece.Edit) {
	if !e.IsFormat() {
		w.head, w.tail = min(w.head, e.From), max(0, min(w.tail, w.length-e.To))
		w.length += e.Len() - (e.To - e.From)
	}
}

func (w *wordCount) of(text piece.Text) int {
	w.tail = min(w.tail, text.Len()-w.head, w.counted.Len()-w.head)
	w.words += wordStarts(text, w.head, text.Len()-w.tail+1) - wordStarts(w.counted, w.head, w.counted.Len()-w.tail+1)
	w.counted, w.length, w.head, w.tail = text, text.Len(), text.Len(), text.Len()
	return w.words
}

// wordStarts counts the words that start in [from, to). Chinese and Japanese
// have no blanks, so there each character counts.
func wordStarts(text piece.Text, from, to int) (n int) {
	b, _ := text.Bytes(max(from-1, 0), min(to, text.Len())) // an empty range has none
	before := byte(' ')
	if from > 0 && len(b) > 0 {
		before, b = b[0], b[1:]
	}
	for _, c := range b {
		if c > ' ' && before <= ' ' || 0xE3 <= c && c <= 0xE9 {
			n++
		}
		before = c
	}
	return n
}
