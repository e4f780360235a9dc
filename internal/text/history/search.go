package history

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/piece"
)

// A Sighting is a version that has some words more or less often than the one before.
type Sighting struct {
	Version int
	Gain    int    // below 0 where they went
	Count   int    // how often the version has them
	Context string // a part of the line where they came, or from which they went
}

// Verb says what the words did.
func (s Sighting) Verb() string {
	if s.Gain < 0 {
		return "went"
	}
	return "came"
}

// Search returns, oldest first, the versions in which words came or went, and the base
// if it has them. As in the editor's Find, they may be part of a longer word, and case
// matters only if they have a capital. It reads only the bytes around each edit.
func (t *Timeline) Search(words string) (found []Sighting) {
	if words == "" {
		return nil
	}
	s := searcher{words: []byte(words), fold: utf8.ValidString(words) && !strings.ContainsFunc(words, unicode.IsUpper), table: piece.NewTable(piece.Text{})}
	count := 0
	for n := range t.versions {
		s.gain, s.came, s.went = 0, "", ""
		if n == 0 {
			s.follow(piece.Edit{Shared: t.snapshots[0]})
		}
		for _, short := range t.editsBetween(n-1, n) {
			s.follow(short.expand())
		}
		count += s.gain
		if s.gain > 0 {
			found = append(found, Sighting{n, s.gain, count, s.came})
		} else if s.gain < 0 {
			found = append(found, Sighting{n, s.gain, count, s.went})
		}
	}
	return found
}

// A searcher follows a text, and counts the matches that its edits make and break.
// Matches that overlap all count, so an edit cannot matter to one that it does not touch.
type searcher struct {
	words         []byte
	fold          bool
	table         *piece.Table
	before, after []byte // around the latest edit

	gain       int    // in the latest change
	came, went string // the context of its first match of each kind
}

// contextBytes is how much of a line is given on each side of a match.
const contextBytes = 30

func (s *searcher) follow(e piece.Edit) {
	if e.IsFormat() {
		return
	}
	reach := len(s.words) - 1
	start, end := max(0, e.From-reach-contextBytes), min(s.table.Len(), e.To+reach+contextBytes)
	head := e.From - start
	s.before = appendText(s.before[:0], s.table.Slice(start, end))
	s.after = appendText(append(append(s.after[:0], s.before[:head]...), e.Text...), e.Shared)
	s.after = append(s.after, s.before[e.To-start:]...)
	lost, old := s.count(s.before, head-reach, e.To-start)
	made, now := s.count(s.after, head-reach, head+e.Len())
	s.gain += made - lost
	if made > lost && s.came == "" {
		s.came = s.context(s.after, now)
	} else if made < lost && s.went == "" {
		s.went = s.context(s.before, old)
	}
	_ = s.table.Apply(e) // it fitted this very text in New
}

func appendText(b []byte, text piece.Text) []byte {
	if text.Len() == 0 {
		return b
	}
	all := slices.Grow(b, text.Len())[:len(b)+text.Len()]
	_, _ = text.ReadAt(all[len(b):], 0) // a text with a history is in memory
	return all
}

// count returns how many matches start in [from, to), and where the first does.
func (s *searcher) count(data []byte, from, to int) (n, first int) {
	for at := min(to-1, len(data)-len(s.words)); at >= max(from, 0); at-- {
		part := data[at : at+len(s.words)]
		if s.fold && bytes.EqualFold(part, s.words) || !s.fold && bytes.Equal(part, s.words) {
			n, first = n+1, at
		}
	}
	return n, first
}

func (s *searcher) context(data []byte, at int) string {
	end := at + len(s.words)
	before, after := data[max(0, at-contextBytes):at], data[end:min(len(data), end+contextBytes)]
	// A word that the limit may have cut is left out.
	if i := bytes.LastIndexAny(before, "\r\n"); i >= 0 {
		before = before[i+1:]
	} else if len(before) == contextBytes {
		before = before[bytes.IndexByte(before, ' ')+1:]
	}
	if i := bytes.IndexAny(after, "\r\n"); i >= 0 {
		after = after[:i]
	} else if i := bytes.LastIndexByte(after, ' '); i >= 0 && len(after) == contextBytes {
		after = after[:i]
	}
	return strings.TrimSpace(strings.ToValidUTF8(string(before)+string(data[at:end])+string(after), ""))
}
