package threads

import (
	"slices"
	"strings"

	"quire/internal/review/remark"
	"quire/undo"
)

// Bring takes in threads that others made outside Quire, on an earlier text. Their ranges are in the version of
// heads, or with none, near their words in the present text. It leaves out what is here already, so that a
// file can be brought twice, and returns the records that were news.
func (s *Threads) Bring(records []*remark.Record, heads []undo.ID) (news []*remark.Record, err error) {
	if err := s.Need(Editor); err != nil {
		return nil, err
	}
	defer s.Settle()
	known, threads := slices.Clone(s.all), map[remark.ID]*Thread{}
	for _, brought := range records {
		r := *brought
		r.ID, r.Origin, r.Carried = s.newRecord(r.Kind).ID, s.me.Origin().ID, true
		t := threads[r.Thread]
		switch {
		case r.Kind == remark.Picture && s.pictures.whole(r.Part.Hash) != nil:
			continue
		case r.Opens():
			r.Anchor = s.placer.anchorBrought(*r.Anchor, heads)
			if i := slices.IndexFunc(known, sameAs(s, &r)); i >= 0 {
				threads[brought.ID], known = known[i], slices.Delete(known, i, i+1)
				continue
			}
		case r.Kind == remark.Reply && slices.ContainsFunc(t.Replies, func(old *remark.Record) bool { return sameWords(old.Text, r.Text) }):
			continue
		case r.Kind == remark.Verdict && t.Verdict != nil: // someone has decided on it here
			continue
		}
		if t != nil {
			r.Thread = t.ID
		}
		threads[brought.ID], err = s.post(&r)
		if err != nil {
			return news, err
		}
		news = append(news, &r)
	}
	return news, nil
}

func (p *Placer) anchorBrought(a remark.Anchor, heads []undo.ID) *remark.Anchor {
	if heads == nil {
		return p.anchorAfresh(a, false)
	}
	a.Heads = heads
	return &a
}

// sameAs returns a test for the thread that a record was exported from, or has been brought as before.
func sameAs(s *Threads, r *remark.Record) func(*Thread) bool {
	at, _ := s.me.Replica().Locate(r.Anchor.Heads, r.Anchor.From)
	return func(t *Thread) bool {
		old := t.Opener
		switch {
		case old.Kind != r.Kind || old.Anchor == nil:
			return false
		case r.Kind == remark.Comment:
			return old.Author.Name == r.Author.Name && sameWords(old.Text, r.Text)
		case old.Proposal == nil || old.Proposal.Text != r.Proposal.Text || old.Anchor.Quote != r.Anchor.Quote || !slices.Equal(old.Proposal.Formats, r.Proposal.Formats):
			return false
		}
		if slices.Equal(old.Anchor.Heads, r.Anchor.Heads) {
			return old.Anchor.From == r.Anchor.From
		}
		// If it has been accepted, its words may stand on either side of its place.
		slack := len(r.Proposal.Text)
		return old.Anchor.Before == r.Anchor.Before && old.Anchor.After == r.Anchor.After || len(at) > 0 && t.From-slack <= at[0] && at[0] <= t.To+slack
	}
}

// sameWords allows for the white space that other programs change.
func sameWords(a, b remark.Bytes) bool {
	return slices.Equal(strings.Fields(string(a)), strings.Fields(string(b)))
}
