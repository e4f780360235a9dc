package language

import (
	"strings"
	"unicode"
)

// InName reports whether a character can be part of a name in a program.
func InName(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// Offers reports whether a name has the letters that were typed, in their order, from its first on.
func Offers(name, typed string) bool {
	name, typed = strings.ToLower(strings.TrimLeftFunc(name, func(r rune) bool { return !InName(r) })), strings.ToLower(typed)
	for i, r := range typed {
		before, after, found := strings.Cut(name, string(r))
		if !found || i == 0 && before != "" {
			return false
		}
		name = after
	}
	return true
}
