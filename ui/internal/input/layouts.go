package input

import (
	"slices"
	"unicode"
)

// latin returns what a US keyboard has on the key of a letter, in the usual layout
// of that letter's script. Commands have Latin keys, which must work in any layout.
// Any other character is returned as it is.
func latin(r rune) rune {
	if r <= unicode.MaxLatin1 {
		return r
	}
	for _, row := range [...]struct{ letters, keys string }{
		{"ёйцукенгшщзхъ", "`qwertyuiop[]"}, {"фывапролджэ", "asdfghjkl;'"}, {"ячсмитьбю", "zxcvbnm,."},
		{"іїєў", "s]'o"}, // where Ukrainian and Belarusian differ from Russian
		{"ερτυθιοπ", "ertyuiop"}, {"ασδφγηξκλ", "asdfghjkl"}, {"ζχψωβνμς", "zxcvbnmw"},
		{"קראטוןםפ", "ertyuiop"},
		{"שדגכעיחלךף", "asdfghjkl;"},
		{"זסבהנמצתץ", "zxcvbnm,."},
		{"ضصثقفغعهخحجد", "qwertyuiop[]"},
		{"شسيبلاتنمكط", "asdfghjkl;'"},
		{"ئءؤرىةوزظ", "zxcvnm,./"},
	} {
		if i := slices.Index([]rune(row.letters), unicode.ToLower(r)); i >= 0 {
			return rune(row.keys[i])
		}
	}
	return r
}
