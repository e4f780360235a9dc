package proof

import (
	"slices"
	"strings"
	"unicode"
)

// A Language is the parts of a tag that choose a dictionary. They hold only letters and digits of
// ASCII, so a tag from a peer can name no path and no flag. The zero Language has no dictionary.
type Language struct{ Base, Script, Region string }

// ParseLanguage reads a tag such as en-GB, or a locale such as fr_FR.UTF-8. With none, it gives English.
func ParseLanguage(tag string) (l Language) {
	tag = strings.ToLower(tag[:strings.IndexAny(tag+".", ".@")])
	if tag == "" || tag == "c" || tag == "posix" {
		return Language{Base: "en"}
	}
	const letters = "abcdefghijklmnopqrstuvwxyz"
	for i, part := range strings.Split(strings.ReplaceAll(tag, "_", "-"), "-") {
		switch plain := strings.Trim(part, letters) == ""; {
		case i == 0 && plain && (len(part) == 2 || len(part) == 3):
			l.Base = part
		case i == 1 && plain && len(part) == 4:
			l.Script = part
		case i > 0 && plain && len(part) == 2:
			l.Region = strings.ToUpper(part)
			return l
		default:
			return l
		}
	}
	return l
}

// String returns the name that its dictionary would have, such as en_GB.
func (l Language) String() string {
	if l.Region == "" {
		return l.Base
	}
	return l.Base + "_" + l.Region
}

// Kin returns the names of the dictionaries that may stand in for its own, the best first.
func (l Language) Kin() []string {
	home := strings.ToUpper(l.Base)
	if l.Base == "en" {
		home = "US"
	}
	return slices.DeleteFunc([]string{l.Base, l.Base + "_" + home}, func(name string) bool { return name == l.String() })
}

// Writes returns a test of whether a word is all in the language's script.
func (l Language) Writes() func(word string) bool {
	script := l.script()
	return func(word string) bool {
		return !strings.ContainsFunc(word, func(r rune) bool { return unicode.IsLetter(r) && !unicode.Is(script, r) })
	}
}

func (l Language) script() *unicode.RangeTable {
	if l.Script == "latn" {
		return unicode.Latin
	}
	for _, s := range []struct {
		script *unicode.RangeTable
		names  string
	}{
		{unicode.Cyrillic, "cyrl be bg kk ky mk mn ru sr tg tt uk"}, {unicode.Greek, "el grc"}, {unicode.Hebrew, "he yi"},
		{unicode.Arabic, "arab ar ckb fa ps ur"}, {unicode.Devanagari, "hi mr ne sa"}, {unicode.Bengali, "as bn"},
		{unicode.Armenian, "hy"}, {unicode.Georgian, "ka"}, {unicode.Hangul, "ko"}, {unicode.Thai, "th"}, {unicode.Lao, "lo"},
		{unicode.Tamil, "ta"}, {unicode.Telugu, "te"}, {unicode.Kannada, "kn"}, {unicode.Malayalam, "ml"}, {unicode.Gujarati, "gu"},
		{unicode.Gurmukhi, "pa"}, {unicode.Oriya, "or"}, {unicode.Sinhala, "si"}, {unicode.Tibetan, "bo dz"}, {unicode.Ethiopic, "am ti"},
	} {
		if names := strings.Fields(s.names); slices.Contains(names, l.Base) || slices.Contains(names, l.Script) {
			return s.script
		}
	}
	return unicode.Latin
}
