package history

import (
	"iter"

	"quire/internal/text/ranges"
	"quire/piece"
)

// A Blame says who wrote each byte of a text, and when. Formats change nothing
// in it. It belongs to one goroutine.
type Blame struct {
	written ranges.Set[int] // indexes of stamps; every byte has one
	stamps  []Stamp         // oldest first
	length  int
}

// Blame returns who wrote each byte of version n.
func (t *Timeline) Blame(n int) *Blame {
	b := &Blame{stamps: []Stamp{t.Stamp(0)}, length: t.snapshots[0].Len()}
	b.written.Put(ranges.Range[int]{To: b.length})
	t.advance(b, n)
	return b
}

// advance takes a Blame of the base to version n.
func (t *Timeline) advance(b *Blame, n int) {
	for v := 1; v <= t.clamp(n); v++ {
		for i := t.versions[v-1].edits; i < t.versions[v].edits; i++ {
			b.Follow(t.edits[i].expand(), t.versions[v].Stamp)
		}
	}
}

// Follow takes in a further edit of the text. One that does not fit is ignored.
func (b *Blame) Follow(e piece.Edit, by Stamp) {
	if e.IsFormat() || !e.Fits(b.length) {
		return
	}
	if last := len(b.stamps) - 1; e.Len() > 0 && (last == 0 || b.stamps[last] != by) {
		b.stamps = append(b.stamps, by)
	}
	b.written.Follow(&e, ranges.Exclusive)
	b.written.Put(ranges.Range[int]{From: e.From, To: e.From + e.Len(), Value: len(b.stamps) - 1})
	b.length += e.Len() - (e.To - e.From)
}

// Len returns the length of the text.
func (b *Blame) Len() int { return b.length }

// At returns who wrote the byte at pos, if there is one.
func (b *Blame) At(pos int) (Stamp, bool) {
	r, found := b.written.At(pos)
	return b.stamps[r.Value], found
}

// In yields the ranges that hold the bytes [from, to), each with who wrote it.
// Neighbours may have the same Stamp.
func (b *Blame) In(from, to int) iter.Seq[ranges.Range[Stamp]] {
	return ranges.Convert(b.written.In(from, to), func(i int) Stamp { return b.stamps[i] })
}

// Latest returns the Stamp of whichever byte in [from, to) was written last.
func (b *Blame) Latest(from, to int) Stamp {
	latest := 0
	for r := range b.written.In(from, to) {
		latest = max(latest, r.Value)
	}
	return b.stamps[latest]
}
