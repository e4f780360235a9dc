package wordcount

import (
	"unicode"
	"unicode/utf8"

	"quire/piece"
)

// A tally is what some text holds. Only a dictionary could find the words of Thai and the
// like, so their letters are counted instead.
type tally struct{ words, letters int }

func (t tally) plus(u tally) tally  { return tally{t.words + u.words, t.letters + u.letters} }
func (t tally) minus(u tally) tally { return tally{t.words - u.words, t.letters - u.letters} }

const (
	// longestJoin is how many signs may stand between two letters of one word, as in
	// "don't" or "https://a". The limit lets any part of a text be counted alone.
	longestJoin = 8
	// What is counted at a byte depends on so many bytes before it, and after it.
	lookBehind, lookAhead = (longestJoin + 2) * utf8.UTFMax, utf8.UTFMax
)

type class uint8

const (
	sign      class = iota // is no word alone, as a Markdown mark is none, and does not end one
	blank                  // ends a word
	letter                 // or a digit
	ideograph              // is a word, as word processors count Chinese and Japanese
	unspaced               // a letter of a script that shows no ends of words
)

func classOf(r rune) class {
	switch {
	case r < utf8.RuneSelf:
		return asciiClass(byte(r))
	case unicode.IsLetter(r) || unicode.IsNumber(r):
		return letterClass(r)
	case unicode.IsSpace(r) || r == '—' || r == '…' || r == '\u200b' || r == '፡' || r >= '、' && unicode.IsPunct(r):
		return blank
	}
	return sign
}

func asciiClass(c byte) class {
	switch {
	case c|0x20-'a' < 26 || c-'0' < 10:
		return letter
	case c <= ' ':
		return blank
	}
	return sign
}

func letterClass(r rune) class {
	switch {
	case r < 'ก': // the first letter of any of these scripts
		return letter
	case r == 'ー' || unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana):
		return ideograph
	case unicode.In(r, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan):
		return unspaced
	}
	return letter
}

// countIn counts what starts in [from, to), as if the text began at floor.
func countIn(text piece.Text, floor, from, to int) (t tally) {
	start := max(floor, from-lookBehind)
	data, _ := text.Bytes(start, min(to+lookAhead, text.Len())) // prose is in memory
	signs := longestJoin + 1                                    // since the last letter of this word
	for at, end := 0, min(to-start, len(data)); at < end; {
		kind, size := asciiClass(data[at]), 1
		if data[at] >= utf8.RuneSelf {
			var r rune
			r, size = utf8.DecodeRune(data[at:])
			kind = classOf(r)
		}
		if at >= from-start {
			if kind == ideograph || kind == letter && signs > longestJoin {
				t.words++
			} else if kind == unspaced {
				t.letters++
			}
		}
		switch kind {
		case letter:
			signs = 0
		case sign:
			signs++
		default:
			signs = longestJoin + 1
		}
		at += size
	}
	return t
}
