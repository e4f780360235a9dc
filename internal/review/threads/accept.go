package threads

import (
	"errors"
	"slices"

	"quire/internal/review/remark"
	"quire/internal/text/diff"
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
	edits     []piece.Edit
	elsewhere []piece.Edit // at most one, outside its range
	by        undo.Author
}

// Accept makes what some suggestions show, as one undo step that is credited to those who
// suggested them. It returns how many it took. It leaves those that do not fit their
// words, or overlap an earlier one, and fails if that is all of them. It also takes those that go [Together] with them.
func (s *Threads) Accept(all ...*Thread) (int, error) {
	if err := s.Need(Editor); err != nil {
		return 0, err
	}
	var taken []outcome
	var trouble error
	table, end := piece.NewTable(s.me.Text()), 0
	for _, t := range slices.SortedFunc(slices.Values(Together(s, all...)), compare) {
		switch {
		case t.Kind() != remark.Suggestion:
			trouble = errors.New("only a suggestion can be accepted")
		case !t.IsOpen():
			trouble = errors.New("it is closed")
		case t.Trouble() != nil:
			trouble = t.Trouble()
		case t.Fit == Made || len(t.Formats()) > 0:
			taken = append(taken, outcome{Thread: t, edits: t.formatEdits(table.Len()), by: t.Opener.Author})
			for _, e := range t.formatEdits(table.Len()) {
				_ = table.Apply(e) // a thread's range is in the text
			}
		case t.From >= end:
			taken, end = append(taken, outcome{Thread: t, by: t.Opener.Author}), t.To
			if t.takesNewline(s.me.Text()) {
				end++
			}
		}
	}
	if len(taken) == 0 {
		return 0, trouble
	}
	for i, o := range taken { // the formats are set first, and must not stay on a byte that a replacement keeps
		if o.Fit == Here && len(o.Formats()) == 0 {
			taken[i].edits = o.replacedBy(table.Snapshot(), o.proposed)
			if at := o.From + o.proposed.Len(); o.To < table.Len() && o.takesNewline(s.me.Text()) { // the text has grown since
				taken[i].edits = append(taken[i].edits, piece.Edit{From: at, To: at + 1})
			}
		}
	}
	isSpare := spareTest(s.me.Text(), taken)
	return len(taken), s.steps.do(false, func() error {
		if err := carryOut(s, taken, remark.Accepted); err != nil || !isSpare(s.me.Text()) {
			return err
		}
		defer s.Settle()
		return s.steps.change([]outcome{{edits: withoutLastParagraph(s.me.Text()), by: taken[len(taken)-1].by}})
	})
}

// replacedBy returns the fewest edits that make its words others, so that what stays keeps its author and its threads.
func (t *Thread) replacedBy(text, words piece.Text) []piece.Edit {
	edits := diff.Edits(text.Slice(t.From, t.To), words)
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
func carryOut(s *Threads, all []outcome, status remark.Status) error {
	defer s.Settle()
	formats := slices.DeleteFunc(slices.Clone(all), func(o outcome) bool { return len(o.Formats()) == 0 })
	others := slices.DeleteFunc(slices.Clone(all), func(o outcome) bool { return len(o.Formats()) > 0 })
	ranges, shift := make([][2]int, len(others)), 0
	for i, o := range others {
		others[i].edits = slices.Concat(o.elsewhere, o.edits)
		if len(o.elsewhere) > 0 && o.elsewhere[0].From < o.From {
			e := o.elsewhere[0]
			others[i].edits, shift = slices.Concat(o.edits, o.elsewhere), shift+e.Len()-(e.To-e.From)
		}
		ranges[i][0] = o.From + shift
		for _, e := range o.edits {
			if !e.IsFormat() {
				shift += e.Len() - (e.To - e.From)
			}
		}
		ranges[i][1] = max(ranges[i][0], o.To+shift) // it may take out a newline past its end
	}
	return s.steps.do(false, func() error {
		for _, o := range all {
			s.steps.note(o.Thread, nil)
		}
		lastFirst := slices.Clone(others) // so that no edit moves another
		slices.Reverse(lastFirst)
		if err := s.steps.change(append(formats, lastFirst...)); err != nil {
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

// change makes the edits of outcomes in order, as one undo step with any that the command has made.
func (u *Steps) change(all []outcome) error {
	me := u.s.me
	var step undo.ID
	if u.making.Edited {
		step = me.Steps().Top(false)
	}
	for len(all) > 0 {
		var edits []piece.Edit
		by := all[0].by
		for ; len(all) > 0 && all[0].by == by; all = all[1:] {
			edits = append(edits, all[0].edits...)
		}
		var err error
		step, err = me.EditOnce(edits, by, step)
		if err != nil {
			return err
		}
	}
	u.making.Edited = step != undo.ID{} && me.Steps().Top(false) == step // a step with no effect is none
	return nil
}
