package exchange

import (
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/internal/richtext/schema"
	"quire/internal/text/diff"
	"quire/piece"
)

// An alignment says where two texts differ, in whole words. Its positions count each text's last newline.
//
// Its gaps ascend in the first text. They need not in the second, which may have its footnotes in another order.
type alignment []gap

// A gap is a range of the first text, and what stands in its place in the second.
type gap struct {
	from, to, newFrom, newTo int

	whole bool // it is cells or a footnote that only one text has, or if it is empty in both, a leap in the second
}

// inWords aligns two strings, which start at some positions of their texts.
func inWords(old, now string, at, newAt int) (a alignment) {
	if strings.HasSuffix(old, "\n") && strings.HasSuffix(now, "\n") { // that newline holds their place, so it stays
		old, now = old[:len(old)-1], now[:len(now)-1]
	}
	if old == now {
		return nil
	}
	shift := 0
	for _, h := range diff.Hunks(old, now) {
		g := gap{from: h.From, to: h.To, newFrom: h.From + shift, newTo: h.From + shift + len(h.Text)}
		shift += h.Growth()
		floor := 0
		if len(a) > 0 {
			floor = a[len(a)-1].to
		}
		for g.from > floor && (inWord(old, g.from) || inWord(now, g.newFrom)) {
			g.from, g.newFrom = g.from-1, g.newFrom-1
		}
		if n := len(a) - 1; n >= 0 && (g.from <= floor || strings.Trim(old[floor:g.from], " ") == "") {
			g.from, g.newFrom, a = a[n].from, a[n].newFrom, a[:n]
		}
		for g.to < len(old) && g.newTo < len(now) && old[g.to] == now[g.newTo] && (inWord(old, g.to) || inWord(now, g.newTo)) {
			g.to, g.newTo = g.to+1, g.newTo+1
		}
		a = append(a, g)
	}
	for i, g := range a {
		a[i] = gap{from: g.from + at, to: g.to + at, newFrom: g.newFrom + newAt, newTo: g.newTo + newAt}
	}
	return a
}

// inWord reports whether an offset is inside a word. A figure such as 14,000 or 9:30 is one, and so is "don't", since half
// of a change to it would say what nobody meant.
func inWord(text string, at int) bool {
	if !diff.IsWordBoundary(text, at) {
		return true
	}
	_, size := utf8.DecodeLastRuneInString(text[:at])
	return joinsWord(text, at) || joinsWord(text, at-size)
}

// joinsWord reports whether the character at an offset makes one word of its neighbours.
func joinsWord(text string, at int) bool {
	c, size := utf8.DecodeRuneInString(text[at:])
	before, _ := utf8.DecodeLastRuneInString(text[:at])
	after, _ := utf8.DecodeRuneInString(text[at+size:])
	if unicode.IsDigit(before) && unicode.IsDigit(after) {
		return strings.ContainsRune(".,:/-'’\u00a0\u202f", c)
	}
	return (c == '\'' || c == '’') && unicode.IsLetter(before) && unicode.IsLetter(after)
}

// find returns where a range of the first text is in the second, and whether it is there unchanged.
func (a alignment) find(from, to int) (newFrom, newTo int, intact bool) {
	i := sort.Search(len(a), func(i int) bool { return a[i].to > from || a[i].from > from })
	if i > 0 {
		newFrom = a[i-1].newTo - a[i-1].to
	}
	newFrom, newTo, intact = from+newFrom, to+newFrom, true
	for ; i < len(a) && a[i].from < to; i++ {
		if a[i].from < from {
			newFrom = a[i].newFrom
		}
		newTo, intact = a[i].newTo+max(0, to-a[i].to), false
	}
	return newFrom, max(newFrom, newTo), intact
}

// lacksOnlyBlanks reports whether a range of the first text is in the second, but for empty cells. An export makes those that nobody has.
func (a alignment) lacksOnlyBlanks(first piece.Text, from, to int) bool {
	for i := sort.Search(len(a), func(i int) bool { return a[i].to > from }); i < len(a) && a[i].from < to; i++ {
		if g := a[i]; !g.whole || g.from == g.to || strings.Trim(first.Slice(g.from, g.to).String(), "\n") != "" {
			return false
		}
	}
	return true
}

// beforeNotes keeps what is added at the end of the body there, though the second text may start with another footnote.
func beforeNotes(t Thread, first, second piece.Text, at int) int {
	isNote := func(text piece.Text, pos int) bool { return schema.ParagraphAt(text, pos).Place().Note != "" }
	if t.From == 0 || !isNote(first, t.From) || isNote(first, t.From-1) || t.startsInNote() {
		return at
	}
	for at > 0 && isNote(second, at-1) {
		at = schema.ParagraphAt(second, at-1).From
	}
	return at
}

// Move returns threads of one text on the same words of another. A suggestion whose words are not there becomes a comment.
func Move(all []Thread, from, to piece.Text) (moved []Thread) {
	if len(all) == 0 {
		return nil
	}
	a := alignLoosely(from, to)
	for _, t := range all {
		newFrom, newTo, intact := a.find(t.From, t.To)
		fits := intact || a.lacksOnlyBlanks(from, t.From, t.To)
		if start, end, ok := a.overLayout(t, from, to); ok {
			newFrom, newTo, fits = start, end, true
		} else if t.From == t.To && t.Words.Len() > 0 {
			newFrom = beforeNotes(t, from, to, a.onItsLine(t, from, to, newFrom))
			newTo = newFrom
		}
		t.From, t.To = newFrom, newTo
		if t.Suggestion && !fits {
			t = t.asComment()
		} else if t.Suggestion && !intact && t.From == t.To && t.Words.Len() == 0 {
			continue
		}
		moved = append(moved, t)
	}
	return withOneEnd(moved, to)
}
