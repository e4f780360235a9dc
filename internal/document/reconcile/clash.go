package reconcile

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/internal/text/diff"
	"quire/piece"
)

// A Clash is a place where two sides' edits may have met: in one word, or in text that one of them took out.
type Clash struct {
	From, To     int // in the base
	Ours, Theirs string

	oursAt int // where Ours starts in that side's text
	hunks  []reaching
	met    bool     // whatever the merge made of them
	cut    bool     // both took out some of the same words, and wrote none there
	glued  []string // words that only some orders of merging make
}

// reaching is a hunk, with the range of the words that it changes.
type reaching struct {
	sided
	from, to int
}

// Clashes returns the places where two sides' hunks of one base may have met. Whether
// they have depends on how they were merged: see Stands.
func Clashes(base string, mine, other []diff.Hunk) (clashes []Clash) {
	var all []reaching
	for _, h := range sorted(mine, other) {
		all = append(all, reach(base, h))
	}
	slices.SortStableFunc(all, func(a, b reaching) int { return a.from - b.from })
	for shift := 0; len(all) > 0; {
		g, n := group{from: all[0].from, to: all[0].to}, 0
		for ; n < len(all) && all[n].from <= g.to; n++ {
			h := all[n]
			g.to, g.hunks[h.side] = max(g.to, h.to), append(g.hunks[h.side], h.Hunk)
		}
		if from, to, found := joinedByCuts(base, all[:n]); found {
			g.from, g.to = min(g.from, from), max(g.to, to)
		}
		c := Clash{From: g.from, To: g.to, oursAt: g.from + shift, hunks: all[:n]}
		if c.compare(base) {
			c.Ours, c.Theirs = g.text(base, g.from, g.to, ours), g.text(base, g.from, g.to, theirs)
			clashes = append(clashes, c)
		}
		all, shift = all[n:], shift+g.growth(ours)
	}
	return clashes
}

// joinedByCuts returns the two words that become one where both sides took out those between, each with another space.
func joinedByCuts(base string, hunks []reaching) (from, to int, found bool) {
	from, to = hunks[0].From, hunks[0].To
	for _, h := range hunks {
		if h.Text != "" {
			return 0, 0, false
		}
		from, to = min(from, h.From), max(to, h.To)
	}
	all := reach(base, sided{Hunk: diff.Hunk{From: from, To: to}})
	return all.from, all.to, all.from < from && to < all.to
}

// compare looks at each pair of hunks, and reports whether any may have met.
func (c *Clash) compare(base string) bool {
	var inked [2][]reaching
	for _, h := range c.hunks {
		if !blank(h.Text) || !blank(base[h.From:h.To]) {
			inked[h.side] = append(inked[h.side], h)
		}
	}
	for _, a := range inked[ours] {
		for _, b := range inked[theirs] {
			switch {
			case areTwins(a.Hunk, b.Hunk):
			case a.from < b.to && b.from < a.to && blank(a.Text+b.Text):
				c.cut = true
			case a.from < b.to && b.from < a.to, losesItsLine(base, a.Hunk, b.Hunk), losesItsLine(base, b.Hunk, a.Hunk):
				c.met = true
				return true
			default:
				c.glued = slices.Concat(c.glued, gluing(base, a.Hunk, b.Hunk), gluing(base, b.Hunk, a.Hunk))
			}
		}
	}
	return c.cut || len(c.glued) > 0
}

// areTwins reports whether two hunks replace the same bytes by the same words, though one may go on.
func areTwins(a, b diff.Hunk) bool {
	n := min(len(a.Text), len(b.Text))
	return a.From == b.From && a.To == b.To && a.From < a.To &&
		(a.Text == b.Text || n > 0 && a.Text[:n] == b.Text[:n] && diff.IsWordBoundary(a.Text, n) && diff.IsWordBoundary(b.Text, n))
}

// losesItsLine reports whether words were added at the edge of a line that the other hunk takes out, and so join another.
func losesItsLine(base string, added, cut diff.Hunk) bool {
	gone := base[cut.From:cut.To]
	if added.From != added.To || !strings.Contains(gone, "\n") || strings.Contains(cut.Text, "\n") {
		return false
	}
	startsLine := func(s string) bool { return strings.HasPrefix(s, "\n") || strings.HasPrefix(s, "\r\n") }
	return added.From == cut.From && !startsLine(gone) && !strings.HasSuffix(added.Text, "\n") && (cut.From == 0 || base[cut.From-1] == '\n') ||
		added.From == cut.To && !strings.HasSuffix(gone, "\n") && !startsLine(added.Text) && (cut.To == len(base) || startsLine(base[cut.To:]))
}

// gluing returns the texts of two hunks that touch, if they run together when the first comes first.
func gluing(base string, first, second diff.Hunk) []string {
	joined, touch := first.Text+second.Text, first.To == second.From || first.From == second.From
	// Words typed at the start of a line must not end up in lines that are put in before it.
	captured := first.From == second.From && wholeLines(base, second) && second.From == second.To && !blank(first.Text) && !strings.Contains(first.Text, "\n")
	if touch && inWord(joined, len(first.Text)) || captured {
		return []string{joined}
	}
	return nil
}

// Stands reports whether the merge had to guess here, given what it made of the place.
func (c *Clash) Stands(merged string) bool {
	if !c.met {
		// Taking words out is a guess only if it leaves one that neither had.
		return c.cut && slices.ContainsFunc(strings.Fields(merged), func(word string) bool { return diff.Index(c.Ours+" "+c.Theirs, word) < 0 }) ||
			slices.ContainsFunc(c.glued, func(word string) bool { return strings.Contains(merged, word) })
	}
	includes := func(text string, other side) bool {
		return merged == text && !slices.ContainsFunc(c.hunks, func(h reaching) bool {
			return h.side == other && (h.Text == "" || diff.Index(text, h.Text) < 0 && !c.repeats(h))
		})
	}
	return (merged != c.Ours || merged != c.Theirs) && !includes(c.Ours, theirs) && !includes(c.Theirs, ours)
}

// repeats reports whether a hunk is copies of one of the other side's: twins, before the spare ones were deleted.
func (c *Clash) repeats(h reaching) bool {
	return slices.ContainsFunc(c.hunks, func(o reaching) bool {
		return o.side != h.side && o.Text != "" && strings.ReplaceAll(h.Text, o.Text, "") == ""
	})
}

// reach widens a hunk to the words that it changes.
func reach(base string, h sided) reaching {
	const near = 2 * utf8.UTFMax
	before, after := base[max(0, h.From-near):h.From], base[h.To:min(len(base), h.To+near)]
	now := before + h.Text + after
	from, to := h.From, h.To
	if inWord(now, len(before)) {
		_, n := utf8.DecodeLastRuneInString(before)
		from -= n
	}
	if inWord(now, len(before)+len(h.Text)) {
		_, n := utf8.DecodeRuneInString(after)
		to += n
	}
	from, to = wholeWords(base, from, to)
	return reaching{h, from, to}
}

// wholeWords widens a range until neither end is inside a word, or the word is too long to be one.
func wholeWords(text string, from, to int) (int, int) {
	const longest = 200
	for least := from - longest; from > least && inWord(text, from); {
		_, n := utf8.DecodeLastRuneInString(text[:from])
		from -= n
	}
	for most := to + longest; to < most && inWord(text, to); {
		_, n := utf8.DecodeRuneInString(text[to:])
		to += n
	}
	return from, to
}

// inWord reports whether an offset is inside a word. 48,500 and don't are each one.
func inWord(text string, at int) bool {
	if at <= 0 || at >= len(text) {
		return false
	}
	left, n := utf8.DecodeLastRuneInString(text[:at])
	if unicode.In(left, unicode.Han, unicode.Hiragana, unicode.Katakana) { // with no spaces to go by, a word would be a whole clause
		return false
	}
	return !diff.IsWordBoundary(text, at) || joinsWords(text, at) || joinsWords(text, at-n)
}

// joinsWords reports whether the mark at an offset makes one word of its neighbours.
func joinsWords(text string, at int) bool {
	left, _ := utf8.DecodeLastRuneInString(text[:at])
	mark, n := utf8.DecodeRuneInString(text[at:])
	right, _ := utf8.DecodeRuneInString(text[at+n:])
	return (mark == ',' || mark == '.') && unicode.IsDigit(left) && unicode.IsDigit(right) ||
		(mark == '\'' || mark == '’') && unicode.IsLetter(left) && unicode.IsLetter(right)
}

// A Collision is a range of a merged text where a guess was made, and the two versions to choose from.
type Collision struct {
	From, To      int
	Present, File string
	Base          string // "" if it is not known
}

// collisions returns those of a region's merge, which hunks makes of the present text. Their ranges are in the result.
func collisions(base, present, file string, hunks []diff.Hunk) (found []Collision) {
	if base == present || base == file || present == file {
		return nil
	}
	merged := diff.Apply(present, hunks)
	for _, c := range Clashes(base, changes(base, present), changes(base, file)) {
		end := c.oursAt + len(c.Ours)
		from, to := covering(hunks, c.oursAt, end)
		before, after := present[from:c.oursAt], present[end:to]
		from, to = through(hunks, from, to)
		if c.Stands(strings.TrimSuffix(strings.TrimPrefix(merged[from:to], before), after)) {
			found = append(found, Collision{from, to, before + c.Ours + after, before + c.Theirs + after, before + base[c.From:c.To] + after})
		}
	}
	return found
}

// MovedTo returns collisions in one text as they are in another.
func MovedTo(text, from piece.Text, found []Collision) []Collision {
	found = slices.Clone(found)
	if len(found) > 0 {
		hunks := diff.Texts(from, text)
		for i, c := range found {
			found[i].From, found[i].To = through(hunks, c.From, c.To)
		}
	}
	return found
}

// covering widens a range until it cuts no hunk.
func covering(hunks []diff.Hunk, from, to int) (int, int) {
	for _, h := range hunks {
		if h.From < to && from < h.To {
			from, to = min(from, h.From), max(to, h.To)
		}
	}
	return from, to
}

// through returns where a range is once hunks are applied. It takes in what they insert at its edges.
func through(hunks []diff.Hunk, from, to int) (int, int) {
	from, to = covering(hunks, from, to)
	before, inside := 0, 0
	for _, h := range hunks {
		if h.From < from {
			before += h.Growth()
		} else if h.To <= to {
			inside += h.Growth()
		}
	}
	return from + before, to + before + inside
}
