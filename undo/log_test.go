package undo

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// singly returns each operation as a change of its own.
func singly(changes ...Change) []Change {
	list := []Change{}
	for _, c := range changes {
		for _, run := range c.Ops {
			for i := range run.Len {
				op := run
				op.Len = 1
				switch op.Kind {
				case Insert:
					op.Pos, op.Text = op.Pos+i, op.Text[i:i+1]
				case Copy:
					op.Pos, op.From = op.Pos+i, op.From+i
				case Backspace:
					op.Kind, op.Pos = Delete, op.Pos+run.Len-1-i
				}
				list = append(list, Change{c.ID, c.Parents, c.Meta, []Op{op}})
				c.ID, c.Parents = c.ID.Add(1), []ID{c.ID}
			}
		}
	}
	return list
}

func TestLogIsAListOfOperations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		floor := Vector{1: 1 + upTo(t, 3)}
		log, all, list := NewLog(floor), Vector{1: floor[1]}, []Change{}
		for range 1 + upTo(t, 30) {
			replica := pick[uint64](t, 1, 1, 2, 3)
			c := drawChange(t, ID{replica, log.Next(replica)}, 4)
			log.Append(&c)
			if upTo(t, 5) == 5 {
				log.Shelve(upTo(t, log.Len()))
			}
			all.Add(&c)
			list = append(list, singly(c)...)
			must(t, log.Compare(c))
		}
		same(t, "length", log.Len(), len(list))
		same(t, "vector", log.Vector(), all)
		for i, c := range list {
			if index, ok := log.Index(c.ID); !ok || index != i || log.ID(i) != c.ID {
				t.Fatalf("operation %d, %v, is at %d, %v", i, c.ID, index, ok)
			}
			must(t, log.Compare(c))
			c.Ops = []Op{{Kind: Delete, Pos: 99, Len: 1}}
			if !errors.Is(log.Compare(c), ErrConflict) {
				t.Fatalf("no conflict at %v", c.ID)
			}
		}
		for _, id := range []ID{{1, floor[1] - 1}, {1, all[1]}, {9, 0}} {
			if _, ok := log.Index(id); ok {
				t.Fatalf("found %v", id)
			}
		}
		from := upTo(t, len(list))
		to := from + upTo(t, len(list)-from)
		same(t, "a range", singly(log.Changes(from, to)...), list[from:to])
		growth := 0
		for _, c := range list[from:to] {
			growth += c.Ops[0].Growth()
		}
		same(t, "growth", log.Growth(from, to), growth)
		v := Vector{1: upTo(t, all[1]+1), 2: upTo(t, all[2]+1)}
		same(t, "since", singly(log.Since(v)...), slices.DeleteFunc(list, func(c Change) bool { return v.Has(c.ID) }))
	})
}

func TestCuttingAChangeKeepsItsOperations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := drawChange(t, ID{1, 3}, 8)
		list, n := singly(c), upTo(t, c.Len()-1)
		same(t, "after", singly(c.After(n)), list[n:])
		same(t, "before", singly(c.before(n+1)), list[:n+1])
		same(t, "the change itself", singly(c), list)
	})
}

func TestCreditReachesAShelf(t *testing.T) {
	log := NewLog(nil)
	made := func(replica uint64, time int64) *Change {
		return &Change{ID: ID{Replica: replica}, Meta: Meta{Time: time}, Ops: []Op{{Len: 1, Text: "x"}}}
	}
	for replica := range uint64(5) {
		log.Append(made(replica+1, 9))
		log.Shelve(log.Len())
	}
	log.Credit(made(1, 3))
	log.Changes(1, 5) // opens the other shelves
	same(t, "the first change", log.Changes(0, 1), []Change{*made(1, 3)})
}
