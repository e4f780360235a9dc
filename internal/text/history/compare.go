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
	var kept ranges.Set[int] // of the old bytes, each range with its offset in the old text
	var touched ranges.Set[bool]
	kept.Put(ranges.Range[int]{To: old.Len()})
	for _, short := range w.t.editsBetween(from, to) {
		e := short.expand()
		followKept(&kept, &e)
		if e.IsFormat() {
			touched.Put(ranges.Range[bool]{From: e.From, To: e.To})
			continue
		}
		touched.Follow(&e, ranges.Exclusive)
		if short.mayFormat() {
			touched.Put(ranges.Range[bool]{From: e.From, To: e.From + e.Len()})
		}
	}
	return Comparison{old, text, differencesOf(&kept, old, text), slices.Collect(touched.All())}
}

// MayFormat reports, without building their texts, whether two versions could differ in format.
func (w *Walker) MayFormat(from, to int) bool {
	return slices.ContainsFunc(w.t.editsBetween(from, to), func(e edit) bool { return e.mayFormat() })
}

func (e *edit) mayFormat() bool { return e.whole != nil && !IsName(*e.whole) }

func differencesOf(kept *ranges.Set[int], old, text piece.Text) []Difference {
	var differences []Difference
	var oldEnd, newEnd int // of the last bytes that both have
	keep := func(oldAt, newAt, size int) {
		if oldAt > oldEnd || newAt > newEnd {
			differences = append(differences, Difference{newEnd, newAt, old.Slice(oldEnd, oldAt)})
		}
		oldEnd, newEnd = oldAt+size, newAt+size
	}
	for r := range kept.All() {
		if r.Value != inserted {
			keep(r.Value, r.From, r.To-r.From)
		}
	}
	keep(old.Len(), text.Len(), 0)
	return differences
}

// inserted stands in the place of an offset, for bytes that the old text lacks.
const inserted = -1

func followKept(kept *ranges.Set[int], e *piece.Edit) {
	if e.IsFormat() {
		return
	}
	// The bytes after the edit become a range of their own, which needs its own offset.
	if r, found := kept.At(e.To); found && r.Value != inserted && r.From < e.To {
		kept.Put(ranges.Range[int]{From: e.To, To: r.To, Value: r.Value + e.To - r.From})
	}
	kept.Follow(e, ranges.Exclusive)
	kept.Put(ranges.Range[int]{From: e.From, To: e.From + e.Len(), Value: inserted})
}
