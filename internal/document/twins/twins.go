package twins

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strings"

	"quire/collab"
	"quire/internal/text/diff"
	"quire/piece"
	"quire/undo"
)

// Author is who deletes a twin, so that it is nobody's to undo.
func Author() undo.Author { return undo.Author{Name: "Quire"} }

// A place is where a run is in the present text. Its gap reaches to the bytes
// that its author saw on either side of it.
type place struct {
	from, to       int
	gapFrom, gapTo int
}

// locate finds a run, and reports whether it is whole.
func (r *run) locate(replica *collab.Replica, text piece.Text) bool {
	end := r.pos + len(r.text)
	at, ok := replica.Locate([]undo.ID{r.last}, r.pos, r.pos+1, end, end+1, math.MaxInt)
	if !ok {
		return false
	}
	r.place = (place{from: max(0, at[1]-1), to: at[2], gapFrom: at[0], gapTo: at[3]})
	if at[4] == at[2] {
		r.gapTo = text.Len()
	}
	return r.to-r.from == len(r.text) && text.Slice(r.from, r.to).String() == r.text
}

// located returns those of some runs that are whole, in the order of the text.
// Give them in the log's order, in which each version is near the one before.
func located(replica *collab.Replica, runs []*run) (whole []*run) {
	text := replica.Text()
	for _, r := range runs {
		if r.locate(replica, text) {
			whole = append(whole, r)
		}
	}
	slices.SortFunc(whole, func(a, b *run) int { return a.from - b.from })
	return whole
}

// touching returns the located runs that reach into [from, to].
func touching(runs []*run, from, to int) []*run {
	runs = runs[sort.Search(len(runs), func(i int) bool { return runs[i].to >= from }):]
	return runs[:sort.Search(len(runs), func(i int) bool { return runs[i].from > to })]
}

// beside reports whether a run that comes later in the text was put at the same place.
func (r *run) beside(later *run) bool {
	return r.to == later.from || later.gapFrom <= r.from || r.gapTo >= later.to
}

// A span is a range of the present text.
type span struct{ from, to int }

// Find returns the edits that delete the twins among the changes that a vector
// lacks. Finished says whether a replica has stopped typing what it last wrote
// at some time. If one has not, Find reports that there may be more.
func Find(replica *collab.Replica, since undo.Vector, finished func(replica uint64, at int64) bool) (edits []piece.Edit, more bool) {
	runs, seen := runsIn(replica.Since(since)), sightOf(replica)
	typing := func(r *run) bool { return r.open && !finished(r.last.Replica, r.time) }
	more = slices.ContainsFunc(runs, func(r *run) bool { // one may be growing into another
		return typing(r) && slices.ContainsFunc(runs, func(o *run) bool {
			return len(o.text) > len(r.text) && strings.HasPrefix(o.text, r.text) && seen.concurrent(r, o)
		})
	})
	runs = located(replica, withLookalikes(runs))
	var cuts []span
	reach := 0 // no earlier run's gap goes further
	for i, second := range runs {
		for _, first := range slices.Backward(runs[:i]) {
			if first.to < second.gapFrom && reach < second.to {
				break
			}
			cut, found := twinOf(first, second)
			switch {
			case !found || !first.beside(second) || !seen.concurrent(first, second):
			case typing(first) || typing(second):
				more = true
			default:
				cuts = append(cuts, cut)
			}
		}
		reach = max(reach, second.gapTo)
	}
	return deleting(cuts), more
}

// withLookalikes drops the runs that share no line or word with another, since
// locating a run costs far more than this.
func withLookalikes(runs []*run) []*run {
	keys := func(r *run) []string {
		if !strings.Contains(r.text, "\n") {
			return append(strings.Fields(r.text), r.text)
		}
		return slices.DeleteFunc(strings.Split(r.text, "\n"), func(line string) bool { return line == "" && strings.Trim(r.text, "\n") != "" })
	}
	owner, shared := map[string]uint64{}, map[string]bool{}
	for _, r := range runs {
		for _, key := range keys(r) {
			if other, met := owner[key]; met && other != r.first.Replica {
				shared[key] = true
			}
			owner[key] = r.first.Replica
		}
	}
	return slices.DeleteFunc(runs, func(r *run) bool { return !slices.ContainsFunc(keys(r), func(key string) bool { return shared[key] }) })
}

// A sight remembers what operations had seen. Asking the replica costs as much as
// all that came later, which is too much for each place of a long command.
type sight struct {
	replica *collab.Replica
	known   map[undo.ID]undo.Vector
}

func sightOf(replica *collab.Replica) sight { return sight{replica, map[undo.ID]undo.Vector{}} }

// saw reports whether one operation had seen another.
func (s sight) saw(id, other undo.ID) bool {
	seen, known := s.known[id]
	if !known {
		seen, _ = s.replica.Seen([]undo.ID{id})
		s.known[id] = seen
	}
	return seen.Has(other)
}

// concurrent reports whether two runs were each begun without sight of the other.
func (s sight) concurrent(a, b *run) bool {
	return a.first.Replica != b.first.Replica && !s.saw(a.since, b.first) && !s.saw(b.since, a.first)
}

// twinOf returns what to delete of two runs in the order of the text.
//
// Replacements rank highest, by their order in the text alone, because they grow
// as they are typed. The others rank by length, and then by that order.
func twinOf(first, second *run) (cut span, found bool) {
	if first.kind == replacement && second.kind == replacement {
		n := min(len(first.text), len(second.text))
		whole := first.text[:n] == second.text[:n] && diff.IsWordBoundary(first.text, n) && diff.IsWordBoundary(second.text, n)
		return span{second.from, second.from + n}, whole && first.to == second.from
	}
	winner, loser := first, second
	if second.kind == replacement || first.kind != replacement && len(second.text) > len(first.text) {
		winner, loser = second, first
	}
	if winner.kind == undone && loser.kind == undone {
		from, to := overlap(winner.text, loser.text)
		return span{loser.from + from, loser.from + to}, from < to
	}
	return span{loser.from, loser.to}, diff.Index(winner.text, loser.text) >= 0
}

// deleting returns the edits that delete spans, which may overlap.
func deleting(cuts []span) (edits []piece.Edit) {
	slices.SortFunc(cuts, func(a, b span) int { return cmp.Or(b.to-a.to, b.from-a.from) })
	limit := math.MaxInt
	for _, cut := range cuts {
		if cut.from < limit {
			edits, limit = append(edits, piece.Edit{From: cut.from, To: min(cut.to, limit)}), cut.from
		}
	}
	return edits
}
