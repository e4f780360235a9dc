package threads

import (
	"errors"
	"slices"
	"strings"

	"quire/internal/document/form"
	"quire/internal/review/remark"
	"quire/piece"
	"quire/undo"
)

// Trouble returns why a thread's words cannot be changed for it, or nil.
func (t *Thread) Trouble() error {
	switch {
	case t.Fit == Unplaced:
		return errors.New("the text that it is about has not come yet")
	case t.Fit == Gone && t.Kind() != remark.Collision:
		return errors.New("its words are gone")
	case t.Fit == Outdated:
		return errors.New("its words have been changed since")
	}
	return nil
}

// An outcome is what is to become of a thread's words.
type outcome struct {
	*Thread
	edits []piece.Edit
	by    undo.Author
}

// Accept makes what some suggestions show, as one undo step that is credited to those who
// suggested them. It returns how many it took. It leaves those that do not fit their
// words, or overlap an earlier one, and fails if that is all of them.
func (s *Threads) Accept(all ...*Thread) (int, error) {
	if err := s.Need(Editor); err != nil {
		return 0, err
	}
	var taken []outcome
	var trouble error
	table, end := piece.NewTable(s.me.Text()), 0
	for _, t := range slices.SortedFunc(slices.Values(all), compare) {
		switch {
		case t.Kind() != remark.Suggestion:
			trouble = errors.New("only a suggestion can be accepted")
		case !t.IsOpen():
			trouble = errors.New("it is closed")
		case t.Trouble() != nil:
			trouble = t.Trouble()
		case t.Fit == Made || len(t.Formats()) > 0:
			taken = append(taken, outcome{t, t.formatEdits(table.Len()), t.Opener.Author})
			for _, e := range t.formatEdits(table.Len()) {
				_ = table.Apply(e) // a thread's range is in the text
			}
		case t.From >= end:
			taken, end = append(taken, outcome{t, nil, t.Opener.Author}), t.To
		}
	}
	if len(taken) == 0 {
		return 0, trouble
	}
	for i, o := range taken { // the formats are set first, and must not stay on a byte that a replacement keeps
		if o.Fit == Here && len(o.Formats()) == 0 {
			taken[i].edits = o.replacedBy(table.Snapshot(), o.proposed)
		}
	}
	return len(taken), s.carryOut(taken, remark.Accepted)
}

// replacedBy returns the fewest edits that make its words others, so that what stays keeps its author and its threads.
func (t *Thread) replacedBy(text, words piece.Text) []piece.Edit {
	edits := form.Difference(text.Slice(t.From, t.To), words)
	if len(edits) == 0 && t.Live() && words.Len() > 0 { // in a scrubbed recording, they are other words of that length
		edits = []piece.Edit{{To: t.To - t.From, Shared: words}}
	}
	for i := range edits {
		edits[i].From, edits[i].To = edits[i].From+t.From, edits[i].To+t.From
	}
	return edits
}

// carryOut changes the words of some threads, which ascend, and closes them.
//
// Each change has an id that its parents and contents decide. Two people who make
// it in one version make one change, and in two versions, twins.
func (s *Threads) carryOut(all []outcome, status remark.Status) error {
	defer s.Settle()
	formats := slices.DeleteFunc(slices.Clone(all), func(o outcome) bool { return len(o.Formats()) == 0 })
	others := slices.DeleteFunc(slices.Clone(all), func(o outcome) bool { return len(o.Formats()) > 0 })
	ranges, shift := make([][2]int, len(others)), 0
	for i, o := range others {
		ranges[i][0] = o.From + shift
		for _, e := range o.edits {
			if !e.IsFormat() {
				shift += e.Len() - (e.To - e.From)
			}
		}
		ranges[i][1] = o.To + shift
	}
	return s.steps.do(false, func() error {
		for _, o := range all {
			s.steps.note(o.Thread, nil)
		}
		lastFirst := slices.Clone(others) // so that no edit moves another
		slices.Reverse(lastFirst)
		if err := s.change(append(formats, lastFirst...)); err != nil {
			return err
		}
		var err error
		for _, o := range formats {
			err = errors.Join(err, s.decide(o.Thread, status, nil))
		}
		for i, o := range others {
			end := s.me.Text().Len() // a range that overlaps another may have lost its bytes
			err = errors.Join(err, s.decide(o.Thread, status, s.placer.anchorAt(max(0, min(ranges[i][0], end)), max(0, min(ranges[i][1], end)))))
		}
		return err
	})
}

// change makes the edits of outcomes in order, as one undo step.
func (s *Threads) change(all []outcome) error {
	var step undo.ID
	for len(all) > 0 {
		var edits []piece.Edit
		by := all[0].by
		for ; len(all) > 0 && all[0].by == by; all = all[1:] {
			edits = append(edits, all[0].edits...)
		}
		var err error
		step, err = s.me.EditOnce(edits, by, step)
		if err != nil {
			return err
		}
	}
	s.steps.making.Edited = step != undo.ID{} && s.me.Steps().Top(false) == step // a step with no effect is none
	return nil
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

// Choose settles a collision for everyone.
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
	chosen := sides[:]
	if choice != Both {
		chosen = sides[choice : choice+1]
	}
	if slices.ContainsFunc(chosen, func(side remark.Side) bool { return side.Cut }) {
		return errors.New("that version is too long to be kept in a thread; the history has it")
	}
	text, words := s.me.Text(), string(chosen[0].Text)
	if choice == Both {
		words = together(words, string(chosen[1].Text))
	}
	edits := slices.DeleteFunc(t.replacedBy(text, s.plainAt(t.From, words)), func(e piece.Edit) bool { return e.IsFormat() })
	settled := []outcome{{t, edits, s.me.Author()}}
	for _, other := range s.In(t.From, t.To) { // a third person may have opened one for the same words
		if other != t && other.Kind() == remark.Collision && other.From >= t.From && other.To <= t.To {
			settled = append(settled, outcome{Thread: other})
		}
	}
	return s.carryOut(settled, remark.Resolved)
}

// together returns two versions one after the other, and keeps their words apart.
func together(first, second string) string {
	switch {
	case first == "" || second == "" || strings.TrimRight(first, " \n") != first || strings.TrimLeft(second, " \r\n") != second:
		return first + second
	case strings.Contains(first+second, "\r\n"):
		return first + "\r\n" + second
	case strings.Contains(first+second, "\n"):
		return first + "\n" + second
	}
	return first + " " + second
}

// Collide opens a collision on a range of the text, unless there is one already. With no id it gets a new one.
func (s *Threads) Collide(id remark.ID, from, to int, sides [2]remark.Side) (opened bool) {
	same := func(t *Thread) bool {
		return t.Kind() == remark.Collision && (t.ID == id || t.IsOpen() && t.From == from && t.To == to)
	}
	if s.Role() != Editor || slices.ContainsFunc(s.all, same) {
		return false
	}
	r := s.newRecord(remark.Collision)
	if id != (remark.ID{}) {
		r.ID = id
	}
	for i, side := range sides {
		sides[i].Text, sides[i].Cut = remark.Prefix(string(side.Text), remark.MaxPassage), len(side.Text) > remark.MaxPassage
	}
	r.Anchor, r.Sides = s.placer.anchorAt(from, to), sides[:]
	defer s.Settle()
	_, err := s.post(r)
	return err == nil
}
