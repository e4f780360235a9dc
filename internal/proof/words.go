package proof

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

// LongestWord is in bytes. Spellers refuse or cut longer ones.
const LongestWord = 96

// A Span is the bytes [From, To).
type Span struct{ From, To int }

// A Word is letters, and the apostrophes between them.
type Word struct {
	Span
	Text     string
	Compound string // all that hyphens join it to, if any do
}

// IsApostrophe reports whether r is a straight or a curly one.
func IsApostrophe(r rune) bool { return r == '\'' || r == '’' }

// inWord also takes what makes a name in code of a word, and bytes that may be letters of another encoding.
func inWord(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsMark(r) || unicode.IsDigit(r) || IsApostrophe(r) || strings.ContainsRune("_\u00ad\u200c\ufffd", r)
}

// stretches yields each longest part of s whose characters all pass a test, with its offset.
func stretches(s string, test func(rune) bool) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		start := 0
		for at := 0; at <= len(s); {
			r, size := utf8.DecodeRuneInString(s[at:])
			if size == 0 || !test(r) {
				if start < at && !yield(start, s[start:at]) {
					return
				}
				start = at + size
			}
			at += max(size, 1)
		}
	}
}

// wordsOf returns the passage's words, given the prose around it and where that starts.
func (p Passage) wordsOf(prose []byte, start int) (words []Word) {
	for at, chunk := range stretches(string(prose), func(r rune) bool { return !unicode.IsSpace(r) && r != '—' && r != '|' }) {
		at += start
		if at+len(chunk) <= p.From || at >= p.To || isAddress(chunk) {
			continue
		}
		for offset, compound := range stretches(chunk, func(r rune) bool { return inWord(r) || r == '-' }) {
			if isMarkup(chunk[:offset], chunk[offset+len(compound):]) {
				continue
			}
			for _, w := range partsOf(compound, at+offset) {
				if w.From >= p.From && w.To <= p.To {
					words = append(words, w)
				}
			}
		}
	}
	return words
}

func partsOf(compound string, at int) (words []Word) {
	for offset, part := range stretches(compound, inWord) {
		from := at + offset + len(part) - len(strings.TrimLeft(part, "'’_"))
		w := Word{Text: strings.Trim(part, "'’_")}
		w.Span = Span{from, from + len(w.Text)}
		if !isPlain(w.Text) {
			continue
		}
		if whole := strings.Trim(compound, "-'’_"); whole != w.Text && len(whole) <= LongestWord {
			w.Compound = whole
		}
		words = append(words, w)
	}
	return words
}

// isAddress reports whether what stands between two blanks is an address, a path, a file's name or a flag.
func isAddress(chunk string) bool {
	chunk = strings.TrimLeft(chunk, `(<["'“‘`)
	if strings.ContainsAny(chunk, `@\=`) || strings.Count(chunk, "/") > 1 || strings.Contains(chunk, "::") {
		return true
	}
	for _, prefix := range []string{"/", "~/", "./", "--", "$"} {
		if strings.HasPrefix(chunk, prefix) {
			return true
		}
	}
	for i := range len(chunk) - 1 {
		if chunk[i] == '.' && (i == 0 || chunk[i-1] != '.') && 'a' <= chunk[i+1] && chunk[i+1] <= 'z' {
			return true
		}
	}
	return false
}

// isMarkup reports whether what stands between two strings is an entity, or the label of a link or a note.
func isMarkup(before, after string) bool {
	return strings.HasSuffix(before, "&") && strings.HasPrefix(after, ";") || strings.HasSuffix(before, "][") || strings.HasSuffix(before, "[^")
}

// isPlain reports whether a word could be in a dictionary: it is no single letter, has no digit, and is not in camelCase.
func isPlain(word string) bool {
	if len(word) > LongestWord || utf8.RuneCountInString(word) < 2 || !strings.ContainsFunc(word, unicode.IsLetter) ||
		strings.ContainsFunc(word, func(r rune) bool { return unicode.IsDigit(r) || r == '_' || r == utf8.RuneError }) {
		return false
	}
	for part := range strings.FieldsFuncSeq(word, IsApostrophe) {
		_, first := utf8.DecodeRuneInString(part)
		if strings.ContainsFunc(part[first:], unicode.IsUpper) && strings.ContainsFunc(part, unicode.IsLower) {
			return false
		}
	}
	return true
}
