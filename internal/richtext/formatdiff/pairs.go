package formatdiff

import (
	"iter"
	"sort"

	"quire/internal/text/history"
)

// A pair is the bytes [from, to) of the newer text, and those of the older in whose place they stand.
type pair struct {
	from, to       int
	oldFrom, oldTo int
	kept           bool // they are the same bytes
}

// pairs tile the newer text with its virtual newline, which is always kept.
type pairs []pair

func pairsOf(c history.Comparison) (all pairs) {
	var at, oldAt int
	add := func(to, oldSize int, kept bool) {
		if to > at {
			all = append(all, pair{at, to, oldAt, oldAt + oldSize, kept})
		}
		at, oldAt = to, oldAt+oldSize
	}
	for _, d := range c.Differences {
		add(d.From, d.From-at, true)
		add(d.To, d.Deleted.Len(), false)
	}
	add(c.New.Len()+1, c.New.Len()+1-at, true)
	return all
}

// in yields the pairs that hold a byte of [from, to).
func (all pairs) in(from, to int) iter.Seq[pair] {
	return func(yield func(pair) bool) {
		for _, p := range all[sort.Search(len(all), func(i int) bool { return all[i].to > from }):] {
			if p.from >= to || !yield(p) {
				return
			}
		}
	}
}
