package history

import "quire/piece"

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
	old := t.Text(from)
	l := newLabels(old.Len())
	for i := t.versions[from].edits; i < t.versions[to].edits; i++ {
		e := t.edits[i].expand()
		l.follow(&e, 1)
	}
	var differences []Difference
	var oldEnd, newEnd int // of the last bytes that both have
	keep := func(oldAt, newAt, size int) {
		if oldAt > oldEnd || newAt > newEnd {
			differences = append(differences, Difference{newEnd, newAt, old.Slice(oldEnd, oldAt)})
		}
		oldEnd, newEnd = oldAt+size, newAt+size
	}
	for at, r := range l.from(0) {
		if r.label == 0 {
			keep(r.offset, at, r.size)
		}
	}
	keep(old.Len(), l.size, 0)
	return t.Text(to), differences
}
