// Package quirefile reads and writes the .quire file, which docs/formats.md
// describes. It keeps no state and does no I/O.
//
// A .quire file is the lossless store of a text. So this package works on
// piece.Text directly, while the other formats go through package blocks.
//
// A file holds every property that has an effect: the character properties of
// each byte, the paragraph properties that each paragraph reads, and the
// document properties of the virtual newline. Texts that agree in those and in
// their bytes give the same file. Each line of the file depends on only one
// paragraph, or on one document property.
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
	// latestVersion has tables, footnotes, pictures, fields and threads. A file that needs none is written as the first.
	latestVersion = 2

	documentOpener  = "{!"
	paragraphOpener = "{:"
	newlineEscape   = `\n` // ends a line's last span, if that span includes the newline
)

// Encode returns the file that holds a text.
func Encode(t piece.Text) []byte {
	text, needed := t.String(), versionFor(t)
	out := fmt.Appendf(make([]byte, 0, len(text)+len(text)/8+16), "%s%d\n", magic, needed)
	for key, value := range t.PropsAt(t.Len()).All() {
		if name, ok := strings.CutPrefix(key, collab.DocumentPrefix); ok {
			out = append(appendProperty(append(out, documentOpener...), name, value), "}\n"...)
		}
	}
	e := encoder{out: out, text: text}
	if needed > version {
		e.paragraphAt = func(pos int) string { return listsOf(schema.ParagraphAt(t, pos).Props).paragraph }
	}
	cache := map[piece.Props]propertyLists{}
	for run := range t.Runs(0, len(text)+1) {
		lists, ok := cache[run.Props]
		if !ok {
			lists = listsOf(run.Props)
			cache[run.Props] = lists
		}
		e.run(run.From, run.To, lists)
	}
	return e.out
}

// versionFor returns the first version whose readers would not harm a text.
func versionFor(t piece.Text) int {
	var last piece.Props
	for run := range t.Runs(0, t.Len()+1) {
		if run.Props != last && (schema.HasObject(run.Props) || schema.Only(run.Props, schema.IsPlaceKey) != piece.Props{}) {
			return latestVersion
		}
		last = run.Props
	}
	return version
}

// propertyLists are a run's properties, as the file spells them.
type propertyLists struct{ paragraph, character string }

func listsOf(props piece.Props) propertyLists {
	var paragraph, character []byte
	for key, value := range props.All() {
		if name, ok := strings.CutPrefix(key, collab.ParagraphPrefix); ok {
			paragraph = appendProperty(append(paragraph, ' '), name, value)
		} else if schema.IsCharacter(key) {
			character = appendProperty(append(character, ' '), key, value)
		}
	}
	return propertyLists{strings.TrimPrefix(string(paragraph), " "), strings.TrimPrefix(string(character), " ")}
}

// An encoder writes runs as spans. It delays the latest span, because the next run
// belongs to the same span if it differs only in properties that are not written.
type encoder struct {
	out  []byte
	text string

	paragraphAt func(pos int) string // set if a paragraph may have a place, which its first run does not tell

	line, from int    // where the paragraph and the delayed span start in text
	character  string // the delayed span's properties
}

func (e *encoder) run(from, to int, lists propertyLists) {
	for from < to {
		if from == e.line && e.paragraphAt != nil {
			lists.paragraph = e.paragraphAt(from)
		}
		if from == e.line && lists.paragraph != "" {
			e.out = append(append(append(e.out, paragraphOpener...), lists.paragraph...), '}')
		}
		if lists.character != e.character {
			e.span(from, false)
			e.character = lists.character
		}
		end := len(e.text)
		if i := strings.IndexByte(e.text[from:min(to, end)], '\n'); i >= 0 {
			end = from + i
		} else if to <= end {
			return
		}
		e.span(end, true)
		from = end + 1
		e.out, e.line, e.from = append(e.out, '\n'), from, from
	}
}

// span writes the delayed span, which ends at the offset to.
func (e *encoder) span(to int, withNewline bool) {
	text, startsLine := e.text[e.from:to], len(e.out) > 0 && e.out[len(e.out)-1] == '\n'
	e.from = to
	switch {
	case e.character == "" && startsLine && isConflictMarker(text):
		e.out = appendText(appendByte(e.out, text[0]), text[1:])
	case e.character == "":
		e.out = appendText(e.out, text)
	case text != "" || withNewline:
		e.out = appendText(append(append(append(e.out, '{'), e.character...), '|'), text)
		if withNewline {
			e.out = append(e.out, newlineEscape...)
		}
		e.out = append(e.out, '}')
	}
}

// isConflictMarker reports whether a line looks like a conflict marker of git.
func isConflictMarker(line string) bool {
	const n = 7
	return len(line) >= n && strings.IndexByte("<=>|", line[0]) >= 0 && strings.Count(line[:n], line[:1]) == n &&
		(len(line) == n || line[n] == ' ' && line[0] != '=')
}

func appendText(out []byte, text string) []byte {
	for text != "" {
		r, n := utf8.DecodeRuneInString(text)
		switch {
		case r == '{' || r == '}' || r == '\\' && !backslashIsLiteral(text[1:]):
			out = append(out, '\\', text[0])
		case r == utf8.RuneError && n == 1 || r < ' ' && r != '\t' || r == 0x7f:
			out = appendByte(out, text[0])
		default:
			out = append(out, text[:n]...)
		}
		text = text[n:]
	}
	return out
}

// backslashIsLiteral reports whether a backslash before text needs no escape,
// because it cannot be read as the start of one.
func backslashIsLiteral(text string) bool {
	return text != "" && text != "n" && ' ' <= text[0] && text[0] < 0x7f && strings.IndexByte(`{}\x`, text[0]) < 0
}

func appendByte(out []byte, b byte) []byte { return fmt.Appendf(out, `\x%02x`, b) }

func appendProperty(out []byte, key, value string) []byte {
	out = appendToken(out, key, strings.ContainsAny(key, "=:!"))
	if value == schema.On {
		return out
	}
	return appendToken(append(out, '='), value, false)
}

func appendToken(out []byte, token string, quote bool) []byte {
	unprintable := func(r rune) bool { return !unicode.IsPrint(r) || r == utf8.RuneError }
	if quote || token == "" || strings.ContainsAny(token, tokenEnds) || strings.ContainsFunc(token, unprintable) {
		return strconv.AppendQuote(out, token)
	}
	return append(out, token...)
}
