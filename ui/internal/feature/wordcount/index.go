package wordcount

import (
	"slices"

	"quire/piece"
)

// blockSize is the most bytes in a block that has been counted.
const blockSize = 4 << 10

// An index cuts a text into blocks, and keeps the tally of each. An edit makes one stale
// block of those that it may change. There is always a block, if only an empty one.
type index struct {
	blocks []block
	total  tally // of the blocks that are not stale
	stale  int   // how many are

	near, nearStart int // a block and its offset; the next edit is likely close to the last
}

type block struct {
	size  int
	tally // zero if it is stale
	stale bool
}

func newIndex(length int) *index {
	return &index{blocks: []block{{size: length, stale: true}}, stale: 1}
}

func (x *index) done() bool { return x.stale == 0 }

// seek returns the block that holds a position, or else the nearest, and its offset.
func (x *index) seek(pos int) (i, start int) {
	for x.near > 0 && pos < x.nearStart {
		x.near--
		x.nearStart -= x.blocks[x.near].size
	}
	for x.near < len(x.blocks)-1 && pos >= x.nearStart+x.blocks[x.near].size {
		x.nearStart += x.blocks[x.near].size
		x.near++
	}
	return x.near, x.nearStart
}

func (x *index) follow(e *piece.Edit) {
	if e.IsFormat() {
		return
	}
	last, _ := x.seek(e.To + lookBehind)
	first, _ := x.seek(e.From - lookAhead)
	joined := block{size: e.Len() - (e.To - e.From), stale: true}
	for _, b := range x.blocks[first : last+1] {
		joined.size, x.total = joined.size+b.size, x.total.minus(b.tally)
		if b.stale {
			x.stale--
		}
	}
	x.stale++
	x.blocks = slices.Replace(x.blocks, first, last+1, joined)
}

// catchUp counts stale blocks until it has read about budget bytes, and returns how many it read.
func (x *index) catchUp(text piece.Text, budget int) (read int) {
	for i, start := 0, 0; !x.done() && read < budget; i++ {
		if !x.blocks[i].stale {
			start += x.blocks[i].size
			continue
		}
		var parts []block
		left := x.blocks[i].size
		for parts == nil || left > 0 && read < budget {
			size := left / max(1, (left+blockSize-1)/blockSize) // even parts, so that typing leaves no crumbs
			part := block{size: size, tally: countIn(text, 0, start, start+size)}
			parts, x.total = append(parts, part), x.total.plus(part.tally)
			start, left, read = start+size, left-size, read+size
		}
		if left > 0 {
			parts = append(parts, block{size: left, stale: true})
		} else {
			x.stale--
		}
		x.blocks = slices.Replace(x.blocks, i, i+1, parts...)
		if x.near > i {
			x.near += len(parts) - 1
		}
		i += len(parts) - 1
	}
	return read
}

// within counts [from, to) as a text of its own, so a word that it cuts counts. No block may be stale.
func (x *index) within(text piece.Text, from, to int) (t tally) {
	i, start := x.seek(from)
	for ; i < len(x.blocks) && start < to; i++ {
		end := start + x.blocks[i].size
		if start >= from+lookBehind && end <= to {
			t = t.plus(x.blocks[i].tally)
		} else {
			t = t.plus(countIn(text, from, max(from, start), min(to, end)))
		}
		start = end
	}
	return t
}
