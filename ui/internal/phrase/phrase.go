// Package phrase makes the small pieces of the editor's messages. It has no state.
package phrase

import (
	"strings"
	"time"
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

// When says a time as briefly as is clear today. Zone is in seconds east of UTC.
func When(seconds int64, now time.Time, zone int) string {
	local := time.FixedZone("", zone)
	then, now := time.Unix(seconds, 0).In(local), now.In(local)
	switch {
	case then.Year() != now.Year():
		return then.Format("2 Jan 2006")
	case then.YearDay() == now.YearDay():
		return then.Format("15:04")
	case now.Sub(then).Abs() < 6*24*time.Hour:
		return then.Format("Mon 15:04")
	}
	return then.Format("2 Jan 15:04")
}
