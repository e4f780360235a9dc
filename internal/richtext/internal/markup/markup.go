// Package markup escapes text for HTML and XML. It keeps no state.
package markup

import (
	"fmt"
	"html"
	"strings"
	"unicode/utf8"

	"quire/internal/richtext/blocks"
)

// Escape makes s safe as text or as a quoted attribute. It replaces the characters
// that XML forbids, and records that in lost.
func Escape(s string, lost *blocks.Losses) string {
	if isPlain(s) {
		return s
	}
	valid := strings.Map(func(r rune) rune {
		if r < ' ' && r != '\t' && r != '\n' || r == 0xfffe || r == 0xffff {
			return utf8.RuneError
		}
		return r // a byte that is not UTF-8 is RuneError already
	}, s)
	if valid != s {
		lost.Add("control characters or stray bytes (shown as �)")
	}
	return html.EscapeString(valid)
}

// isPlain reports whether s is ASCII that needs no escape, as most text is.
func isPlain(s string) bool {
	for _, c := range []byte(s) {
		if c < ' ' || c > '~' || c == '&' || c == '<' || c == '>' || c == '"' || c == '\'' {
			return false
		}
	}
	return true
}

// EscapeAddress makes an address safe as a quoted attribute. It also percent-encodes
// the bytes that a URL may not contain, because Word refuses a file that has them.
func EscapeAddress(address string) string {
	var b strings.Builder
	for _, c := range []byte(strings.TrimSpace(address)) {
		if c <= ' ' || c > '~' || strings.IndexByte("\"<>\\^`{|}", c) >= 0 {
			fmt.Fprintf(&b, "%%%02X", c)
		} else {
			b.WriteByte(c)
		}
	}
	return html.EscapeString(b.String())
}
