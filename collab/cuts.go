package collab

import (
	"slices"
	"sort"

	"quire/undo"
)

// cuts lists, in ascending ranges, prefixes of the log that every later
// operation has seen whole. It always holds 0.
type cuts []cutRange

// In a cutRange, every prefix from from to to is a cut. No operation between
// them reached past the end of the text, so each one's growth is as it says.
type cutRange struct {
	from, to int
	size     int // of the text at to
}

// add notes that the operations [from, to) had seen all before them, and took
// the text from one size to another.
func (cs *cuts) add(from, to, before, after int, fitted bool) {
	if (*cs)[len(*cs)-1].to != from {
		*cs = append(*cs, cutRange{from, from, before})
	}
	if last := &(*cs)[len(*cs)-1]; fitted {
		last.to, last.size = to, after
	} else {
		*cs = append(*cs, cutRange{to, to, after})
	}
}

// holding returns the last range that starts at or before n.
func (cs cuts) holding(n int) int {
	if last := len(cs) - 1; cs[last].from <= n {
		return last
	}
	return sort.Search(len(cs), func(i int) bool { return cs[i].from > n }) - 1
}

// seenBy returns the last cut that a version has seen whole.
func (cs cuts) seenBy(version []int, g *graph) int {
	n := 0
	if len(version) > 0 {
		// A head has seen every cut up to itself. The next prefix too has been
		// seen if the version is the one that the next operation saw.
		n = version[len(version)-1]
		if n+1 < g.length && n < cs[len(cs)-1].to && slices.Equal(version, g.parents(nil, n+1)) {
			n++
		}
	}
	return min(n, cs[cs.holding(n)].to)
}

// atOrAfter returns the first cut that is at least n. There must be one.
func (cs cuts) atOrAfter(n int) int {
	i := cs.holding(max(n, 0))
	if n > cs[i].to {
		i++
	}
	return max(n, cs[i].from)
}

// sizeAt returns the length of the text at a cut.
func (cs cuts) sizeAt(n int, log *undo.Log) int {
	r := cs[cs.holding(n)]
	return r.size - log.Growth(n, r.to)
}

// dropAfter forgets the cuts beyond the cut n, which a late arrival has not seen.
func (cs *cuts) dropAfter(n int, log *undo.Log) {
	i, size := cs.holding(n), cs.sizeAt(n, log)
	*cs = (*cs)[:i+1]
	(*cs)[i].to, (*cs)[i].size = n, size
}
