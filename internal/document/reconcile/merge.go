package reconcile

import (
	"cmp"
	"slices"
	"strings"

	"quire/internal/diff"
	"quire/piece"
)

// Three is what a merge starts from.
type Three struct {
	Held    piece.Text // what the file last held
	Present piece.Text // the document's text
	File    piece.Text

	// Trail, if set, returns how the text came to be the present one since the
	// file held it. It is called at most once.
	Trail func() *Trail
	// Unwatched says that the file changed while no window had it open. Quire
	// may then have written it, with a journal that has since gone back in time.
	Unwatched bool
}

// Merged is the result of a merge.
type Merged struct {
	Hunks    []diff.Hunk // of the present text
	Collided []int       // where both sides changed the same words, in the merged text
}

// A region is some lines that either side has changed, as each text has them.
type region struct {
	at                  int // in the present text
	held, present, file string
	passages            []passage
}

// Merge applies to the present text what the file's writer did to the held one,
// but for what the text has or has had already.
func Merge(t Three) (m Merged) {
	if Same(t.Held, t.Present) {
		return Merged{Hunks: diff.Texts(t.Present, t.File)}
	}
	regions := t.regions()
	var trail *Trail
	ahead := false // the file has text that came to the document some other way
	if t.Trail != nil && slices.ContainsFunc(regions, region.contested) {
		trail = t.Trail()
		for i := range regions {
			r := &regions[i]
			r.passages = trail.passages(r.at, r.at+len(r.present))
			ahead = ahead || t.Unwatched && r.contested() && (r.sharesNews() || trail.had(r.passages, r.file))
		}
	}
	shift := 0
	for _, r := range regions {
		base, guessed := r.held, false
		if trail != nil && (ahead || r.contested()) {
			base, guessed = r.base(trail, ahead)
		}
		text, collided := mergeWords(base, r.present, r.file)
		hunks := diff.Hunks(r.present, text)
		if guessed && len(hunks) > 0 && len(collided) == 0 {
			collided = []int{hunks[0].From}
		}
		for _, at := range collided {
			m.Collided = append(m.Collided, r.at+shift+at)
		}
		m.Hunks, shift = append(m.Hunks, shifted(hunks, r.at)...), shift+len(text)-len(r.present)
	}
	return m
}

// regions returns those that the file has changed. Each has an unchanged line
// at both ends, since a new line may have been typed from either side.
func (t Three) regions() (regions []region) {
	w := windowOf(t.Held, t.Present, t.File)
	held, shift := w.of(t.Held), w.head
	around := func(from, to int) (int, int) { return lineStart(held, max(0, from-1)), lineAfter(held, to) }
	near := func(_ string, last, next diff.Hunk) bool {
		if between := held[last.To:next.From]; !strings.Contains(between, "\n") {
			return true // without reading all of a long line
		}
		_, to := around(linesOf(held, last))
		from, _ := around(linesOf(held, next))
		return from < to
	}
	for _, g := range groups(held, changes(held, w.of(t.Present)), changes(held, w.of(t.File)), near) {
		if len(g.hunks[theirs]) > 0 {
			from, to := around(g.lines(held))
			regions = append(regions, region{
				at: from + shift, held: held[from:to], present: g.text(held, from, to, ours), file: g.text(held, from, to, theirs),
			})
		}
		shift += g.growth(ours)
	}
	return regions
}

func (r region) contested() bool { return r.present != r.held }

// mergeWords applies both sides' changes to a base. A word stays if neither
// deletes it, and what both insert at one place is there once.
func mergeWords(base, present, file string) (merged string, collided []int) {
	switch {
	case base == file || present == file:
		return present, nil
	case base == present:
		return file, nil
	}
	var out strings.Builder
	at := 0
	touches := func(_ string, last, next diff.Hunk) bool { return last.To == next.From }
	for _, g := range groups(base, changes(base, present), changes(base, file), touches) {
		out.WriteString(base[at:g.from])
		text, clean := g.merged(base)
		if !clean {
			collided = append(collided, out.Len())
		}
		out.WriteString(text)
		at = g.to
	}
	out.WriteString(base[at:])
	return out.String(), collided
}

// merged returns what a group of touching hunks becomes. It is clean unless one
// side wrote where the other replaced or deleted.
func (g group) merged(base string) (text string, clean bool) {
	was, mine, other := base[g.from:g.to], g.text(base, g.from, g.to, ours), g.text(base, g.from, g.to, theirs)
	switch {
	case other == was || mine == other:
		return mine, true
	case mine == was:
		return other, true
	}
	all := slices.Concat(g.hunks[:]...)
	slices.SortStableFunc(all, func(a, b diff.Hunk) int {
		// New lines go before the line that the other side has changed.
		return cmp.Or(a.From-b.From, rank(wholeLines(base, b) && b.From == b.To)-rank(wholeLines(base, a) && a.From == a.To), a.To-b.To)
	})
	var parts []string
	last, clean := diff.Hunk{From: -1}, true
	for _, h := range all {
		n := len(parts) - 1
		switch meets := h.From < last.To || h.From == last.From && h.To == last.To; {
		case meets && holds(parts[n], h.Text):
			h.Text = ""
		case meets && holds(h.Text, parts[n]):
			parts[n] = ""
		case meets && h.From < last.To && !blank(h.Text+last.Text):
			clean = false
		case meets && h.From < h.To:
			clean = false
		}
		if parts = append(parts, h.Text); h.To >= last.To {
			last = h
		}
	}
	return strings.Join(parts, ""), clean
}

func rank(first bool) int {
	if first {
		return 1
	}
	return 0
}

// holds reports whether a text has all of another that is more than white space,
// as whole words or, if it is whole lines, as whole lines.
func holds(text, part string) bool {
	if text == part {
		return true
	} else if blank(part) {
		return false
	} else if strings.HasSuffix(part, "\n") {
		return strings.Contains("\n"+text, "\n"+part)
	}
	inside := func(s string) string { return " " + strings.Join(strings.Fields(s), " ") + " " }
	return strings.Contains(inside(text), inside(part))
}
