package search

import (
	"fmt"
	"regexp/syntax"
	"strings"
	"unicode"
	"unicode/utf8"
)

// wordClass is what isWord accepts, for the inside of a class.
const wordClass = `\pL\pM\p{Nd}_`

func isWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// joined reports whether two neighbours are in one word. As in Unicode's rules for
// words, a script that has no spaces may have a word's end anywhere, but Katakana only
// at its own.
func joined(before, after rune) bool {
	switch {
	case !isWord(before) || !isWord(after):
		return false
	case before|after < utf8.RuneSelf || unicode.IsMark(after) || before == '_' || after == '_':
		return true
	}
	return !isUnspaced(before) && !isUnspaced(after) && isKatakana(before) == isKatakana(after)
}

func isUnspaced(r rune) bool {
	return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar) && !unicode.IsDigit(r)
}

func isKatakana(r rune) bool { return r == 'ー' || r == 'ｰ' || unicode.Is(unicode.Katakana, r) }

func inWord(data []byte, at int) bool {
	before, _ := utf8.DecodeLastRune(data[:at])
	after, _ := utf8.DecodeRune(data[at:])
	return joined(before, after)
}

// withUnicodeWords returns an expression in which \w and \W know every script, and
// whether it has any of those two, \b and \B. In package regexp they know only ASCII.
func withUnicodeWords(expression string) (rewritten string, aboutWords bool) {
	var out strings.Builder
	for rest, inClass := expression, false; rest != ""; {
		token := nextToken(rest, inClass)
		rest = rest[len(token):]
		aboutWords = aboutWords || token == `\w` || token == `\W` || token == `\b` || token == `\B`
		switch {
		case token == `\w` && inClass:
			token = wordClass + `\x{5f}-\x{5f}` // so that a - after it starts no range
		case token == `\W` && inClass:
			token = notWordClass()
		case token == `\w`:
			token = "[" + wordClass + "]"
		case token == `\W`:
			token = "[^" + wordClass + "]"
		case token[0] == '[':
			inClass = true
		case token == "]":
			inClass = false
		}
		out.WriteString(token)
	}
	return out.String(), aboutWords
}

// nextToken returns one byte of an expression, or all of something in which a
// backslash or a bracket loses its meaning.
func nextToken(rest string, inClass bool) string {
	switch {
	case strings.HasPrefix(rest, `\Q`):
		if end := strings.Index(rest, `\E`); end >= 0 {
			return rest[:end+2]
		}
		return rest
	case rest[0] == '\\':
		return rest[:min(2, len(rest))]
	case inClass && strings.HasPrefix(rest, "[:") && strings.Contains(rest[2:], ":]"):
		return rest[:strings.Index(rest[2:], ":]")+4]
	case !inClass && strings.HasPrefix(rest, "[]"):
		return rest[:2]
	case !inClass && strings.HasPrefix(rest, "[^]"):
		return rest[:3]
	}
	return rest[:1]
}

// notWordClass spells out its ranges, since one class cannot hold another's negation.
func notWordClass() string {
	var out strings.Builder
	class, _ := syntax.Parse("[^"+wordClass+"]", syntax.Perl) // it is valid
	for i := 0; i < len(class.Rune); i += 2 {
		fmt.Fprintf(&out, `\x{%x}-\x{%x}`, class.Rune[i], class.Rune[i+1])
	}
	return out.String()
}
