package history

import (
	"quire/internal/text/ranges"
	"quire/piece"
)

// A Difference is one place where two versions differ. The bytes [From, To) of
// the newer were added, and Deleted stood just before them. One may be empty.
type Difference struct {
	From, To int
	Deleted  piece.Text
}

// Compare returns the text of version to, and in order the places where it
// differs from the earlier version from. They are what people really typed and
// deleted, less what came and went between the two. Formats do not count.
func (t *Timeline) Compare(from, to int) (piece.Text, []Difference) {
	to = t.clamp(to)
	from = min(t.clamp(from), to)
	old, text := t.Text(from), t.Text(to)
	var kept ranges.Set[int] // of the old bytes, each range with its offset in the old text
	kept.Put(ranges.Range[int]{To: old.Len()})
	for i := t.versions[from].edits; i < t.versions[to].edits; i++ {
		e := t.edits[i].expand()
		followKept(&kept, &e)
	}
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
	return text, differences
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
