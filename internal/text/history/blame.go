package history

import (
	"iter"

	"quire/piece"
)

// A Blame says who wrote each byte of a text, and when. Formats change nothing
// in it. It belongs to one goroutine.
type Blame struct {
	labels labels
	stamps []Stamp // by label
}

// A Span is the bytes [From, To), which have one Stamp.
type Span struct {
	From, To int
	Stamp
}

// Blame returns who wrote each byte of version n.
func (t *Timeline) Blame(n int) *Blame {
	b := &Blame{newLabels(t.snapshots[0].Len()), []Stamp{t.Stamp(0)}}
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
	if last := len(b.stamps) - 1; e.Len() > 0 && (last == 0 || b.stamps[last] != by) {
		b.stamps = append(b.stamps, by)
	}
	b.labels.follow(&e, len(b.stamps)-1)
}

// Len returns the length of the text.
func (b *Blame) Len() int { return b.labels.size }

// At returns who wrote the byte at pos, if there is one.
func (b *Blame) At(pos int) (Stamp, bool) {
	for span := range b.Spans(pos, pos+1) {
		return span.Stamp, true
	}
	return Stamp{}, false
}

// Spans yields spans that tile the part of [from, to) that lies in the text.
// Neighbours may have the same Stamp.
func (b *Blame) Spans(from, to int) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for at, r := range b.labels.from(from) {
			if max(at, from) >= to || !yield(Span{max(at, from), min(at+r.size, to), b.stamps[r.label]}) {
				return
			}
		}
	}
}

// Latest returns the Stamp of whichever byte in [from, to) was written last.
func (b *Blame) Latest(from, to int) Stamp {
	label := 0
	for at, r := range b.labels.from(from) {
		if max(at, from) >= to {
			break
		}
		label = max(label, r.label)
	}
	return b.stamps[label]
}
