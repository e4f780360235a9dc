package lsp

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"quire/internal/document/reconcile"
	"quire/internal/language"
	"quire/piece"
)

// standIn is sent for a byte that is not UTF-8. Like that, it is one byte and one unit of UTF-16.
const standIn = '\x1a'

// A text is a file as a server has it. Each byte stands where the file's does.
type text struct {
	language.Version
	path   string
	sent   string
	starts []int  // of its lines
	exact  bool   // nothing stands in for a byte
	sum    string // of a file that is not open
}

func newText(v language.Version, path, source string) *text {
	t := &text{Version: v, path: path, starts: []int{0}}
	sent := []byte(source)
	for i, r := range source {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(source[i:], "\uFFFD"):
			sent[i] = standIn
		case r == '\n', r == '\r' && !strings.HasPrefix(source[i:], "\r\n"): // servers differ on whether a lone CR ends a line
			sent[i], t.starts = '\n', append(t.starts, i+1)
		}
	}
	t.sent = string(sent)
	t.exact = t.sent == source
	return t
}

// line returns one without its end.
func (t *text) line(n int) string {
	line, _, _ := strings.Cut(t.sent[t.starts[n]:], "\n")
	return strings.TrimSuffix(line, "\r")
}

func (t *text) position(at int) position {
	at = min(max(at, 0), len(t.sent))
	n, exact := slices.BinarySearch(t.starts, at)
	if !exact {
		n--
	}
	p := position{Line: n}
	for _, r := range t.sent[t.starts[n]:at] {
		p.Character += utf16.RuneLen(r)
	}
	return p
}

// offset takes a position past the end of a line, or of the text, for that end.
func (t *text) offset(p position) int {
	switch {
	case p.Line < 0:
		return 0
	case p.Line >= len(t.starts):
		return len(t.sent)
	}
	start := t.starts[p.Line]
	for i, r := range t.sent[start:] {
		p.Character -= utf16.RuneLen(r)
		if p.Character < 0 || r == '\n' || r == '\r' {
			return start + i
		}
	}
	return len(t.sent)
}

func (t *text) place(p position) language.Place {
	at := t.offset(p)
	n := t.position(at).Line
	return language.Place{
		Version: t.Version, Pos: at, Path: t.path, Line: n + 1, Column: uniseg.GraphemeClusterCount(t.sent[t.starts[n]:at]) + 1,
		Words: brief(t.line(n), longestWords),
	}
}

// hunks returns what some edits come to, cut down to the bytes that differ. The text keeps its kind of line end.
func (t *text) hunks(edits []textEdit) (hunks []language.Hunk, err error) {
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b textEdit) int {
		return cmp.Or(cmp.Compare(a.Range.Start.Line, b.Range.Start.Line), cmp.Compare(a.Range.Start.Character, b.Range.Start.Character))
	})
	var made strings.Builder
	done := 0
	for _, e := range edits {
		from, to := t.offset(e.Range.Start), t.offset(e.Range.End)
		if from < done || to < from || e.Range.Start.Line < 0 || e.Range.Start.Line > len(t.starts) {
			return nil, errors.New("its edits do not fit the text")
		}
		made.WriteString(t.sent[done:from] + e.NewText)
		done = to
	}
	after := made.String() + t.sent[done:]
	if n := len(t.starts) - 1; n > 0 && strings.Count(t.sent, "\r\n") == n {
		after = strings.ReplaceAll(strings.ReplaceAll(after, "\r\n", "\n"), "\n", "\r\n")
	}
	for _, h := range reconcile.Changes(piece.FromString(t.sent), piece.FromString(after)) {
		if !t.exact && strings.ContainsRune(h.Text, standIn) {
			return nil, errors.New("its edits would move bytes that are not UTF-8")
		}
		hunks = append(hunks, language.Hunk(h))
	}
	return hunks, nil
}

// longestWords bounds what a recording holds of one line or message.
const longestWords = 200

// brief returns words as one line, of at most about so many bytes.
func brief(words string, most int) string {
	words = strings.TrimSpace(words)
	cut := len(words) > most
	words = strings.Join(strings.Fields(strings.ToValidUTF8(words[:min(len(words), most)], "")), " ")
	if cut {
		words += "…"
	}
	return words
}
