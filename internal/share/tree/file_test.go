package tree

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"quire/undo"
)

// A replica is one person's copy of a file.
type replica struct {
	File
	text    undo.Vector
	arrived []Op // in that order, which is a causal one
}

func (r *replica) state() State { return r.State(r.text) }

func (r *replica) make(op Op) Op {
	op = r.do(op)
	r.arrived = append(r.arrived, op)
	return op
}

// hear takes in the first n operations that another has.
func (r *replica) hear(other *replica, n int) {
	for _, op := range other.arrived[:n] {
		if r.Merge(op) {
			r.arrived = append(r.arrived, op)
		}
	}
	for id, count := range other.text {
		r.text[id] = max(r.text[id], count)
	}
}

func (r *replica) versions() (ids []OpID) {
	for _, v := range r.state().Versions {
		ids = append(ids, v.ID)
	}
	return ids
}

func (r *replica) delete() { r.make(Op{Kind: Delete, Seen: maps.Clone(r.text), Over: r.versions()}) }

func (r *replica) write(content byte) Op {
	return r.make(Op{Kind: Write, Blob: &Blob{Hash: [32]byte{content}}, Over: r.versions()})
}

func replicas(n int, blob *Blob) (all []*replica) {
	for range n {
		r := &replica{text: undo.Vector{}}
		r.make(Op{Kind: Add, Path: "first", Blob: blob})
		all = append(all, r)
	}
	return all
}

func meet(all ...*replica) {
	for _, r := range all {
		for _, other := range all {
			r.hear(other, len(other.arrived))
		}
	}
}

// act does one thing at random, and reports whether its author then sees it done.
func (r *replica) act(rng *rand.Rand, who uint64) bool {
	op := Op{Author: undo.Author{ID: who}, Time: rng.Int64N(3)} // the clocks are wrong, and often tie
	switch rng.IntN(5) {
	case 0:
		op.Kind, op.Path = Rename, fmt.Sprint("name", rng.IntN(4))
		r.make(op)
		return r.state().Path() == op.Path
	case 1:
		op.Kind, op.Executable = SetMode, rng.IntN(2) == 0
		r.make(op)
		return r.state().Executable == op.Executable
	case 2:
		r.delete()
		return !r.state().Exists()
	case 3:
		op.Kind = Restore
		r.make(op)
	default:
		if r.state().Binary() {
			return r.write(byte(rng.Uint32())).ID == r.state().Latest().ID && len(r.versions()) == 1 && r.state().Exists()
		}
		r.text[who]++
	}
	return r.state().Exists()
}

func TestOperationsInAnyOrderGiveOneResult(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		all := replicas(3, []*Blob{nil, {}}[seed%2])
		for range 40 {
			who, other := rng.IntN(len(all)), all[rng.IntN(len(all))]
			if rng.IntN(3) == 0 {
				all[who].hear(other, rng.IntN(len(other.arrived)+1))
			} else if !all[who].act(rng, uint64(who)) {
				t.Fatalf("seed %d: an action does not show to its author, who has %+v", seed, all[who].arrived)
			}
		}
		meet(all...)
		// A newcomer gets each twice, and not even in a causal order.
		newcomer, ops := &replica{text: all[0].text}, slices.Repeat(all[0].arrived, 2)
		for _, i := range rng.Perm(len(ops)) {
			newcomer.Merge(ops[i])
			newcomer.state().Path()
		}
		for _, r := range append(all[1:], newcomer) {
			if !reflect.DeepEqual(r.Ops, all[0].Ops) || !reflect.DeepEqual(r.state(), all[0].state()) {
				t.Fatalf("seed %d: one has %+v\nand another %+v", seed, r.Ops, all[0].Ops)
			}
		}
	}
}

func TestWhatPeopleDoAtOnce(t *testing.T) {
	rename := func(r *replica) { r.make(Op{Kind: Rename, Path: "second"}) }
	for _, c := range []struct {
		name     string
		blob     *Blob
		ann, ben func(*replica)
		want     string
	}{
		{"an edit beats a deletion", nil, (*replica).delete, func(r *replica) { r.text[2]++ }, "first exists=true executable=false versions=0"},
		{"so does a new version", &Blob{}, (*replica).delete, func(r *replica) { r.write(1) }, "first exists=true executable=false versions=1"},
		{"a rename does not", nil, (*replica).delete, rename, "second exists=false executable=false versions=0"},
		{"a rename and a mode both count", nil, rename, func(r *replica) { r.make(Op{Kind: SetMode, Executable: true}) }, "second exists=true executable=true versions=0"},
		{"two versions both stay", &Blob{}, func(r *replica) { r.write(1) }, func(r *replica) { r.write(2) }, "first exists=true executable=false versions=2"},
	} {
		both := replicas(2, c.blob)
		c.ann(both[0])
		c.ben(both[1])
		meet(both...)
		for _, r := range both {
			s := r.state()
			if got := fmt.Sprintf("%s exists=%v executable=%v versions=%d", s.Path(), s.Exists(), s.Executable, len(s.Versions)); got != c.want {
				t.Errorf("%s: got %s, want %s", c.name, got, c.want)
			}
		}
	}
}
