package charset

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"
)

// guess is an encoding to try, and the test that the decoded text must pass.
// A wrong guess shows wrong letters, but changes no byte.
type guess struct {
	enc    Encoding
	likely func(text string) bool
}

// guesses lists what raw, which has no byte order mark, might be besides UTF-8.
func guesses(raw []byte) []guess {
	if bytes.IndexByte(raw, 0) >= 0 {
		return wideGuesses(raw)
	}
	if utf8.Valid(raw) {
		return nil
	}
	var valid, invalid int
	for len(raw) > 0 {
		r, n := utf8.DecodeRune(raw)
		raw = raw[n:]
		switch {
		case n > 1:
			valid++
		case r == utf8.RuneError:
			invalid++
		case binaryControl(r):
			return nil
		}
	}
	if valid >= invalid {
		return nil
	}
	all := []guess{{ShiftJIS, likelyJapanese}, {EUCJP, likelyJapanese}, {Windows1251, likelyCyrillic}, {KOI8R, likelyCyrillic}}
	if valid*20 < invalid { // Western text almost never forms UTF-8 by chance
		all = append(all, guess{Windows1252, likelyWestern})
	}
	return all
}

// wideGuesses tries only the start of raw, so that a binary file costs little.
func wideGuesses(raw []byte) []guess {
	var found []guess
	for _, enc := range []Encoding{UTF32LE, UTF32BE, UTF16LE, UTF16BE} {
		c, _ := lookup(enc)
		start, err := c.table.NewDecoder().Bytes(raw[:min(len(raw), 4096)])
		if err == nil && likelyWide(string(start)) {
			found = append(found, guess{enc, likelyWide})
		}
	}
	return found
}

func binaryControl(r rune) bool {
	return unicode.IsControl(r) && !strings.ContainsRune("\t\n\v\f\r\x1a\x1b", r)
}

// likelyWide wants no controls, and either mostly ASCII, or spaces and enough
// letters that they are no accident.
func likelyWide(text string) bool {
	var ascii, spaces, all int
	for _, r := range text {
		all++
		if binaryControl(r) {
			return false
		}
		if r < utf8.RuneSelf {
			ascii++
		}
		if r == ' ' || r == '\n' {
			spaces++
		}
	}
	return all > 1 && (ascii*3 > all*2 || all >= 16 && spaces*50 > all)
}

// tally counts the characters beyond ASCII, and those of them that pass a
// test, which also sees the character before.
func tally(text string, test func(before, r rune) bool) (passed, all int) {
	var before rune
	for _, r := range text {
		if r >= utf8.RuneSelf {
			all++
			if test(before, r) {
				passed++
			}
		}
		before = r
	}
	return passed, all
}

// likelyJapanese wants the kana that any Japanese sentence has.
func likelyJapanese(text string) bool {
	kana, all := tally(text, func(_, r rune) bool { return r >= 'ぁ' && r <= 'ヶ' })
	return kana >= 3 && kana*4 >= all
}

// likelyCyrillic wants whole words, mostly in lower case.
func likelyCyrillic(text string) bool {
	inWord, all := tally(text, func(before, r rune) bool {
		return unicode.Is(unicode.Cyrillic, before) && r >= 'а' && r <= 'я'
	})
	return inWord >= 4 && inWord*5 >= all*3
}

// likelyWestern wants accents scattered among plain letters. A capital inside
// a word, a long run, or the byte 0xFF is more likely a stray byte.
func likelyWestern(text string) bool {
	run := 0
	odd, all := tally(text, func(before, r rune) bool {
		run++
		if before < utf8.RuneSelf {
			run = 1
		}
		return run > 3 || r == 'ÿ' || unicode.IsControl(r) || unicode.IsUpper(r) && unicode.IsLower(before)
	})
	return odd*10 <= all
}
