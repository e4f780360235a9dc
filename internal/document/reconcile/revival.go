package reconcile

import (
	"slices"
	"strings"

	"quire/internal/text/diff"
)

// leastMoved is how much ink some lines need, for their return elsewhere to be a move and no chance.
const leastMoved = 12

// A Revival is lines that one side moved, while the other took some of them out or moved them elsewhere.
// To a merge both only deleted there, so it brings back what was to go, or has the lines twice.
//
// Its Clash is at their place in the base. The mover's version is the lines, and the other's is what it left of them.
type Revival struct {
	Clash
	Moved string
}

// A move is a range of whole lines in a base, and where in that they went.
type move struct{ from, to, at int }

// Revivals returns those between two sides' hunks of one base. Lines that the other side wrote in are left to Clashes.
func Revivals(base string, mine, other []diff.Hunk) (found []Revival) {
	hunks, moves := [2][]diff.Hunk{mine, other}, [2][]move{movesIn(base, mine), movesIn(base, other)}
	for s, own := range moves {
		for _, m := range unrivalled(own, moves[1-s]) {
			left, onlyCut := leftOf(base, m, hunks[1-s])
			if moved := base[m.from:m.to]; onlyCut && !sameButForSpace(left, moved) {
				r := Revival{Clash{From: m.from, To: m.to, Ours: moved, Theirs: left}, moved}
				if side(s) == theirs {
					r.Ours, r.Theirs = left, moved
				}
				found = append(found, r)
			}
		}
	}
	return found
}

// movesIn returns the runs of lines that one hunk takes out and another puts in.
func movesIn(base string, hunks []diff.Hunk) (moves []move) {
	putIn := map[string]*diff.Hunk{}
	for i, h := range hunks {
		for line := range strings.Lines(h.Text) {
			putIn[line] = &hunks[i]
		}
	}
	for i, h := range hunks {
		at, rest := h.From, "" // what follows the run where it was put in
		for line := range strings.Lines(base[h.From:h.To]) {
			switch to := putIn[line]; {
			case strings.HasPrefix(rest, line):
				moves[len(moves)-1].to, rest = at+len(line), rest[len(line):]
			case to != nil && to != &hunks[i] && startsLine(base, at) && strings.HasSuffix(line, "\n") && !blank(line):
				_, rest, _ = strings.Cut(to.Text, line)
				moves = append(moves, move{at, at + len(line), to.From})
			default:
				rest = ""
			}
			at += len(line)
		}
	}
	return slices.DeleteFunc(moves, func(m move) bool { return nonSpaceLen(base[m.from:m.to]) < leastMoved })
}

// unrivalled returns the parts of some moves that the other side did not take as far. Of two copies
// the later is the one to choose about, and two at one place are twins.
func unrivalled(own, others []move) (parts []move) {
	for _, m := range own {
		for _, o := range others {
			if o.from < m.to && m.from < o.to && o.at >= m.at {
				parts, m.from = append(parts, move{m.from, o.from, m.at}), o.to
			}
		}
		parts = append(parts, m)
	}
	return slices.DeleteFunc(parts, func(m move) bool { return m.from >= m.to })
}

// leftOf returns what some hunks leave of moved lines, and whether they only take words out there.
func leftOf(base string, m move, hunks []diff.Hunk) (left string, onlyCut bool) {
	var cuts []diff.Hunk
	for _, h := range hunks {
		if h.From >= m.to || h.To <= m.from {
			continue
		} else if !blank(h.Text) {
			return "", false
		}
		cuts = append(cuts, diff.Hunk{From: max(h.From, m.from) - m.from, To: min(h.To, m.to) - m.from, Text: h.Text})
	}
	return diff.Apply(base[m.from:m.to], cuts), true
}

// In returns where the moved lines are in the merged text, unless they have been edited since.
func (r *Revival) In(base, merged string) (from, to int, found bool) {
	from = strings.LastIndex(merged, r.Moved)
	return from, from + len(r.Moved), from >= 0 && strings.Count(base, r.Moved) == 1 // others like them would pass for these
}

// revivals returns those of the merge that some hunks make, with their ranges in its result.
func (t Three) revivals(hunks []diff.Hunk) (found []Collision) {
	w := windowOf(t.Held, t.Present, t.File)
	held := w.of(t.Held)
	all := Revivals(held, changes(held, w.of(t.Present)), changes(held, w.of(t.File)))
	if len(all) == 0 {
		return nil
	}
	merged := diff.Apply(w.of(t.Present), shifted(hunks, -w.head))
	for _, r := range all {
		if from, to, there := r.In(held, merged); there {
			found = append(found, Collision{From: w.head + from, To: w.head + to, Present: r.Ours, File: r.Theirs})
		}
	}
	return found
}
