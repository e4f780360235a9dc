package reconcile

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"quire/internal/text/diff"
)

// mergeWords returns the hunks that do to the present text what the file does to
// a base, and the places in the present text where that took a guess. A word stays
// if neither side deletes it, and what both insert at one place is there once.
//
// Someone may still be typing what the present text has added. So the hunks never
// rewrite that, and put the file's words before it.
func mergeWords(base, present, file string) (hunks []diff.Hunk, collided []int) {
	if base == file || present == file {
		return nil, nil
	}
	shift := 0
	mine, other := changes(base, present), changes(base, file)
	mine, other = refined(base, mine, other), refined(base, other, mine)
	other, revived := keepEditedLines(base, mine, other)
	for _, at := range revived {
		before := sort.Search(len(mine), func(i int) bool { return mine[i].To > at })
		collided = append(collided, at+growth(mine[:before]))
	}
	for _, g := range groups(base, mine, other, touches) {
		at := g.from + shift
		shift += g.growth(ours)
		switch {
		case len(g.hunks[ours]) == 0:
			hunks = append(hunks, shifted(g.hunks[theirs], at-g.from)...)
		case len(g.hunks[theirs]) > 0 && g.text(base, g.from, g.to, ours) != g.text(base, g.from, g.to, theirs):
			merged, clean := g.merge(base)
			hunks = append(hunks, shifted(merged, at)...)
			if !clean {
				collided = append(collided, at)
			}
		}
	}
	slices.Sort(collided)
	return hunks, collided
}

// refined cuts into words each replacement of whole lines whose white space the
// other side has changed, as a formatter does. The new lines then get that too.
func refined(base string, hunks, others []diff.Hunk) (fine []diff.Hunk) {
	for _, h := range hunks {
		for len(others) > 0 && others[0].To <= h.From && others[0].From < h.From {
			others = others[1:]
		}
		n := 0
		for n < len(others) && others[n].From < h.To {
			n++
		}
		inked := func(o diff.Hunk) bool { return !blank(base[o.From:o.To] + o.Text) }
		if n == 0 || h.Text == "" || slices.ContainsFunc(others[:n], inked) || !slices.ContainsFunc(others[:n], func(o diff.Hunk) bool { return isLayout(base, o) }) {
			fine = append(fine, h)
		} else {
			fine = append(fine, shifted(diff.Hunks(base[h.From:h.To], h.Text), h.From)...)
		}
	}
	return fine
}

// isLayout reports whether a hunk of white space changes some, or indents, rather
// than being the start of someone's typing.
func isLayout(base string, h diff.Hunk) bool {
	return h.From < h.To || startsLine(base, h.From) && !strings.Contains(h.Text, "\n")
}

func touches(_ string, last, next sided) bool { return last.To == next.From }

// A part is one hunk of a group, with what is to be inserted on each side of it.
// The file's hunks have only the first.
type part struct {
	sided
	before, after string
	spared        []span // what its deletion leaves, to keep the other side's words apart
}

type span struct{ from, to int }

// merge returns the hunks for a group of touching ones, from the start of the
// group in the present text. It is clean unless one side wrote where the other
// replaced or deleted.
func (g group) merge(base string) (hunks []diff.Hunk, clean bool) {
	var parts []*part
	for _, h := range sorted(g.hunks[ours], g.hunks[theirs]) {
		p := &part{sided: h}
		parts = append(parts, p)
		if p.side == theirs {
			p.before = p.Text
		}
	}
	// New lines go before the line that the other side has changed. The text's own
	// come first, since their typist is before their line end.
	rank := func(p *part) int {
		if p.From == p.To && wholeLines(base, p.Hunk) {
			return int(p.side)
		}
		return 2
	}
	slices.SortStableFunc(parts, func(a, b *part) int { return cmp.Or(a.From-b.From, rank(a)-rank(b)) })
	clean = true
	for _, mine := range parts {
		for _, other := range parts {
			if mine.side == ours && other.side == theirs && mine.From <= other.To && other.From <= mine.To {
				clean = resolve(base, mine, other) && clean
			}
		}
	}
	return g.toHunks(parts), clean
}

// resolve settles two touching hunks, and reports whether that needed no guess.
func resolve(base string, mine, other *part) (clean bool) {
	if other.before != "" && diff.Index(mine.Text, other.before) >= 0 {
		other.before = ""
		return true
	}
	if at := diff.Index(other.before, mine.Text); mine.Text != "" && at >= 0 && mine.before+mine.after == "" {
		mine.before, mine.after, other.before = other.before[:at], other.before[at+len(mine.Text):], ""
		return true
	}
	if other.From >= mine.To || mine.From >= other.To {
		// Words that must follow the text's own would split one that is still being typed.
		return mine.From >= other.From || other.before == "" || mine.Text == "" || endsLine(base, mine.Hunk)
	}
	switch {
	case blank(other.Text) && mine.From <= other.From && other.To <= mine.To:
		other.before = "" // white space in what is gone
		return mine.Text == "" || blank(base[other.From:other.To])
	case wholeLines(base, mine.Hunk) && wholeLines(base, other.Hunk):
		return mine.Text == "" || other.Text == ""
	default:
		keepApart(base, mine, other)
	}
	return blank(mine.Text + other.Text)
}

// keepApart keeps the words of two overlapping hunks from making one that nobody wrote.
func keepApart(base string, mine, other *part) {
	space := func(at int) bool { return at >= 0 && at < len(base) && (base[at] == ' ' || base[at] == '\t') }
	glued := func(a, b string) bool { return !diff.IsWordBoundary(a+b, len(a)) }
	switch {
	case mine.Text == "":
		if other.From > mine.From && space(other.From-1) && other.before != "" && !space(mine.From-1) {
			other.before = " " + other.before
		}
		if other.To < mine.To && space(other.To) && other.before != "" && !space(mine.To) {
			other.before += " "
		}
	case other.before == "":
		if mine.From > other.From && space(mine.From-1) && !space(other.From-1) {
			other.spared = append(other.spared, span{mine.From - 1, mine.From})
		}
		if mine.To < other.To && space(mine.To) && !space(other.To) {
			other.spared = append(other.spared, span{mine.To, mine.To + 1})
		}
	case other.From <= mine.From && glued(other.before, mine.Text):
		other.before += " "
	case other.From > mine.From && glued(mine.Text, other.before):
		other.before = " " + other.before
	}
}

// toHunks goes through a group. Every byte of the base in it that the present text
// still has is one that the file deletes.
func (g group) toHunks(parts []*part) (hunks []diff.Hunk) {
	var spared []span
	for _, p := range parts {
		spared = append(spared, p.spared...)
	}
	slices.SortFunc(spared, func(a, b span) int { return a.from - b.from })
	at, done := 0, g.from // in the present text, and in the base
	emit := func(deleted int, text string) {
		if deleted > 0 || text != "" {
			hunks = append(hunks, diff.Hunk{From: at, To: at + deleted, Text: text})
		}
		at += deleted
	}
	deleteUpTo := func(end int) {
		for ; len(spared) > 0 && spared[0].to <= end; spared = spared[1:] {
			if s := spared[0]; s.from >= done {
				emit(s.from-done, "")
				at, done = at+s.to-s.from, s.to
			}
		}
		emit(max(0, end-done), "")
		done = max(done, end)
	}
	for _, p := range parts {
		deleteUpTo(p.From)
		emit(0, p.before)
		if p.side == ours {
			at, done = at+len(p.Text), max(done, p.To)
			emit(0, p.after)
		}
	}
	deleteUpTo(g.to)
	return hunks
}
