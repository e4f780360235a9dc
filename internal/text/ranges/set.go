package ranges

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sort"

	"quire/piece"
)

const blockSize = 32 // a block with more ranges is halved

// A Set holds ranges that follow edits. The zero Set is empty and ready.
type Set[V comparable] struct {
	blocks []block[V] // none is empty

	// An edit moves every later block, so that is put off: the blocks from
	// index gap on must still be moved by pending.
	gap, pending int
}

type block[V comparable] struct {
	offset int // its ranges are relative to this
	ranges []Range[V]
}

// Of returns a set of some ranges. One that starts inside another is cut short.
func Of[V comparable](all ...Range[V]) (s Set[V]) {
	all = slices.Clone(all)
	slices.SortStableFunc(all, func(a, b Range[V]) int { return cmp.Compare(a.From, b.From) })
	end := math.MinInt
	for i := range all {
		r := &all[i]
		r.From = max(r.From, end)
		r.To = max(r.To, r.From)
		end = r.To
	}
	for part := range slices.Chunk(all, blockSize) {
		s.blocks = append(s.blocks, block[V]{ranges: part})
	}
	return s
}

// Empty reports whether the set has no ranges.
func (s *Set[V]) Empty() bool { return len(s.blocks) == 0 }

// All yields every range, in order.
func (s *Set[V]) All() iter.Seq[Range[V]] { return s.In(math.MinInt, math.MaxInt) }

// In yields the ranges that hold a byte of [from, to), and the empty ones that lie
// there, in order. It does not cut them.
func (s *Set[V]) In(from, to int) iter.Seq[Range[V]] {
	return func(yield func(Range[V]) bool) {
		for i := s.reaching(from); i < len(s.blocks) && from < to; i++ {
			offset := s.offset(i)
			for _, r := range s.blocks[i].ranges {
				r.From, r.To = r.From+offset, r.To+offset
				if r.From >= to {
					return
				}
				if (r.To > from || r.From == from) && !yield(r) {
					return
				}
			}
		}
	}
}

// At returns the range that holds the byte at pos, if one does.
func (s *Set[V]) At(pos int) (Range[V], bool) {
	for r := range s.In(pos, pos+1) {
		if r.To > pos {
			return r, true
		}
	}
	return Range[V]{}, false
}

// Follow moves the ranges through an edit.
func (s *Set[V]) Follow(e *piece.Edit, rule Rule) {
	if e.IsFormat() {
		return
	}
	first, end := s.touching(e.From, e.To)
	growth := e.Len() - (e.To - e.From)
	for i := first; i < end; i++ {
		s.blocks[i].follow(e, growth, rule)
	}
	s.pending += growth
	s.dropEmptyBlocks(first)
}

func (b *block[V]) follow(e *piece.Edit, growth int, rule Rule) {
	all, i := b.ranges, len(b.ranges)
	for ; i > 0 && all[i-1].From+b.offset > e.To; i-- {
		all[i-1].From += growth
		all[i-1].To += growth
	}
	kept := i // of those that the edit touches, the ones that stay are gathered from here on
	for ; i > 0 && all[i-1].To+b.offset >= e.From; i-- {
		r := all[i-1]
		from, to := rule.Map(e, r.From+b.offset, r.To+b.offset)
		if from < to || r.From == r.To || rule&KeepEmpty != 0 {
			kept--
			all[kept] = Range[V]{from - b.offset, to - b.offset, r.Value}
		}
	}
	b.ranges = slices.Delete(all, i, kept)
}

// Put adds a range, in the place of whatever the set had there. It joins
// neighbours that touch it and have the same value. An empty range adds nothing.
func (s *Set[V]) Put(r Range[V]) {
	if r.From >= r.To {
		return
	}
	first, end := s.touching(r.From, r.To)
	if first == end { // it goes between two blocks, or past the last
		if s.Empty() {
			s.blocks = []block[V]{{}}
		}
		first = min(first, len(s.blocks)-1)
		s.moveGap(first + 1)
	}
	b := &s.blocks[first]
	for i := first + 1; i < end; i++ {
		next := &s.blocks[i]
		for _, moved := range next.ranges {
			b.ranges = append(b.ranges, Range[V]{moved.From + next.offset - b.offset, moved.To + next.offset - b.offset, moved.Value})
		}
		next.ranges = nil
	}
	s.dropEmptyBlocks(first + 1)
	b.put(Range[V]{r.From - b.offset, r.To - b.offset, r.Value})
	if n := len(b.ranges); n > blockSize {
		second := block[V]{b.offset, append(make([]Range[V], 0, blockSize+2), b.ranges[n/2:]...)}
		b.ranges = b.ranges[:n/2]
		s.blocks = slices.Insert(s.blocks, first+1, second)
		s.gap++
	}
}

func (b *block[V]) put(r Range[V]) {
	joins := func(other Range[V]) bool { return other.Value == r.Value && other.From < other.To }
	first := sort.Search(len(b.ranges), func(i int) bool { return b.ranges[i].To > r.From })
	end := sort.Search(len(b.ranges), func(i int) bool { return b.ranges[i].From >= r.To })
	if first > 0 && b.ranges[first-1].To == r.From && joins(b.ranges[first-1]) {
		first--
	}
	if end < len(b.ranges) && b.ranges[end].From == r.To && joins(b.ranges[end]) {
		end++
	}
	var room [3]Range[V]
	parts := room[:0]
	if first < end {
		head := b.ranges[first]
		if joins(head) {
			r.From = min(r.From, head.From)
		} else if head.From < r.From {
			parts = append(parts, Range[V]{head.From, r.From, head.Value})
		}
	}
	parts = append(parts, r)
	if first < end {
		tail := b.ranges[end-1]
		if joins(tail) {
			parts[len(parts)-1].To = max(r.To, tail.To)
		} else if tail.To > r.To {
			parts = append(parts, Range[V]{r.To, tail.To, tail.Value})
		}
	}
	b.ranges = slices.Replace(b.ranges, first, end, parts...)
}

func (s *Set[V]) offset(i int) int {
	if i >= s.gap {
		return s.blocks[i].offset + s.pending
	}
	return s.blocks[i].offset
}

// reaching returns the first block with a range that ends at pos or later.
func (s *Set[V]) reaching(pos int) int {
	reaches := func(i int) bool {
		all := s.blocks[i].ranges
		return all[len(all)-1].To+s.offset(i) >= pos
	}
	if last := s.gap - 1; last >= 0 && reaches(last) && (last == 0 || !reaches(last-1)) {
		return last // most edits are beside the one before
	}
	return sort.Search(len(s.blocks), reaches)
}

// touching returns the blocks that reach into [from, to], and moves the gap to their end.
func (s *Set[V]) touching(from, to int) (first, end int) {
	first = s.reaching(from)
	end = first
	for end < len(s.blocks) && s.blocks[end].ranges[0].From+s.offset(end) <= to {
		end++
	}
	s.moveGap(end)
	return first, end
}

func (s *Set[V]) moveGap(to int) {
	for ; s.gap < to; s.gap++ {
		s.blocks[s.gap].offset += s.pending
	}
	for ; s.gap > to; s.gap-- {
		s.blocks[s.gap-1].offset -= s.pending
	}
}

// dropEmptyBlocks looks at the blocks from first up to the gap.
func (s *Set[V]) dropEmptyBlocks(first int) {
	kept := first + len(slices.DeleteFunc(s.blocks[first:s.gap], func(b block[V]) bool { return len(b.ranges) == 0 }))
	s.blocks = slices.Delete(s.blocks, kept, s.gap)
	s.gap = kept
}
