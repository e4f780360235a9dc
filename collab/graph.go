package collab

import (
	"slices"
	"sort"

	"quire/undo"
)

// A graph holds who had seen what. It names operations by their numbers in the
// log. A version is the ascending list of its heads, and is empty at the floor.
type graph struct {
	log    *undo.Log
	chains []chain // the earliest may be forgotten, and are then read from the log again
	past   *graph  // the forgotten ones, while they are being read
	heads  []int
	length int

	spare []int   // room for the chains' parents, to spare allocations
	queue []visit // scratch for diff
}

// A chain is a run of operations, each the only parent of the next.
type chain struct {
	start   int
	parents []int
	lamport int
}

func (g *graph) add(parents []int, n int) {
	if len(parents) != 1 || parents[0] != g.length-1 {
		if len(parents) > cap(g.spare) {
			g.spare = make([]int, 0, max(len(parents), min(2*len(g.chains), 1024)))
		}
		c := chain{start: g.length, parents: append(g.spare, parents...)}
		g.spare = c.parents[len(parents):]
		for _, p := range parents {
			c.lamport = max(c.lamport, g.lamport(p)+1)
		}
		if len(g.chains) == cap(g.chains) { // append would copy a long list four times as much
			g.chains = slices.Grow(g.chains, len(g.chains))
		}
		g.chains = append(g.chains, c)
	}
	g.length += n
	kept := g.heads[:0]
	for _, head := range g.heads {
		for len(parents) > 0 && parents[0] < head {
			parents = parents[1:]
		}
		if len(parents) == 0 || parents[0] != head {
			kept = append(kept, head)
		}
	}
	g.heads = append(kept, g.length-1)
}

// extend adds operations that have seen all the others.
func (g *graph) extend(n int) {
	if len(g.heads) != 1 {
		g.add(g.heads, n)
		return
	}
	g.length += n
	g.heads[0] = g.length - 1
}

// forget drops the chains that end before an operation.
func (g *graph) forget(op int) {
	if op > g.chains[0].start {
		g.chains = slices.Clone(g.chains[g.chainOf(op, len(g.chains)-1):])
	}
}

// forgot reports whether an operation's chain is forgotten.
func (g *graph) forgot(op int) bool { return len(g.chains) > 0 && op < g.chains[0].start }

// rememberSome does a part of the work of bringing back the forgotten chains.
// They are all there again after the last part.
func (g *graph) rememberSome() {
	if g.past == nil {
		g.past = &graph{}
	}
	past, end := g.past, g.chains[0].start
	var parents []int
	for left, step := sliceLength, sliceLength; left > 0 && past.length < end; step *= 2 { // as in Prepare
		for _, c := range g.log.Changes(past.length, min(past.length+step, end)) {
			parents = parents[:0]
			for _, id := range c.Parents {
				if index, ok := g.log.Index(id); ok {
					parents = append(parents, index)
				}
			}
			slices.Sort(parents)
			past.add(slices.Compact(parents), c.Len())
			left--
		}
	}
	if past.length == end {
		g.chains, g.past = slices.Concat(past.chains, g.chains), nil
	}
}

// chainOf returns the number of the chain that holds an operation, which is
// known to be at most that of hint. It gallops, since most are near.
func (g *graph) chainOf(op, hint int) int {
	for g.forgot(op) {
		g.rememberSome()
		hint = len(g.chains) - 1
	}
	low := hint
	for step := 1; g.chains[low].start > op; step *= 2 {
		hint, low = low-1, max(low-step, 0)
	}
	return low + sort.Search(hint-low, func(i int) bool { return g.chains[low+1+i].start > op })
}

func (g *graph) chainAt(op int) *chain {
	at := g.chainOf(op, len(g.chains)-1) // first, as it may change the list
	return &g.chains[at]
}

func (g *graph) lamport(op int) int {
	c := g.chainAt(op)
	return c.lamport + op - c.start
}

// parents appends the parents of an operation to buf.
func (g *graph) parents(buf []int, op int) []int {
	if c := g.chainAt(op); c.start == op {
		return append(buf, c.parents...)
	}
	return append(buf, op-1)
}

// sides says which of two versions have seen an operation.
type sides uint8

const (
	inOld sides = 1 << iota
	inNew
	inBoth = inOld | inNew
)

type visit struct {
	op    int
	sides sides
}

// diff reports the ranges of operations from floor up that just one of two
// versions has seen, latest first, until report returns false.
func (g *graph) diff(old, next []int, floor int, report func(from, to int, side sides) bool) {
	queue, unshared := g.queue[:0], 0
	// The queue ascends and holds an operation once. Parents come in order and
	// are mostly in it already, so a merge from its end beats a heap.
	push := func(ops []int, s sides) {
		at := len(queue)
		for i := len(ops) - 1; i >= 0 && ops[i] >= floor; i-- {
			for at > 0 && queue[at-1].op > ops[i] {
				at--
			}
			if at > 0 && queue[at-1].op == ops[i] {
				if v := &queue[at-1]; v.sides != inBoth && v.sides != s {
					v.sides = inBoth
					unshared--
				}
				continue
			}
			queue = append(queue, visit{})
			for j := len(queue) - 1; j > at; j-- { // too few to be worth a call
				queue[j] = queue[j-1]
			}
			queue[at] = visit{ops[i], s}
			if s != inBoth {
				unshared++
			}
		}
	}
	push(old, inOld)
	push(next, inNew)
	for at := len(g.chains) - 1; unshared > 0; {
		at = g.chainOf(queue[len(queue)-1].op, at)
		start, s := max(g.chains[at].start, floor), sides(0)
		for len(queue) > 0 && queue[len(queue)-1].op >= start {
			v, from := queue[len(queue)-1], start
			queue = queue[:len(queue)-1]
			if len(queue) > 0 {
				from = max(from, queue[len(queue)-1].op+1)
			}
			if v.sides != inBoth {
				unshared--
			}
			s |= v.sides
			if s != inBoth && !report(from, v.op+1, s) {
				return
			}
		}
		push(g.chains[at].parents, s)
	}
	g.queue = queue
}
