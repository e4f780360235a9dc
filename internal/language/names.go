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

// Looseness ranks a name that is offered: 0 if it starts with what was typed, 1 if it does but for case, and otherwise 2.
func Looseness(name, typed string) int {
	name = strings.TrimSpace(name)
	switch {
	case strings.HasPrefix(name, typed):
		return 0
	case strings.EqualFold(name[:min(len(name), len(typed))], typed):
		return 1
	}
	return 2
}
