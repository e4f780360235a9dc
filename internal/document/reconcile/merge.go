package reconcile

import (
	"slices"
	"sort"
	"strings"

	"quire/internal/text/diff"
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
	Replaced []int       // where the file was taken to have edited words that it never held

	Collisions []Collision // in the merged text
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
		return Merged{Hunks: Changes(t.Present, t.File)}
	}
	regions := t.regions()
	var trail *Trail
	file := watched
	if t.Unwatched {
		file = mayBeAhead
	}
	if t.Trail != nil && slices.ContainsFunc(regions, region.contested) {
		trail = t.Trail()
		for i := range regions {
			r := &regions[i]
			r.passages = trail.passages(r.at, r.at+len(r.present))
			if file == mayBeAhead && r.contested() && (r.sharesNewLine() || r.hadRecently(trail)) {
				file = isAhead
			}
		}
	}
	shift := 0
	for _, r := range regions {
		base, guessed := r.held, false
		if trail != nil && (file == isAhead || r.contested()) {
			base, guessed = r.base(trail, file)
		}
		hunks, collided := mergeWords(base, r.present, r.file)
		if guessed && len(hunks) > 0 {
			m.Replaced = append(m.Replaced, r.at+shift+hunks[0].From)
		}
		for _, at := range collided {
			before := sort.Search(len(hunks), func(i int) bool { return hunks[i].From >= at })
			m.Collided = append(m.Collided, r.at+shift+at+growth(hunks[:before]))
		}
		if guessed { // the file may as well have been made from what it held
			base = r.held
		}
		for _, c := range collisions(base, r.present, r.file, hunks) {
			c.From, c.To = c.From+r.at+shift, c.To+r.at+shift
			m.Collisions = append(m.Collisions, c)
		}
		m.Hunks, shift = append(m.Hunks, shifted(hunks, r.at)...), shift+growth(hunks)
	}
	m.Collisions = append(m.Collisions, t.revivals(m.Hunks)...)
	return m
}

// regions returns those that the file has changed. Each has an unchanged line
// at both ends, since a new line may have been typed from either side.
func (t Three) regions() (regions []region) {
	w := windowOf(t.Held, t.Present, t.File)
	held, shift := w.of(t.Held), w.head
	widened := func(from, to int) (int, int) { return lineStart(held, max(0, from-1)), lineAfter(held, to) }
	near := func(_ string, last, next sided) bool {
		if between := held[last.To:next.From]; !strings.Contains(between, "\n") {
			return true // without reading all of a long line
		}
		_, to := widened(linesOf(held, last.Hunk))
		from, _ := widened(linesOf(held, next.Hunk))
		return from < to
	}
	for _, g := range groups(held, changes(held, w.of(t.Present)), changes(held, w.of(t.File)), near) {
		if len(g.hunks[theirs]) > 0 {
			from, to := widened(g.lines(held))
			regions = append(regions, region{
				at: from + shift, held: held[from:to], present: g.text(held, from, to, ours), file: g.text(held, from, to, theirs),
			})
		}
		shift += g.growth(ours)
	}
	return regions
}

func (r region) contested() bool { return r.present != r.held }
