package history

import (
	"iter"
	"slices"

	"quire/piece"
)

const blockRuns = 64 // a block with more is halved

// A run is bytes with one label. Those of label 0 were there at the start, at
// the given offset.
type run struct{ size, label, offset int }

type block struct {
	size int
	runs []run
}

// labels gives each byte of a text a label, and follows its edits. There is
// always a block, and no run is empty. The finger stays on the block that was
// last used, since the next edit is mostly near.
type labels struct {
	blocks        []block
	size          int
	finger, start int // a block, and its offset
}

func newLabels(size int) labels {
	l := labels{blocks: []block{{size: size}}, size: size}
	if size > 0 {
		l.blocks[0].runs = []run{{size: size}}
	}
	return l
}

// seek puts the finger on the block that holds pos, or at the end on the last.
func (l *labels) seek(pos int) *block {
	for pos < l.start {
		l.finger--
		l.start -= l.blocks[l.finger].size
	}
	for l.finger < len(l.blocks)-1 && pos >= l.start+l.blocks[l.finger].size {
		l.start += l.blocks[l.finger].size
		l.finger++
	}
	return &l.blocks[l.finger]
}

// cut makes a run start at an offset in the block, and returns its index.
func (b *block) cut(pos int) int {
	for i := range b.runs {
		r := &b.runs[i]
		if pos == 0 {
			return i
		}
		if pos < r.size {
			rest := run{r.size - pos, r.label, r.offset + pos}
			r.size = pos
			b.runs = slices.Insert(b.runs, i+1, rest)
			return i + 1
		}
		pos -= r.size
	}
	return len(b.runs)
}

// follow labels what an edit inserts. The label must not be 0.
func (l *labels) follow(e *piece.Edit, label int) {
	if e.IsFormat() || !e.Fits(l.size) {
		return
	}
	for left := e.To - e.From; left > 0; {
		b := l.seek(e.From)
		pos := e.From - l.start
		n := min(left, b.size-pos)
		first := b.cut(pos)
		end := b.cut(pos + n)
		b.runs = slices.Delete(b.runs, first, end)
		b.size, l.size, left = b.size-n, l.size-n, left-n
		l.balance()
	}
	if n := e.Len(); n > 0 {
		b := l.seek(e.From)
		if i := b.cut(e.From - l.start); i > 0 && b.runs[i-1].label == label {
			b.runs[i-1].size += n
		} else {
			b.runs = slices.Insert(b.runs, i, run{size: n, label: label})
		}
		b.size, l.size = b.size+n, l.size+n
		l.balance()
	}
}

// balance halves the finger's block if it is full, and drops it if it is empty.
func (l *labels) balance() {
	switch b := &l.blocks[l.finger]; {
	case len(b.runs) > blockRuns:
		next := block{runs: append(make([]run, 0, blockRuns+2), b.runs[blockRuns/2:]...)}
		for _, r := range next.runs {
			next.size += r.size
		}
		b.runs, b.size = b.runs[:blockRuns/2], b.size-next.size
		l.blocks = slices.Insert(l.blocks, l.finger+1, next)
	case b.size == 0 && l.finger < len(l.blocks)-1:
		l.blocks = slices.Delete(l.blocks, l.finger, l.finger+1)
	}
}

// from yields the runs that end after pos, with their offsets.
func (l *labels) from(pos int) iter.Seq2[int, run] {
	return func(yield func(int, run) bool) {
		l.seek(max(pos, 0))
		at := l.start
		for _, b := range l.blocks[l.finger:] {
			for _, r := range b.runs {
				if at+r.size > pos && !yield(at, r) {
					return
				}
				at += r.size
			}
		}
	}
}
