package ranges

import "quire/piece"

// A Tracker follows a text through edits, and knows which of its first bytes are left.
type Tracker struct {
	kept     Set[int] // each range has its offset in the first text, or inserted
	old, now int      // the lengths
}

const inserted = -1

// Track returns the tracker of a text with so many bytes.
func Track(length int) *Tracker {
	t := &Tracker{old: length, now: length}
	t.kept.Put(Range[int]{To: length})
	return t
}

// Follow takes in the next edit.
func (t *Tracker) Follow(e *piece.Edit) {
	if e.IsFormat() {
		return
	}
	// The bytes after the edit become a range of their own, which needs its own offset.
	if r, found := t.kept.At(e.To); found && r.Value != inserted && r.From < e.To {
		t.kept.Put(Range[int]{From: e.To, To: r.To, Value: r.Value + e.To - r.From})
	}
	t.kept.Follow(e, Exclusive)
	t.kept.Put(Range[int]{From: e.From, To: e.From + e.Len(), Value: inserted})
	t.now += e.Len() - (e.To - e.From)
}

// Was returns where a position was in the first text: just after the last of its bytes that comes before it.
func (t *Tracker) Was(pos int) int {
	for {
		r, found := t.kept.At(pos - 1)
		if !found {
			return 0
		} else if r.Value != inserted {
			return r.Value + pos - r.From
		}
		pos = r.From
	}
}

// A Replacement says that the first text's bytes [OldFrom, OldTo) have given way to the present [From, To).
type Replacement struct{ OldFrom, OldTo, From, To int }

// Replacements returns what the edits come to, in order. No two of them touch.
func (t *Tracker) Replacements() (all []Replacement) {
	var oldEnd, end int // of the last bytes that both have
	keep := func(oldAt, at, size int) {
		if oldAt > oldEnd || at > end {
			all = append(all, Replacement{oldEnd, oldAt, end, at})
		}
		oldEnd, end = oldAt+size, at+size
	}
	for r := range t.kept.All() {
		if r.Value != inserted {
			keep(r.Value, r.From, r.To-r.From)
		}
	}
	keep(t.old, t.now, 0)
	return all
}
