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
	count, walker := 0, t.Walk()
	for n := range t.versions {
		s.edits, s.came, s.went = s.edits[:0], s.came[:0], s.went[:0]
		if n == 0 {
			s.follow(piece.Edit{Shared: t.snapshots[0]})
		}
		for _, short := range t.editsBetween(n-1, n) {
			s.follow(short.expand())
		}
		gain := len(s.came) - len(s.went)
		count += gain
		// Between the edits of one change lies a text that nobody saw, so the context is from a version.
		if gain > 0 {
			found = append(found, Sighting{n, gain, count, s.context(walker.Text(n), s.firstCome())})
		} else if gain < 0 {
			found = append(found, Sighting{n, gain, count, s.context(walker.Text(n-1), s.firstGone())})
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

	edits      []splice // of the latest change
	came, went []match  // what those made and broke
}

// A splice is the place and the sizes of an edit.
type splice struct{ at, deleted, inserted int }

// A match is at an offset in the text that some of a change's edits left.
type match struct{ at, edits int }

// contextBytes is how much of a line is given on each side of a match.
const contextBytes = 30

func (s *searcher) follow(e piece.Edit) {
	if e.IsFormat() {
		return
	}
	reach := len(s.words) - 1
	start, end := max(0, e.From-reach), min(s.table.Len(), e.To+reach)
	head := e.From - start
	s.before = appendText(s.before[:0], s.table.Slice(start, end))
	s.after = appendText(append(append(s.after[:0], s.before[:head]...), e.Text...), e.Shared)
	s.after = append(s.after, s.before[e.To-start:]...)
	s.went = s.appendMatches(s.went, s.before, start)
	s.edits = append(s.edits, splice{e.From, e.To - e.From, e.Len()})
	s.came = s.appendMatches(s.came, s.after, start)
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

// appendMatches appends those in a part of the text, which starts at an offset.
func (s *searcher) appendMatches(matches []match, data []byte, start int) []match {
	for at := 0; at+len(s.words) <= len(data); at++ {
		part := data[at : at+len(s.words)]
		if s.fold && bytes.EqualFold(part, s.words) || !s.fold && bytes.Equal(part, s.words) {
			matches = append(matches, match{start + at, len(s.edits)})
		}
	}
	return matches
}

// firstCome returns where a match that the change made is, once that is over.
func (s *searcher) firstCome() int {
	for _, m := range s.came {
		whole := true
		for i := m.edits; i < len(s.edits) && whole; i++ {
			m.at, whole = s.carry(m.at, s.edits[i])
		}
		if whole {
			return m.at
		}
	}
	return 0
}

// firstGone returns where a match that the change broke was, before that began.
func (s *searcher) firstGone() int {
	for _, m := range s.went {
		whole := true
		for i := m.edits - 1; i >= 0 && whole; i-- {
			e := s.edits[i]
			m.at, whole = s.carry(m.at, splice{e.at, e.inserted, e.deleted})
		}
		if whole {
			return m.at
		}
	}
	return 0
}

// carry moves a match through an edit, and reports whether that leaves it whole.
func (s *searcher) carry(at int, e splice) (int, bool) {
	if at >= e.at+e.deleted {
		return at + e.inserted - e.deleted, true
	}
	return at, at+len(s.words) <= e.at
}

func (s *searcher) context(text piece.Text, offset int) string {
	at := min(offset, contextBytes)
	data := appendText(nil, text.Slice(offset-at, min(text.Len(), offset+len(s.words)+contextBytes)))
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
