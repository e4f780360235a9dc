// Package phrase makes the small pieces of the editor's messages. It has no state.
package phrase

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/internal/share/report"
	"quire/layout"
)

// Count returns "1 thing", or "2 things".
func Count(n int, thing string) string { return report.Count(n, thing) }

// OnOff returns "on" or "off".
func OnOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

// Shorten cuts a label that is wider than so many columns, and marks the cut.
func Shorten(label string, width int) string {
	for _, c := range layout.Cells(label) {
		if c.Col+c.Width > width {
			return label[:c.Off] + "…"
		}
	}
	return label
}

// Sentence makes an error's words fit to stand alone.
func Sentence(words string) string {
	first, size := utf8.DecodeRuneInString(words)
	if word, _, _ := strings.Cut(words, " "); strings.ContainsAny(word, "./") || !unicode.IsLower(first) {
		return words // a file's name keeps its case
	}
	return string(unicode.ToUpper(first)) + words[size:] + "."
}
