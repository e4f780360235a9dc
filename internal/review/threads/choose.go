package threads

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"quire/internal/review/collision"
	"quire/internal/review/remark"
)

// Collide opens a collision, unless there is one already. With no id it gets a new one.
func (s *Threads) Collide(f collision.Found) (opened bool) {
	same := func(t *Thread) bool {
		return t.Kind() == remark.Collision && (t.ID == f.ID || t.IsOpen() && t.From == f.From && t.To == f.To)
	}
	if s.Role() != Editor || slices.ContainsFunc(s.all, same) {
		return false
	}
	r := s.newRecord(remark.Collision)
	if f.ID != (remark.ID{}) {
		r.ID = f.ID
	}
	for i, side := range f.Sides {
		f.Sides[i].Text, f.Sides[i].Cut = remark.Prefix(string(side.Text), remark.MaxPassage), len(side.Text) > remark.MaxPassage
	}
	if len(f.Base) <= remark.MaxPassage {
		r.Base = remark.Bytes(f.Base)
	}
	r.Anchor, r.Sides = s.placer.anchorAt(f.From, f.To), f.Sides[:]
	if !slices.ContainsFunc(r.Sides, remark.Side.Formatted) || r.Check() != nil || len(r.Encode()) > remark.MaxEncoded {
		for i := range r.Sides { // its words are worth more than their formats
			r.Sides[i].Runs, r.Sides[i].End = nil, nil
		}
	}
	_, err := s.post(r)
	s.placer.settleUnedited()
	return err == nil
}

// A Choice is one of a collision's versions, or both.
type Choice int

// The choices. Mine and Theirs are indexes into what Sides returns.
const (
	Mine Choice = iota
	Theirs
	Both
)

// Sides returns the two versions of a collision. This user's, if one is, comes first.
func (s *Threads) Sides(t *Thread) [2]remark.Side {
	sides, me := [2]remark.Side(t.Opener.Sides), s.me.Author().ID
	if sides[1].Author.ID == me && (sides[0].Author.ID != me || sides[0].OnDisk) {
		sides[0], sides[1] = sides[1], sides[0]
	}
	return sides
}

// DescribeRemoval says what the side of a collision that has no words did.
func (p *Placer) DescribeRemoval(t *Thread) string {
	if from, _, moved := p.moved(t); moved {
		line, _ := p.s.me.Text().LineAt(from)
		return fmt.Sprintf("moved it to line %d", line+1)
	}
	return "deleted or moved it"
}

// moved returns where the words of a collision are now, if one side moved them as they were.
func (p *Placer) moved(t *Thread) (from, to int, moved bool) {
	const least = 8 // bytes, to be told from other words
	words := strings.TrimSpace(string(t.Opener.Base))
	if len(words) < least || !slices.ContainsFunc(t.Opener.Sides, remark.Side.Empty) {
		return 0, 0, false
	}
	text, start := p.between(t.From-remark.Reach, t.To+remark.Reach)
	at := strings.Index(text, words)
	from, to = start+at, start+at+len(words)
	return from, to, at >= 0 && strings.LastIndex(text, words) == at && (to <= t.From || from >= t.To)
}

// Choose settles a collision for everyone. If one side moved the words that the other
// edited, keeping the edit makes it in their new place.
func (s *Threads) Choose(t *Thread, choice Choice) error {
	if err := s.Need(Editor); err != nil {
		return err
	}
	if t.Kind() != remark.Collision || !t.IsOpen() {
		return errors.New("that is no open collision")
	} else if err := t.Trouble(); err != nil {
		return err
	}
	sides := s.Sides(t)
	chosen := t.both()
	if choice != Both {
		chosen = sides[choice]
	}
	if chosen.Cut {
		return errors.New("that version is too long to be kept in a thread; the history has it")
	}
	settled := outcome{Thread: t, by: s.me.Author()}
	if from, to, moved := s.placer.moved(t); moved && !chosen.Empty() {
		settled.elsewhere = editingMoved(s.me.Text(), from, to, chosen)
		chosen = sides[slices.IndexFunc(sides[:], remark.Side.Empty)]
	}
	settled.edits = restoring(s.me.Text(), t.From, t.To, chosen)
	all := []outcome{settled}
	for _, other := range s.In(t.From, t.To) { // a third person may have opened one for the same words
		if other != t && other.Kind() == remark.Collision && other.From >= t.From && other.To <= t.To {
			all = append(all, outcome{Thread: other})
		}
	}
	return carryOut(s, all, remark.Resolved)
}
