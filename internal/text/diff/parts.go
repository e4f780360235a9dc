package diff

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Lines is [Hunks] in whole lines.
func Lines(before, after string) []Hunk {
	if before == after {
		return nil
	}
	m := &matcher{work: workLimit}
	return m.compare(before, after, lineLength)
}

// Apply returns a text with ascending hunks applied.
func Apply(text string, hunks []Hunk) string {
	var out strings.Builder
	at := 0
	for _, h := range hunks {
		out.WriteString(text[at:h.From])
		out.WriteString(h.Text)
		at = h.To
	}
	out.WriteString(text[at:])
	return out.String()
}

// Growth returns by how much h lengthens a text.
func (h Hunk) Growth() int { return len(h.Text) - (h.To - h.From) }

// Gaps returns what lies between the words that two texts share, wherever that
// differs. Unlike [Hunks] it never gives up a word in order to match white space,
// so a gap includes the white space at its edges.
func Gaps(before, after string) []Hunk {
	m := &matcher{work: workLimit, ignoreSpace: true}
	return slices.DeleteFunc(m.compare(before, after, wordLength), func(h Hunk) bool { return before[h.From:h.To] == h.Text })
}

// Index finds a part in a text, or returns -1: as whole lines if it ends one, or
// else as whole words. White space is found only as the whole text.
func Index(text, part string) int {
	switch {
	case text == part:
		return 0
	case strings.TrimSpace(part) == "":
		return -1
	case strings.HasSuffix(part, "\n"):
		return strings.Index("\n"+text, "\n"+part)
	}
	if at := strings.Index(text, part); at >= 0 && IsWordBoundary(text, at) && IsWordBoundary(text, at+len(part)) {
		return at
	}
	return -1
}

// IsWordBoundary reports whether an offset is not inside a word.
func IsWordBoundary(text string, at int) bool {
	inWord := func(r rune, _ int) bool { return r == '_' || unicode.In(r, unicode.L, unicode.N, unicode.M) }
	return at == 0 || at == len(text) ||
		utf8.RuneStart(text[at]) && (!inWord(utf8.DecodeLastRuneInString(text[:at])) || !inWord(utf8.DecodeRuneInString(text[at:])))
}
