package history

import (
	"slices"

	"quire/internal/text/diff"
	"quire/internal/text/ranges"
	"quire/piece"
)

// A Difference is one place where two versions differ. The bytes [From, To) of
// the newer were added, and Deleted stood just before them. One may be empty.
type Difference struct {
	From, To int
	Deleted  piece.Text
}

// A Comparison is two texts, and how they differ.
type Comparison struct {
	Old, New    piece.Text
	Differences []Difference // in order; formats do not count
	// Touched is the parts of New, in order, outside which no byte has gained or lost a
	// format. They may take in the virtual newline.
	Touched []ranges.Range[bool]
}

// CompareTexts compares two texts word by word, with no history to say what became of what.
func CompareTexts(old, now piece.Text) Comparison {
	c, shift := Comparison{Old: old, New: now, Touched: []ranges.Range[bool]{{To: now.Len() + 1}}}, 0
	for _, h := range diff.Texts(old, now) {
		c.Differences = append(c.Differences, Difference{h.From + shift, h.From + shift + len(h.Text), old.Slice(h.From, h.To)})
		shift += h.Growth()
	}
	return c
}

// Compare compares version to with the earlier version from. The differences are what
// people really typed and deleted, less what came and went between the two.
func (w *Walker) Compare(from, to int) Comparison {
	from = min(from, to)
	old, text := w.Text(from), w.Text(to)
	kept := ranges.Track(old.Len())
	var touched ranges.Set[bool]
	for _, short := range w.t.editsBetween(from, to) {
		e := short.expand()
		kept.Follow(&e)
		if e.IsFormat() {
			touched.Put(ranges.Range[bool]{From: e.From, To: e.To})
			continue
		}
		touched.Follow(&e, ranges.Exclusive)
		if short.mayFormat() {
			touched.Put(ranges.Range[bool]{From: e.From, To: e.From + e.Len()})
		}
	}
	c := Comparison{Old: old, New: text, Touched: slices.Collect(touched.All())}
	for _, r := range kept.Replacements() {
		c.Differences = append(c.Differences, Difference{r.From, r.To, old.Slice(r.OldFrom, r.OldTo)})
	}
	return c
}

// MayFormat reports, without building their texts, whether two versions could differ in format.
func (w *Walker) MayFormat(from, to int) bool {
	return slices.ContainsFunc(w.t.editsBetween(from, to), func(e edit) bool { return e.mayFormat() })
}

func (e *edit) mayFormat() bool { return e.whole != nil && !IsName(*e.whole) }
