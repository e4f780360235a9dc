package threads

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"quire/collab"
	"quire/internal/review/remark"
	"quire/internal/text/diff"
	"quire/internal/text/ranges"
	"quire/piece"
)

func fitsSuggestion(sizes ...int) error {
	if slices.Max(sizes) > remark.MaxPassage {
		return fmt.Errorf("a suggestion can take out or put in at most %d KiB", remark.MaxPassage>>10)
	}
	return nil
}

// A Draft is edits to the preview, as an editing command makes them: each in the text that the one before leaves.
type Draft struct {
	Edits     []piece.Edit
	Positions []int // in the text that they leave
	Join      bool  // they are part of the last undo step
	Backward  bool  // a cursor is to pass to the left of what it strikes out
	Scrubbed  bool  // the letters are stand-ins, so words that read the same most likely were not
}

// Suggest turns edits into suggestions. Those that touch an open one of this user's become part
// of it. Words that they delete stay in the preview, so it returns where the positions are in that.
func (s *Threads) Suggest(d Draft) ([]int, error) {
	if err := s.Need(Commenter); err != nil {
		return nil, err
	}
	text, replacements, formats, err := d.result(s.preview.Text())
	if err != nil {
		return nil, err
	}
	g := suggester{Threads: s, backward: d.Backward, scrubbed: d.Scrubbed, positions: slices.Clone(d.Positions)}
	for _, f := range formats {
		g.positions = append(g.positions, f.From, f.To)
	}
	text, replacements = g.joinWithinInsets(text, replacements)
	defer func() { s.preview.tracked = nil }()
	err = s.steps.do(d.Join, func() error {
		if err := g.replaceAll(text, replacements); err != nil {
			return err
		}
		for i, f := range formats {
			at := g.positions[len(d.Positions)+2*i:]
			if err := g.format(at[0], at[1], remark.Property{Key: f.Key, Value: f.Value}); err != nil {
				return err
			}
		}
		return nil
	})
	return g.positions[:len(d.Positions)], err
}

// result returns the text that a draft leaves, what it replaces, and its formats in that text.
func (d *Draft) result(shown piece.Text) (text piece.Text, replacements []ranges.Replacement, formats []piece.Edit, err error) {
	table, tracker := piece.NewTable(shown), ranges.Track(shown.Len())
	for _, e := range d.Edits {
		if strings.HasPrefix(e.Key, collab.DocumentPrefix) {
			return text, nil, nil, errors.New("a change to the whole document cannot be suggested; say it in a comment")
		}
		if err := table.Apply(e); err != nil {
			return text, nil, nil, err
		}
		tracker.Follow(&e)
		for i := range formats {
			formats[i].From, formats[i].To = ranges.Exclusive.Map(&e, formats[i].From, formats[i].To)
		}
		if e.IsFormat() {
			e.To = min(e.To, table.Len())
			formats = append(formats, e)
		}
	}
	replacements = tracker.Replacements()
	for _, r := range replacements {
		if err := fitsSuggestion(r.To-r.From, r.OldTo-r.OldFrom); err != nil {
			return text, nil, nil, err
		}
	}
	return table.Snapshot(), replacements, formats, nil
}

// A suggester works through one draft.
type suggester struct {
	*Threads
	backward  bool
	scrubbed  bool
	positions []int
}

// joinWithinInsets makes one of replacements that have only suggested words between them, since making
// either may move those words. Other people's stay theirs, so it returns the text without them.
func (g *suggester) joinWithinInsets(text piece.Text, all []ranges.Replacement) (piece.Text, []ranges.Replacement) {
	if len(all) < 2 {
		return text, all
	}
	p, table, joined := &g.preview, piece.NewTable(text), all[:1]
	for _, r := range all[1:] {
		last := &joined[len(joined)-1]
		apart := p.Source(last.OldTo) != p.Source(r.OldFrom)
		if !apart {
			for _, in := range slices.Backward(slices.Collect(p.Insets(last.OldTo, r.OldFrom))) {
				if !g.Mine(in.Thread.Opener) {
					g.cut(table, max(in.From, last.OldTo)+last.To-last.OldTo, min(in.To, r.OldFrom)+last.To-last.OldTo)
				}
			}
		}
		r.From, r.To = r.From+table.Len()-text.Len(), r.To+table.Len()-text.Len()
		if apart {
			joined = append(joined, r)
		} else {
			last.OldTo, last.To = r.OldTo, r.To
		}
	}
	return table.Snapshot(), joined
}

func (g *suggester) cut(table *piece.Table, from, to int) {
	e := piece.Edit{From: from, To: to}
	_ = table.Apply(e) // it lies between two replacements
	for i, pos := range g.positions {
		g.positions[i] = e.Map(pos, false)
	}
}

// replaceAll goes from the last to the first, so that none moves another.
func (g *suggester) replaceAll(text piece.Text, all []ranges.Replacement) error {
	inside := make([][]*int, len(all)) // each holds an offset into the new words
	for i := range g.positions {
		pos := &g.positions[i]
		n, _ := slices.BinarySearchFunc(all, *pos, func(r ranges.Replacement, pos int) int { return r.To - pos })
		if n < len(all) && all[n].From <= *pos {
			*pos, inside[n] = *pos-all[n].From, append(inside[n], pos)
			continue
		} else if n > 0 {
			*pos += all[n-1].OldTo - all[n-1].To
		}
		g.preview.tracked = append(g.preview.tracked, pos)
	}
	for n, r := range slices.Backward(all) {
		start, err := g.replace(r.OldFrom, r.OldTo, text.Slice(r.From, r.To))
		if err != nil {
			return err
		}
		for _, pos := range inside[n] {
			*pos, g.preview.tracked = *pos+start, append(g.preview.tracked, pos)
		}
	}
	return nil
}

// replace suggests words for a range of the preview, and returns where they start there.
func (g *suggester) replace(shownFrom, shownTo int, words piece.Text) (start int, err error) {
	p := &g.preview
	from, to, shown := p.Source(shownFrom), p.Source(shownTo), p.Text()
	own := g.Where(func(t *Thread) bool {
		return t.From <= to && t.To >= from && t.Live() && len(t.Formats()) == 0 && g.Mine(t.Opener)
	})
	table, before := piece.NewTable(words), 0
	for _, t := range own {
		in := p.Of(t)
		head, tail := shown.Slice(in.From, min(in.To, shownFrom)), shown.Slice(max(in.From, shownTo), in.To)
		_ = table.Apply(piece.Edit{From: before, To: before, Shared: head}) // both places are in the table
		_ = table.Apply(piece.Edit{From: table.Len(), To: table.Len(), Shared: tail})
		from, to, before = min(from, t.From), max(to, t.To), before+head.Len()
	}
	if err := fitsSuggestion(to-from, table.Len()); err != nil {
		return 0, err
	}
	var proposal *remark.Proposal
	if g.scrubbed && table.Len() > 0 || len(diff.Edits(g.me.Text().Slice(from, to), table.Snapshot())) > 0 {
		proposal = remark.Replacing(table.Snapshot())
	}
	t, err := g.offer(own, from, to, proposal)
	switch {
	case err != nil:
		return 0, err
	case t == nil && len(own) == 0 && words.Len() == 0 && g.backward: // someone else's words can only be passed
		return shownFrom, nil
	case t == nil && len(own) == 0:
		return max(shownFrom, shownTo-words.Len()), nil
	case t == nil || g.backward && before+words.Len() == 0 && from < to:
		return p.After(from) + before, nil
	}
	return p.Of(t).From + before, nil
}

// offer makes some suggestions of this user's into one, or with no proposal, none.
func (g *suggester) offer(own []*Thread, from, to int, proposal *remark.Proposal) (t *Thread, err error) {
	defer g.Settle()
	if proposal != nil {
		var r *remark.Record
		if len(own) == 0 {
			r = g.newRecord(remark.Suggestion)
			r.Anchor = g.placer.anchorAt(from, to)
		} else {
			r = revision(g.Threads, own[0].Opener)
			r.Anchor, own = g.placer.anchorAgain(own[0].anchor(), from, to), own[1:]
		}
		r.Proposal = proposal
		if err := g.steps.post(r); err != nil {
			return nil, err
		}
		t = g.byID[r.ID]
	}
	for _, other := range own {
		err = errors.Join(err, g.revise(other.Opener, withdraw))
	}
	return t, err
}

// format suggests one for a range of the preview. This user's own suggested words simply take it.
func (g *suggester) format(shownFrom, shownTo int, f remark.Property) error {
	p := &g.preview
	for _, in := range slices.Collect(p.Insets(shownFrom+1, shownTo-1)) {
		words := p.Text().Slice(in.From, in.To)
		table := piece.NewTable(words)
		_ = table.Apply(piece.Edit{From: max(0, shownFrom-in.From), To: min(shownTo, in.To) - in.From, Key: f.Key, Value: f.Value}) // it has been cut to fit
		if t := in.Thread; g.Mine(t.Opener) && len(diff.Edits(words, table.Snapshot())) > 0 {
			if _, err := g.offer([]*Thread{t}, t.From, t.To, remark.Replacing(table.Snapshot())); err != nil {
				return err
			}
		}
	}
	from, to := p.Source(shownFrom), p.Source(shownTo)
	if from >= to {
		return nil
	}
	own := g.Where(func(t *Thread) bool {
		return t.From == from && t.To == to && t.Live() && len(t.Formats()) > 0 && g.Mine(t.Opener)
	})
	var formats []remark.Property
	for _, t := range own {
		formats = append(formats, slices.DeleteFunc(slices.Clone(t.Formats()), func(old remark.Property) bool { return old.Key == f.Key })...)
	}
	for run := range g.me.Text().Runs(from, to) {
		if run.Props.Get(f.Key) != f.Value {
			formats = append(formats, f)
			break
		}
	}
	var proposal *remark.Proposal
	if len(formats) > 0 {
		proposal = &remark.Proposal{Formats: formats}
	}
	_, err := g.offer(own, from, to, proposal)
	return err
}
