package threads

import (
	"slices"

	"quire/internal/review/remark"
)

// Export returns the threads and the pictures in a form that needs no history: each record's range is in the
// present text. A .quire file holds that, and it takes threads into a new history.
func (s *Threads) Export() (records []*remark.Record) {
	text := s.me.Text()
	for _, t := range s.Where((*Thread).Listed) {
		opener, old := *t.Opener, t.anchor()
		opener.Round = t.round()
		if !t.IsOpen() {
			old = opener.Anchor
		}
		switch fits := t.Fit == Here && t.IsOpen(); {
		case old == nil:
		case fits:
			opener.Anchor = remark.Quoting(text, t.From, t.To)
			opener.Anchor.Unique = old.Unique
			if t.Live() && len(t.Formats()) == 0 {
				opener.Proposal = remark.Replacing(t.proposed)
				opener.Proposal.Newline = t.takesNewline(text)
			}
		default:
			a := *old
			a.Heads, a.From, a.To, a.Gone = nil, t.From, t.From, true
			opener.Anchor = &a
		}
		records = append(append(records, &opener), t.Replies...)
		if t.Verdict != nil {
			verdict := *t.Verdict
			verdict.Anchor, verdict.Status = nil, t.Status()
			records = append(records, &verdict)
		}
	}
	records = append(records, s.pictures.inUse()...)
	for i, r := range records {
		records[i] = new(*r)
		records[i].Origin, records[i].Commenter, records[i].Carried = "", false, false
	}
	return records
}

// Adopt takes in exported threads, as far as they are news. Each is anchored afresh on its words.
// Into a shared text go only the open ones, and no quotation of words that it does not have.
func (s *Threads) Adopt(records []*remark.Record) {
	if s.Role() != Editor && s.me.Share() != nil {
		return
	}
	exported := New(s.owner, s.me, 0)
	for _, r := range records {
		if r.Check() == nil {
			exported.add(r)
		}
	}
	for _, r := range records {
		if r.Kind == remark.Picture && r.Check() == nil && s.pictures.whole(r.Part.Hash) == nil {
			carried := *r
			carried.Origin, carried.Commenter, carried.Carried = s.me.Origin().ID, false, true
			_, _ = s.post(&carried) // it fails only if it is known
		}
	}
	shared := s.me.Share() != nil
	for _, t := range exported.all {
		known := s.Get(t.ID)
		if shared && known == nil && !t.IsOpen() {
			continue
		}
		for _, r := range slices.Concat([]*remark.Record{t.Opener}, t.Replies, t.verdicts) {
			if old := s.records[r.ID]; old != nil && old.Rev >= r.Rev {
				continue
			}
			carried := *r
			carried.Origin, carried.Commenter, carried.Carried = s.me.Origin().ID, false, true
			if r.Anchor != nil {
				carried.Anchor = s.placer.anchorAfresh(*r.Anchor, shared)
			}
			_, _ = s.post(&carried) // what is over a limit stays where it came from
		}
	}
	s.Settle()
}

func (p *Placer) anchorAfresh(a remark.Anchor, shared bool) *remark.Anchor {
	text := p.s.me.Text()
	there := remark.Quoting(text, min(a.From, text.Len()), min(a.To, text.Len()))
	sameWords := !a.Gone && a.To <= text.Len() && there.Quote == a.Quote
	if !sameWords || there.Before != a.Before && there.After != a.After {
		around, start := p.between(a.From-remark.Reach, a.To+remark.Reach)
		if at, found := a.Find(around); found {
			return p.anchorAt(start+at, start+at+len(a.Quote))
		}
		sameWords = sameWords && a.From < a.To
	}
	if sameWords {
		there.Heads, there.Unique = p.s.me.Replica().Heads(), a.Unique
		return there
	}
	if shared {
		a = remark.Anchor{}
	}
	a.Heads, a.From, a.To, a.Gone = p.s.me.Replica().Heads(), there.From, there.From, true
	return &a
}

// Digest tells two exports apart by their records, whatever their ranges. It is 0 for none.
// It reads no words or ids, so that scrubbing leaves it as it is.
func Digest(records []*remark.Record) (sum uint64) {
	for _, r := range records {
		sum += digestOf(r)
	}
	return sum
}

func digestOf(r *remark.Record) uint64 {
	const mix = 0x9e3779b97f4a7c15
	if r.Kind == remark.Picture && r.Part != nil { // whoever added it
		return uint64(len(r.Part.Data)+1) * mix
	}
	h := uint64(len(r.Kind))
	for _, n := range []uint64{uint64(r.Time), uint64(r.ID.First.Counter), uint64(r.Rev)} {
		h = (h ^ h>>31 + n) * mix
	}
	return h
}

// Digest returns that of what Export would.
func (s *Threads) Digest() (sum uint64) {
	sum = Digest(s.pictures.inUse())
	for _, t := range s.all {
		if t.Listed() {
			sum += digestOf(t.Opener) + Digest(t.Replies)
			if t.Verdict != nil {
				sum += digestOf(t.Verdict)
			}
		}
	}
	return sum
}
