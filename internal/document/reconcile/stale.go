package reconcile

import (
	"slices"
	"strings"

	"quire/internal/text/diff"
	"quire/piece"
)

// A Past is the versions that a file has held, oldest first. The last is what it
// held before the change.
type Past struct {
	Count   int
	At      func(int) piece.Text
	Outside func(int) bool // another program wrote that version

	// Before, if set, returns the moments before the first version. Any of them may
	// have been saved too. It is called only if the file is nearest to that end.
	Before func() *Trail
}

// extended returns a past that starts with those moments.
func (p Past) extended() Past {
	trail := p.Before()
	n := trail.Last()
	return Past{
		Count:   n + p.Count,
		Outside: func(i int) bool { return i >= n && p.Outside(i-n) },
		At: func(i int) piece.Text {
			if i < n {
				return trail.At(i)
			}
			return p.At(i - n)
		},
	}
}

// A Verdict says what a file's writer had not seen. Its places are offsets in Text.
type Verdict struct {
	Past Past
	Base int        // the version in that past that the file was made from
	Text piece.Text // the file, with what was missed put back

	Kept     []int // where that is
	Replaced []int // where the file lacks a newer change, and wins

	Overwritten []Collision // those of them where its writer, who cannot have seen that change, wrote other words
}

const (
	recentTries   = 24
	unrelatedFrom = 256 // bytes; one small edit can replace most of a shorter text
	// A version that takes no more than this in effort over the best may be the
	// base too. Nothing is kept for its sake, but the user is told.
	plausible = placeEffort / 2
)

// Judge finds the version that a file was made from, and keeps the changes since
// then that its writer neither had nor wrote over.
func Judge(past Past, file piece.Text) Verdict {
	latest := past.Count - 1
	s := newSearch(past.Count, past.At, file)
	// A copy that another editor wrote is unlike its neighbours, so no stride leads to it.
	for i, outside := latest, 0; i >= 0 && outside < recentTries; i-- {
		if past.Outside(i) {
			outside++
		}
		if past.Outside(i) || latest-i < recentTries {
			s.try(i)
		}
	}
	v := Verdict{Past: past, Base: s.run(), Text: file}
	if past.Before != nil && min(v.Base, s.best(distance.size)) <= past.Count/strides {
		return Judge(past.extended(), file)
	}
	if v.Base != latest {
		v = compare(past, v.Base, file, true)
	}
	best := s.tried[v.Base].effort
	for i := range v.Base {
		d, tried := s.tried[i]
		switch {
		case !tried || d.effort > best+plausible:
			continue
		case len(v.Kept)+len(v.Replaced) == 0:
			v.Replaced = compare(past, i, file, false).Replaced
		case d.effort > best:
			continue
		default: // the copy is stale, and may as well be staler
			if older := compare(past, i, file, true); len(older.Kept)+len(older.Replaced) > len(v.Kept)+len(v.Replaced) && len(older.Kept) >= len(v.Kept) {
				v = older
			}
		}
		break
	}
	return v
}

// mayBeOneEdit joins hunks in one line, or with only white space between them: a
// writer who saw a new line may have deleted it with its neighbour. But they cannot
// have written back a line that had gone.
func mayBeOneEdit(base string, last, next sided) bool {
	gone := func(h sided) bool { return h.side == ours && h.Text == "" && wholeLines(base, h.Hunk) }
	between := base[last.To:next.From]
	return blank(between) && (last.side == next.side || !gone(last) && !gone(next)) || !endsLine(base, last.Hunk) && !strings.Contains(between, "\n")
}

// compare judges a file as an edit of one version. Only if that is surely its
// base is anything kept.
func compare(past Past, base int, file piece.Text, sure bool) Verdict {
	from, latest := past.At(base), past.At(past.Count-1)
	w := windowOf(from, latest, file)
	was := w.of(from)
	written := changes(was, w.of(file))
	all := groups(was, changes(was, w.of(latest)), written, mayBeOneEdit)
	others := outsideLines(past, base, was)
	missed := func(g group) bool { return len(g.hunks[theirs]) == 0 && !others.made(was, g) }
	gone, whole := replacedSize(from, was, written)
	if whole >= unrelatedFrom && 4*gone > 3*whole {
		return Verdict{Past: past, Base: past.Count - 1, Text: file} // it is other content, and no copy of anything
	}
	edited := slices.ContainsFunc(written, func(h diff.Hunk) bool { return !sameButForSpace(was[h.From:h.To], h.Text) })
	stale := sure && 2*gone <= whole &&
		slices.ContainsFunc(all, func(g group) bool { return missed(g) && g.lacking(was) })

	v := Verdict{Past: past, Base: base}
	table := piece.NewTable(file)
	inResult, inLatest := w.head, w.head // from an offset in was
	for _, g := range all {
		at, source := g.from+inResult, latest.Slice(g.from+inLatest, g.to+inLatest+g.growth(ours))
		inResult, inLatest = inResult+g.growth(theirs), inLatest+g.growth(ours)
		switch {
		case stale && (missed(g) || g.sideBySide(was) && !others.made(was, g)):
			_ = table.Apply(piece.Edit{From: at, To: at + g.to - g.from, Shared: source}) // the file has that range as the base has
			inResult, v.Kept = inResult+g.growth(ours), append(v.Kept, at)
		case sure && edited && missed(g) && g.text(was, g.from, g.to, ours) != was[g.from:g.to], // white space, which may be an indent that matters
			g.lacking(was) && (sure && len(g.hunks[theirs]) == 0 || !others.made(was, g)):
			v.Replaced = append(v.Replaced, at)
			if sure && len(g.hunks[theirs]) > 0 {
				from, to := wholeWords(was, g.from, g.to)
				start, written := at-(g.from-from), g.text(was, from, to, theirs)
				v.Overwritten = append(v.Overwritten, Collision{start, start + len(written), g.text(was, from, to, ours), written, was[from:to]})
			}
		}
	}
	v.Text = table.Snapshot()
	return v
}

// replacedSize returns how much of a text some hunks of a window replace, and how much there is.
func replacedSize(text piece.Text, window string, hunks []diff.Hunk) (gone, whole int) {
	for _, h := range hunks {
		gone += nonSpaceLen(window[h.From:h.To])
	}
	return gone, nonSpaceLen(window) + text.Len() - len(window)
}

// lacking reports whether the file lacks words that the latest version changed here.
func (g group) lacking(base string) bool {
	latest := g.text(base, g.from, g.to, ours)
	if sameButForSpace(latest, base[g.from:g.to]) || sameButForSpace(latest, g.text(base, g.from, g.to, theirs)) {
		return false
	}
	// It may have every change, and more besides.
	deleted := func(h diff.Hunk) bool {
		return blank(base[h.From:h.To]) || slices.ContainsFunc(g.hunks[theirs], func(t diff.Hunk) bool { return t.From <= h.From && h.To <= t.To })
	}
	return !keepsAllWords(latest, g.text(base, g.from, g.to, theirs)) || slices.ContainsFunc(g.hunks[ours], func(h diff.Hunk) bool { return !deleted(h) })
}

// keepsAllWords reports whether a text has all the words of another, in order.
func keepsAllWords(before, after string) bool {
	return !slices.ContainsFunc(diff.Gaps(before, after), func(h diff.Hunk) bool { return !blank(before[h.From:h.To]) })
}

// sideBySide reports whether both sides only added lines here, and unrelated ones.
func (g group) sideBySide(base string) bool {
	if g.from != g.to || len(g.hunks[ours]) == 0 || len(g.hunks[theirs]) == 0 {
		return false
	}
	mine, other := g.hunks[ours][0], g.hunks[theirs][0]
	related := func(a, b string) bool {
		return slices.ContainsFunc(slices.Collect(strings.Lines(a)), func(line string) bool {
			return nonSpaceLen(line) > 1 && strings.Contains(b, strings.TrimSpace(line))
		})
	}
	return wholeLines(base, mine) && wholeLines(base, other) && likeness(mine.Text, other.Text) < alike &&
		!related(mine.Text, other.Text) && !related(other.Text, mine.Text)
}

// lineChanges are the lines that some writes added, and those they removed.
type lineChanges struct{ added, removed map[string]bool }

// outsideLines returns what other programs have done to the file since a version.
// Quire did not bring those changes, so it does not defend them: a writer who
// takes back their own last line looks just like a stale copy.
func outsideLines(past Past, since int, base string) lineChanges {
	c, inBase := lineChanges{map[string]bool{}, map[string]bool{}}, map[string]bool{}
	for line := range strings.Lines(base) {
		inBase[line] = true
	}
	for i := since + 1; i < past.Count; i++ {
		if !past.Outside(i) {
			continue
		}
		before, after := past.At(i-1), past.At(i)
		w := windowOf(before, after)
		was := w.of(before)
		for _, h := range diff.Lines(was, w.of(after)) {
			own := true // and no edit of a line that Quire brought
			for line := range strings.Lines(was[h.From:h.To]) {
				c.removed[line], own = true, own && (inBase[line] || c.added[line])
			}
			for line := range strings.Lines(h.Text) {
				c.added[line] = own
			}
		}
	}
	return c
}

// made reports whether those writes made all of the latest version's changes in a group.
func (c lineChanges) made(base string, g group) bool {
	from, to := g.lines(base)
	all := func(text string, in map[string]bool) bool {
		return !slices.ContainsFunc(slices.Collect(strings.Lines(text)), func(line string) bool { return !in[line] })
	}
	was := base[from:to]
	return len(c.added)+len(c.removed) > 0 && !slices.ContainsFunc(diff.Lines(was, g.text(base, from, to, ours)), func(h diff.Hunk) bool {
		return !all(was[h.From:h.To], c.removed) || !all(h.Text, c.added)
	})
}
