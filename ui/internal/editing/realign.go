package editing

import (
	"slices"
	"strings"

	"quire/layout"
	"quire/piece"
)

// How many bytes of a line are read for its keywords, and how far above it a block may start.
const (
	longestLine  = 1 << 10
	longestBlock = 32 << 10
)

// lineBefore returns a line up to pos, or "" if that is too long to be worth reading.
func lineBefore(s State, pos int) string {
	if start := s.LineStart(pos); s.Language != OnlyBrackets && pos-start <= longestLine {
		return s.read(start, pos)
	}
	return ""
}

// Realign moves each line that a cursor ends, and that closes a block with a word such
// as else or done, out to the line that opened the block.
func Realign(s State) Result {
	if s.Language == OnlyBrackets {
		return Result{Selections: s.Selections}
	}
	var edits []piece.Edit
	for _, sel := range s.Selections {
		line := lineBefore(s, sel.Head)
		partners := s.Language.partners(s.Language.code(line))
		if end, _ := s.LineStop(sel.Head); partners == "" || !sel.Empty() || end != sel.Head {
			continue
		}
		start, own := sel.Head-len(line), len(line)-len(strings.TrimLeft(line, " \t"))
		if keep, found := openerIndent(s, start, line[:own], partners); found && layout.Snap(s.Text, start+own) == start+own {
			edits = append(edits, piece.Edit{From: start + keep, To: start + own})
		}
	}
	return s.Splice(edits)
}

// openerIndent returns the length of the indent of the nearest enclosing line that has one of some words.
// It finds none for a line that the user has moved out already, since only they know how far it belongs.
func openerIndent(s State, start int, own, partners string) (length int, found bool) {
	lines := strings.FieldsFunc(s.read(start-longestBlock, start), func(r rune) bool { return r == '\n' || r == '\r' })
	if start > longestBlock && len(lines) > 0 {
		lines = lines[1:] // it may be cut
	}
	inside, nearest := len(own), true
	for _, line := range slices.Backward(lines) {
		indent := line[:len(line)-len(strings.TrimLeft(line, " \t"))]
		if !nearest && len(indent) >= inside {
			continue
		}
		code := s.Language.code(line)
		if code == "" || !nearest && !strings.HasPrefix(own, indent) {
			continue
		}
		if nearest && (!strings.HasPrefix(own, indent) || indent == own && s.Language.opens(code)) {
			return 0, false
		}
		nearest = false
		if len(indent) < inside && slices.ContainsFunc(wordsOf(code), func(word string) bool { return oneOf(word, partners) }) {
			return len(indent), true
		}
		if !strings.HasPrefix(code, ")") { // the end of a condition of several lines, whose start is as far in
			inside = min(inside, len(indent))
		}
	}
	return 0, false
}
