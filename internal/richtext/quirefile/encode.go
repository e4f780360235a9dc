// Package quirefile reads and writes the .quire file, which docs/formats.md
// describes.
//
// A file holds a text as it reads: its bytes, the character properties of each,
// the paragraph properties at each paragraph's first byte, and the document
// properties of the virtual newline. Texts that read the same have the same
// file, and each line of it depends on one paragraph or one property alone.
package quirefile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/collab"
	"quire/internal/richtext/schema"
	"quire/piece"
)

const (
	magic   = "quire "
	version = 1

	documentMark  = "{!"
	paragraphMark = "{:"
	newlineMark   = `\n` // last in a line's last span, which then takes in the newline
)

// Encode returns the file that holds a text.
func Encode(t piece.Text) []byte {
	words := t.String()
	out := fmt.Appendf(make([]byte, 0, len(words)+len(words)/8+16), "%s%d\n", magic, version)
	for key, value := range t.PropsAt(t.Len()).All() {
		if name, ok := strings.CutPrefix(key, collab.DocumentPrefix); ok {
			out = append(appendProperty(append(out, documentMark...), name, value), "}\n"...)
		}
	}
	w := writer{out: out, words: words}
	known := map[piece.Props]marks{}
	for run := range t.Runs(0, len(words)+1) {
		m, ok := known[run.Props]
		if !ok {
			m = marksOf(run.Props)
			known[run.Props] = m
		}
		w.run(run.From, run.To, m)
	}
	return w.out
}

// marks are a run's properties as they are written.
type marks struct{ paragraph, character string }

func marksOf(props piece.Props) marks {
	var paragraph, character []byte
	for key, value := range props.All() {
		if name, ok := strings.CutPrefix(key, collab.ParagraphPrefix); ok {
			paragraph = appendProperty(append(paragraph, ' '), name, value)
		} else if schema.IsCharacter(key) {
			character = appendProperty(append(character, ' '), key, value)
		}
	}
	return marks{strings.TrimPrefix(string(paragraph), " "), strings.TrimPrefix(string(character), " ")}
}

// A writer holds back the span that ends where it has got to, because the next
// run may differ only in what is not written.
type writer struct {
	out   []byte
	words string

	line, from int    // where the paragraph and the held span start in words
	character  string // the span's properties
}

func (w *writer) run(from, to int, m marks) {
	for from < to {
		if from == w.line && m.paragraph != "" {
			w.out = append(append(append(w.out, paragraphMark...), m.paragraph...), '}')
		}
		if m.character != w.character {
			w.span(from, false)
			w.character = m.character
		}
		end := len(w.words)
		if i := strings.IndexByte(w.words[from:min(to, end)], '\n'); i >= 0 {
			end = from + i
		} else if to <= end {
			return
		}
		w.span(end, true)
		from = end + 1
		w.out, w.line, w.from = append(w.out, '\n'), from, from
	}
}

func (w *writer) span(to int, withNewline bool) {
	words, starts := w.words[w.from:to], len(w.out) > 0 && w.out[len(w.out)-1] == '\n'
	w.from = to
	switch {
	case w.character == "" && starts && isConflictMark(words):
		w.out = appendWords(appendByte(w.out, words[0]), words[1:])
	case w.character == "":
		w.out = appendWords(w.out, words)
	case words != "" || withNewline:
		w.out = appendWords(append(append(append(w.out, '{'), w.character...), '|'), words)
		if withNewline {
			w.out = append(w.out, newlineMark...)
		}
		w.out = append(w.out, '}')
	}
}

// isConflictMark reports whether a line is one that a failed merge leaves.
func isConflictMark(line string) bool {
	const n = 7
	return len(line) >= n && strings.IndexByte("<=>|", line[0]) >= 0 && strings.Count(line[:n], line[:1]) == n &&
		(len(line) == n || line[n] == ' ' && line[0] != '=')
}

func appendWords(out []byte, words string) []byte {
	for words != "" {
		r, n := utf8.DecodeRuneInString(words)
		switch {
		case r == '{' || r == '}' || r == '\\' && !harmlessAfterBackslash(words[1:]):
			out = append(out, '\\', words[0])
		case r == utf8.RuneError && n == 1 || r < ' ' && r != '\t' || r == 0x7f:
			out = appendByte(out, words[0])
		default:
			out = append(out, words[:n]...)
		}
		words = words[n:]
	}
	return out
}

// harmlessAfterBackslash reports whether a backslash stands for itself before
// these words, however they are written and whatever follows them.
func harmlessAfterBackslash(words string) bool {
	return words != "" && words != "n" && ' ' <= words[0] && words[0] < 0x7f && strings.IndexByte(`{}\x`, words[0]) < 0
}

func appendByte(out []byte, b byte) []byte { return fmt.Appendf(out, `\x%02x`, b) }

func appendProperty(out []byte, key, value string) []byte {
	if out = appendToken(out, key, strings.ContainsAny(key, "=:!")); value == schema.On {
		return out
	}
	return appendToken(append(out, '='), value, false)
}

func appendToken(out []byte, token string, quote bool) []byte {
	awkward := func(r rune) bool { return !unicode.IsPrint(r) || r == utf8.RuneError }
	if quote || token == "" || strings.ContainsAny(token, endsToken) || strings.ContainsFunc(token, awkward) {
		return strconv.AppendQuote(out, token)
	}
	return append(out, token...)
}
