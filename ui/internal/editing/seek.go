package editing

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"quire/piece"
)

// How far the commands of this file look, so that none waits on a long text.
const (
	bracketReach = 128 << 10
	wordReach    = 256 << 10
)

const brackets = "()[]{}"

// Brackets returns the bracket at a cursor or just before it, and its partner.
func Brackets(s State, pos int) (own, partner int, found bool) {
	for _, own = range []int{pos, pos - 1} {
		if b := s.read(own, own+1); own >= 0 && strings.ContainsAny(b, brackets) {
			partner, found = partnerOf(s, own, b[0])
			if found {
				return own, partner, true
			}
		}
	}
	return 0, 0, false
}

// partnerOf finds the match of a bracket that is, or would be, at pos.
func partnerOf(s State, pos int, bracket byte) (int, bool) {
	i := strings.IndexByte(brackets, bracket)
	other, step, depth := brackets[i^1], 1-2*(i%2), 1
	for near, far := 0, 512; near < bracketReach; near, far = far, 4*far {
		from, to := pos+1+near, pos+1+far
		if step < 0 {
			from, to = max(0, pos-far), pos-near
		}
		text := s.read(from, to)
		for n := range len(text) {
			if step < 0 {
				n = len(text) - 1 - n
			}
			switch text[n] {
			case bracket:
				depth++
			case other:
				depth--
				if depth == 0 {
					return from + n, true
				}
			}
		}
	}
	return 0, false
}

// ParagraphEdge returns the start of the next blank line that follows words, or of
// the one before. In a formatted text each line is a paragraph.
func ParagraphEdge(s State, pos int, forward bool) int {
	words := false
	for n, at := 0, s.LineStart(pos); n < 100_000; n++ {
		end, next := s.LineStop(at)
		blank := at+len(s.Indent(at)) >= end
		if (blank && words || s.Rich) && at != pos && at > pos == forward {
			return at
		}
		words = words || !blank
		switch {
		case forward && end == next:
			return end
		case forward:
			at = next
		case at == 0:
			return 0
		default:
			at = s.LineStart(at - 1)
		}
	}
	return pos
}

func isWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// WordBefore returns the part of a word that lies before pos.
func WordBefore(s State, pos int) string {
	before := s.read(pos-100, pos)
	return before[len(strings.TrimRightFunc(before, isWord)):]
}

// Completions returns the words near pos that go on from the one before it, the
// nearest first.
func Completions(s State, pos int) []string {
	prefix := WordBefore(s, pos)
	return WordsNear(s, pos, prefix, pos-len(prefix))
}

// WordsNear is Completions for any prefix. It leaves out the word that starts at except.
func WordsNear(s State, pos int, prefix string, except int) []string {
	if prefix == "" {
		return nil
	}
	distance, from := map[string]int{}, max(0, pos-wordReach)
	text := s.read(from, pos) + s.read(pos, pos+wordReach-1)
	for at := 0; ; at += len(prefix) {
		i := strings.Index(text[at:], prefix)
		at += i
		if i < 0 {
			break
		}
		rest, before := text[at:min(len(text), at+100)], text[max(0, at-4):at]
		word, far := rest[:len(rest)-len(strings.TrimLeftFunc(rest, isWord))], max(from+at-pos, pos-from-at)
		if known, seen := distance[word]; word != prefix && from+at != except && strings.TrimRightFunc(before, isWord) == before && (!seen || far < known) {
			distance[word] = far
		}
	}
	words := make([]string, 0, len(distance))
	for word := range distance {
		words = append(words, word)
	}
	slices.SortFunc(words, func(a, b string) int { return cmp.Or(cmp.Compare(distance[a], distance[b]), cmp.Compare(a, b)) })
	return words[:min(len(words), 100)]
}

// Complete puts a word in place of what was typed of it, at each cursor that
// follows those letters.
func Complete(s State, typed, word string) Result {
	return s.Replace(func(_ int, sel Selection) piece.Edit {
		if !sel.Empty() || WordBefore(s, sel.Head) != typed {
			return piece.Edit{From: sel.Head, To: sel.Head}
		}
		if rest, longer := strings.CutPrefix(word, typed); longer {
			return piece.Edit{From: sel.Head, To: sel.Head, Text: rest}
		}
		return piece.Edit{From: sel.Head - len(typed), To: sel.Head, Text: word}
	})
}
