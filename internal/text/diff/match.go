package diff

import (
	"slices"
	"sort"
)

// maxEdits is how far one search by Myers's algorithm goes.
const maxEdits = 256

// matcher finds a common subsequence of two lists of tokens. It is the longest
// if they differ by at most maxEdits. Otherwise they are first split at tokens
// that occur once in each, as in Bram Cohen's patience diff. Where there are
// none, it follows the search that got furthest, and searches on from there.
type matcher struct {
	ignoreSpace bool // white space matches nothing

	work  int   // steps left
	reach []int // the rows of a search, kept to save allocations

	a, b   []int32
	counts []count // by token; all zero between uses
	emit   func(i, j int)
}

type count struct{ inA, inB, atB int32 }

type pair struct{ i, j int }

// match calls emit, in order, with the indices of the tokens that are kept.
func (m *matcher) match(a, b []int32, distinct int, emit func(i, j int)) {
	m.a, m.b, m.counts, m.emit = a, b, make([]count, distinct), emit
	m.between(span{0, len(a)}, span{0, len(b)})
}

func (m *matcher) between(a, b span) {
	for a.len() > 0 && b.len() > 0 && m.a[a.from] == m.b[b.from] {
		m.emit(a.from, b.from)
		a.from, b.from = a.from+1, b.from+1
	}
	tail := 0
	for a.len() > 0 && b.len() > 0 && m.a[a.to-1] == m.b[b.to-1] {
		a.to, b.to, tail = a.to-1, b.to-1, tail+1
	}
	m.middle(a, b)
	for n := range tail {
		m.emit(a.to+n, b.to+n)
	}
}

func (m *matcher) middle(a, b span) {
	for first := true; a.len() > 0 && b.len() > 0 && m.work > 0; first = false {
		edits, diagonal, done := m.search(m.a[a.from:a.to], m.b[b.from:b.to])
		if first && !done && m.split(a, b) {
			return
		}
		x := m.follow(edits, diagonal, pair{a.from, b.from})
		a.from, b.from = a.from+x, b.from+x-diagonal
	}
}

// cell is the place in reach of the furthest x on diagonal k = x - y after d edits.
func cell(d, k int) int { return d*(d+1)/2 + (k+d)/2 }

// step returns where the best path enters diagonal k with its d'th edit, and
// the diagonal that it comes from.
func (m *matcher) step(d, k int) (x, from int) {
	switch {
	case d == 0:
		return 0, 0
	case k == -d || k != d && m.reach[cell(d-1, k-1)] < m.reach[cell(d-1, k+1)]:
		return m.reach[cell(d-1, k+1)], k + 1
	default:
		return m.reach[cell(d-1, k-1)] + 1, k - 1
	}
}

// search is the greedy algorithm of Myers, "An O(ND) Difference Algorithm and
// Its Variations". It returns the end of the path that got furthest.
func (m *matcher) search(a, b []int32) (edits, diagonal int, done bool) {
	m.reach = m.reach[:0]
	best := -1
	for d := 0; d <= maxEdits && m.work > 0; d++ {
		for k := -d; k <= d; k += 2 {
			start, _ := m.step(d, k)
			x := start
			for x < len(a) && x-k < len(b) && a[x] == b[x-k] {
				x++
			}
			m.reach = append(m.reach, x)
			m.work -= 1 + x - start
			if x >= len(a) && x-k >= len(b) {
				return d, k, true
			}
			if x <= len(a) && x-k <= len(b) && 2*x-k > best {
				best, edits, diagonal = 2*x-k, d, k
			}
		}
	}
	return edits, diagonal, false
}

// follow emits the matches on a path of the last search, and returns its last x.
func (m *matcher) follow(d, k int, origin pair) int {
	x, from := m.step(d, k)
	if d > 0 {
		m.follow(d-1, from, origin)
	}
	for end := m.reach[cell(d, k)]; x < end; x++ {
		m.emit(origin.i+x, origin.j+x-k)
	}
	return x
}

// split matches around the tokens that occur once on each side, if there are any.
func (m *matcher) split(a, b span) bool {
	anchors := longestRising(m.unique(a, b))
	if len(anchors) == 0 {
		return false
	}
	for _, p := range anchors {
		m.between(span{a.from, p.i}, span{b.from, p.j})
		m.emit(p.i, p.j)
		a.from, b.from = p.i+1, p.j+1
	}
	m.between(a, b)
	return true
}

func (m *matcher) unique(a, b span) []pair {
	m.work -= a.len() + b.len()
	for _, id := range m.a[a.from:a.to] {
		m.counts[id].inA++
	}
	for j := b.from; j < b.to; j++ {
		if c := &m.counts[m.b[j]]; c.inA == 1 {
			c.inB, c.atB = c.inB+1, int32(j)
		}
	}
	var pairs []pair
	for i := a.from; i < a.to; i++ {
		if c := m.counts[m.a[i]]; c.inB == 1 {
			pairs = append(pairs, pair{i, int(c.atB)})
		}
		m.counts[m.a[i]] = count{}
	}
	return pairs
}

// longestRising returns a longest subsequence of pairs in which j rises.
func longestRising(pairs []pair) []pair {
	tops := []int{-1} // tops[n] ends the best subsequence of n pairs
	before := make([]int, len(pairs))
	for at, p := range pairs {
		n := sort.Search(len(tops)-1, func(n int) bool { return pairs[tops[n+1]].j > p.j })
		before[at] = tops[n]
		if n+1 == len(tops) {
			tops = append(tops, at)
		}
		tops[n+1] = at
	}
	var rising []pair
	for at := tops[len(tops)-1]; at >= 0; at = before[at] {
		rising = append(rising, pairs[at])
	}
	slices.Reverse(rising)
	return rising
}
