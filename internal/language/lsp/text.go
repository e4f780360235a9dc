package lsp

import (
	"cmp"
	"errors"
	"slices"
	"sort"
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
	posts  []post // in long lines, so that none is read from its start for each position
	exact  bool   // nothing stands in for a byte
	sum    string // of a file that is not open
}

// A post is a byte whose position is known.
type post struct {
	at int
	position
}

const postEvery = 256 // bytes

func newText(v language.Version, path, source string) *text {
	t := &text{Version: v, path: path, starts: []int{0}}
	sent := []byte(source)
	units, last := 0, 0
	for i, r := range source {
		if i-last >= postEvery && r != '\n' { // never within a CRLF
			t.posts, last = append(t.posts, post{i, position{len(t.starts) - 1, units}}), i
		}
		units += utf16.RuneLen(r)
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(source[i:], "\uFFFD"):
			sent[i] = standIn
		case r == '\n', r == '\r' && !strings.HasPrefix(source[i:], "\r\n"): // servers differ on whether a lone CR ends a line
			sent[i], t.starts = '\n', append(t.starts, i+1)
			units, last = 0, i+1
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
	p := t.lastPost(n, func(p post) bool { return p.at > at })
	for _, r := range t.sent[p.at:at] {
		p.Character += utf16.RuneLen(r)
	}
	return p.position
}

// lastPost returns the last of a line that is not past some point, or else the line's start.
func (t *text) lastPost(line int, past func(post) bool) post {
	if i := sort.Search(len(t.posts), func(i int) bool { return past(t.posts[i]) }); i > 0 && t.posts[i-1].Line == line {
		return t.posts[i-1]
	}
	return post{t.starts[line], position{Line: line}}
}

func (p position) compare(other position) int {
	return cmp.Or(cmp.Compare(p.Line, other.Line), cmp.Compare(p.Character, other.Character))
}

// offset takes a position past the end of a line, or of the text, for that end.
func (t *text) offset(p position) int {
	switch {
	case p.Line < 0:
		return 0
	case p.Line >= len(t.starts):
		return len(t.sent)
	}
	from := t.lastPost(p.Line, func(o post) bool { return o.compare(p) > 0 })
	for i, r := range t.sent[from.at:] {
		from.Character += utf16.RuneLen(r)
		if from.Character > p.Character || r == '\n' || r == '\r' {
			return from.at + i
		}
	}
	return len(t.sent)
}

func (t *text) place(p position) language.Place {
	at := t.offset(p)
	p = t.position(at)
	before, column := t.sent[t.starts[p.Line]:at], p.Character
	if len(before) != p.Character { // it is not all ASCII
		column = uniseg.GraphemeClusterCount(before)
	}
	return language.Place{Version: t.Version, Pos: at, Path: t.path, Line: p.Line + 1, Column: column + 1, Words: brief(t.line(p.Line), longestWords)}
}

// hunks returns what some edits come to, cut down to the bytes that differ. The text keeps its kind of line end.
func (t *text) hunks(edits []textEdit) (hunks []language.Hunk, err error) {
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b textEdit) int { return a.Range.Start.compare(b.Range.Start) })
	var made strings.Builder
	done := 0
	for _, e := range edits {
		from, to := t.offset(e.Range.Start), t.offset(e.Range.End)
		if from < done || to < from || e.Range.Start.Line > len(t.starts) {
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
