package twins

import (
	"slices"
	"strings"

	"quire/collab"
	"quire/internal/text/diff"
	"quire/piece"
	"quire/undo"
)

// Restored returns the edits that delete what an undo has put back, where someone
// else had deleted it too and has put it back already.
func Restored(replica *collab.Replica, made, undid undo.ID) []piece.Edit {
	before, ok := replica.Seen([]undo.ID{undid})
	if !ok {
		return nil
	}
	var mine, theirs []*run
	undos := slices.DeleteFunc(replica.Since(before), func(c undo.Change) bool { return c.Undoes == undo.ID{} })
	for _, r := range runsIn(undos) {
		if r.undoes == undid && r.first.Replica == made.Replica && r.first.Counter >= made.Counter {
			mine = append(mine, r)
		} else if r.undoes == undid || r.undoes.Replica != undid.Replica && !before.Has(r.undoes) { // two people can make one change
			theirs = append(theirs, r)
		}
	}
	if len(mine) == 0 || len(theirs) == 0 {
		return nil
	}
	var cuts []span
	text, seen := replica.Text(), sightOf(replica)
	mine = located(replica, mine)
	for _, other := range theirs {
		// Theirs may have been edited since, but not deleted.
		other.locate(replica, text)
		if other.to-other.from <= len(other.text)/2 {
			continue
		}
		for _, r := range touching(mine, other.from, other.to) {
			from, to := overlap(other.text, r.text)
			if from < to && (other.to == r.from || r.to == other.from) && (other.undoes == undid || !seen.saw(other.undoes, undid)) {
				cuts = append(cuts, span{r.from + from, r.from + to})
			}
		}
	}
	return deleting(cuts)
}

// Inherited returns the edits that delete others' copies of what a step wrote,
// where its own went as a twin. They are part of undoing that step, which would
// otherwise put the old words back beside them.
func Inherited(replica *collab.Replica, step undo.ID) []piece.Edit {
	before, ok := replica.Seen([]undo.ID{step})
	if !ok {
		return nil
	}
	before[step.Replica] = step.Counter
	changes := replica.Since(before)
	if !slices.ContainsFunc(changes, func(c undo.Change) bool { return c.Author == Author() }) {
		return nil
	}
	var gone, others []*run
	text := replica.Text()
	for _, r := range runsIn(changes) {
		if r.step != step {
			others = append(others, r)
		} else if !r.locate(replica, text) && r.to-r.from <= 1 {
			gone = append(gone, r)
		}
	}
	if len(gone) == 0 {
		return nil
	}
	var cuts []span
	others, seen := located(replica, others), sightOf(replica)
	for _, mine := range gone {
		for _, other := range touching(others, mine.to, mine.to) {
			if at := diff.Index(other.text, mine.text); at >= 0 && seen.concurrent(mine, other) {
				cuts = append(cuts, span{other.from + at, other.from + at + len(mine.text)})
				break
			}
		}
	}
	return deleting(cuts)
}

// overlap returns the range of a text that another has too, if both were cut from
// one place: all of either, or the lines that end one and start the other.
func overlap(other, text string) (from, to int) {
	if diff.Index(other, text) >= 0 {
		return 0, len(text)
	} else if at := diff.Index(text, other); at >= 0 {
		return at, at + len(other)
	}
	at := 0
	for line := range strings.Lines(text) {
		at += len(line)
		if at < len(text) && strings.HasSuffix("\n"+other, "\n"+text[:at]) && strings.TrimSpace(text[:at]) != "" {
			from, to = 0, at
		} else if to == 0 && strings.HasPrefix(other, text[at:]) && strings.HasSuffix(text, "\n") && strings.TrimSpace(text[at:]) != "" {
			return at, len(text)
		}
	}
	return from, to
}
