package undo

import (
	"maps"
	"math"
	"slices"

	"quire/piece"
)

// A delta is many edits at once, as one pass over a text. What lies after its
// last part is kept.
type delta []part

type verb uint8

const (
	retain verb = iota
	remove
	insert
)

type part struct {
	verb verb
	n    int
	text piece.Text        // what is put; left empty for others' edits
	sets map[string]string // properties set on what is kept; never changed once made
}

func (d delta) with(p part) delta {
	if p.n == 0 {
		return d
	}
	if n := len(d) - 1; n >= 0 && d[n].verb == p.verb && d[n].text.Len()+p.text.Len() == 0 && maps.Equal(d[n].sets, p.sets) {
		d[n].n += p.n
		return d
	}
	return append(d, p)
}

// A reader takes a delta apart in steps of any size.
type reader struct {
	rest delta
	used int
}

func (r *reader) done() bool { return len(r.rest) == 0 }

func (r *reader) peek() (verb, int) {
	if r.done() {
		return retain, math.MaxInt
	}
	return r.rest[0].verb, r.rest[0].n - r.used
}

func (r *reader) take(n int) part {
	if r.done() {
		return part{n: n}
	}
	p := r.rest[0]
	if n < p.n && p.text.Len() > 0 {
		p.text = p.text.Slice(r.used, r.used+n)
	}
	r.used += n
	if r.used == p.n {
		r.rest, r.used = r.rest[1:], 0
	}
	p.n = n
	return p
}

// compose returns the delta that does a and then b.
func compose(a, b delta) delta {
	out := make(delta, 0, len(a)+len(b))
	for first, then := (reader{rest: a}), (reader{rest: b}); !first.done() || !then.done(); {
		v, n := first.peek()
		w, m := then.peek()
		switch {
		case w == insert:
			out = out.with(then.take(m))
		case v == remove:
			out = out.with(first.take(n))
		default:
			p, q := first.take(min(n, m)), then.take(min(n, m))
			if w == retain {
				out = out.with(p.formatted(q.sets))
			} else if v == retain {
				out = out.with(q)
			}
		}
	}
	return out
}

func (p part) formatted(sets map[string]string) part {
	switch {
	case len(sets) == 0:
	case p.verb == retain:
		both := maps.Clone(sets)
		for key, value := range p.sets {
			if _, later := sets[key]; !later {
				both[key] = value
			}
		}
		p.sets = both
	case p.text.Len() > 0:
		table := piece.NewTable(p.text)
		for key, value := range sets {
			_ = table.Apply(piece.Edit{To: p.n, Key: key, Value: value}) // the whole text always fits
		}
		p.text = table.Snapshot()
	}
	return p
}

// composeAll composes n deltas by halves, so that a step of many edits costs
// n log n and not n squared.
func composeAll(from, to int, nth func(int) delta) delta {
	switch to - from {
	case 0:
		return nil
	case 1:
		return nth(from)
	}
	half := (from + to) / 2
	return compose(composeAll(from, half, nth), composeAll(half, to, nth))
}

// transform takes two deltas of one text, and returns each as it applies after
// the other. At one place, my insertion goes first and their format stands.
func transform(mine, theirs delta) (mineAfter, theirsAfter delta) {
	for a, b := (reader{rest: mine}), (reader{rest: theirs}); !a.done() || !b.done(); {
		v, n := a.peek()
		w, m := b.peek()
		switch {
		case v == insert:
			mineAfter, theirsAfter = mineAfter.with(a.take(n)), theirsAfter.with(part{n: n})
		case w == insert:
			mineAfter, theirsAfter = mineAfter.with(part{n: m}), theirsAfter.with(b.take(m))
		default:
			p, q := a.take(min(n, m)), b.take(min(n, m))
			if len(p.sets) > 0 && len(q.sets) > 0 {
				p.sets = maps.Clone(p.sets)
				maps.DeleteFunc(p.sets, func(key, _ string) bool { _, set := q.sets[key]; return set })
			}
			if w == retain {
				mineAfter = mineAfter.with(p)
			}
			if v == retain {
				theirsAfter = theirsAfter.with(q)
			}
		}
	}
	return mineAfter, theirsAfter
}

// edits returns d as edits, each in the text that the one before leaves.
func (d delta) edits() (edits []piece.Edit) {
	edits, pos := slices.Grow(edits, len(d)), 0
	for _, p := range d {
		switch p.verb {
		case remove:
			edits = append(edits, piece.Edit{From: pos, To: pos + p.n})
			continue
		case insert:
			edits = append(edits, piece.Edit{From: pos, To: pos, Shared: p.text})
		case retain:
			if len(p.sets) > 0 {
				for _, key := range slices.Sorted(maps.Keys(p.sets)) {
					edits = append(edits, piece.Edit{From: pos, To: pos + p.n, Key: key, Value: p.sets[key]})
				}
			}
		}
		pos += p.n
	}
	return edits
}

// A hunk says that removed bytes at pos gave way to added ones.
type hunk struct{ pos, removed, added int }

// hunks returns where d changes bytes, in a form that is equal for deltas that
// move every position alike.
func (d delta) hunks() (hunks []hunk) {
	pos := 0
	for _, p := range d {
		if p.verb == retain {
			pos += p.n
			continue
		}
		if n := len(hunks) - 1; n < 0 || hunks[n].pos != pos {
			hunks = append(hunks, hunk{pos: pos})
		}
		if h := &hunks[len(hunks)-1]; p.verb == remove {
			h.removed += p.n
		} else {
			h.added += p.n
		}
	}
	return hunks
}
