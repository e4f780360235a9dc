package markdown

import (
	"bufio"
	"bytes"
	"html"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	renderer "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/util"
)

// unescape resolves backslashes and entities. It makes one pass, as a renderer does.
func unescape(source []byte) string {
	if !bytes.ContainsAny(source, "\\&\x00") {
		return string(source)
	}
	var b strings.Builder
	w := bufio.NewWriterSize(&b, 64)
	renderer.DefaultWriter.Write(w, source)
	_ = w.Flush() // a Builder cannot fail
	return html.UnescapeString(b.String())
}

// escape returns source that shows some text. At the start of a line, escapeStart is needed too.
func escape(text string) string { return escapeOnly(text, "\\`*_[]<~") }

// escapeOnly puts a backslash before the given characters, and writes
// entities for control characters and for any ampersand that could start an entity.
func escapeOnly(s, special string) string {
	if !strings.ContainsAny(s, special) && !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r == '&' }) {
		return s
	}
	var b strings.Builder
	b.Grow(len(s) + len(s)/8)
	for i := range len(s) {
		switch c := s[i]; {
		case c == '&' && startsEntity(s[i+1:]):
			b.WriteString("&amp;")
		case c < ' ' && c != '\t':
			b.WriteString("&#" + strconv.Itoa(int(c)) + ";")
		case strings.IndexByte(special, c) >= 0 && (c != '_' || !insideWord(s, i)):
			b.WriteByte('\\')
			b.WriteByte(c)
		default:
			b.WriteByte(c)
		}
	}
	return b.String()
}

// bareAddresses takes the backslashes of ~ and _ out of the addresses in escaped text. GitHub makes a link
// of an address as it stands, so they would become part of it. The caller must check what the result means.
func bareAddresses(source string) string {
	if !strings.Contains(source, "://") {
		return source
	}
	words := strings.Split(source, " ")
	for i, word := range words {
		if strings.Contains(word, "://") {
			words[i] = strings.ReplaceAll(strings.ReplaceAll(word, `\~`, "~"), `\_`, "_")
		}
	}
	return strings.Join(words, " ")
}

func startsEntity(rest string) bool {
	after := strings.TrimLeftFunc(rest, func(r rune) bool { return r == '#' || isAlphanumeric(r) })
	if !strings.HasPrefix(after, ";") {
		return false
	}
	name := rest[:len(rest)-len(after)]
	_, known := util.LookUpHTML5EntityByName(name)
	return known || strings.HasPrefix(name, "#")
}

// needsEntity reports whether s would change if written with no escapes.
func needsEntity(s string) bool { return escapeOnly(s, "") != s }

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func insideWord(s string, i int) bool {
	before, _ := utf8.DecodeLastRuneInString(s[:i])
	after, _ := utf8.DecodeRuneInString(s[i+1:])
	return isAlphanumeric(before) && isAlphanumeric(after)
}

// escapeStart keeps an escaped line from starting a block or front matter.
func escapeStart(line string) string {
	rest := strings.TrimLeft(line, "0123456789")
	digits := line[:len(line)-len(rest)]
	switch {
	case rest == "":
	case strings.HasPrefix(line, "\ufeff"):
		return "&#xFEFF;" + line[len("\ufeff"):]
	case digits == "" && strings.IndexByte("#>-+=:|", rest[0]) >= 0,
		digits != "" && (rest[0] == '.' || rest[0] == ')') && (len(rest) == 1 || rest[1] == ' ' || rest[1] == '\t'):
		return digits + `\` + rest
	}
	return line
}

// linkTarget returns the source of a link's address and title.
func linkTarget(address, title string) string {
	source := escapeOnly(address, `\()<>`)
	if address == "" || strings.ContainsAny(address, " \t\x7f") {
		source = "<" + escapeOnly(address, `\<>`) + ">"
	}
	if title != "" {
		source += ` "` + escapeOnly(title, `\"`) + `"`
	}
	return source
}

func longestRun(s string, c byte) (longest int) {
	run := 0
	for i := range len(s) {
		if s[i] == c {
			run++
		} else {
			run = 0
		}
		longest = max(longest, run)
	}
	return longest
}
