package trace

import (
	"fmt"
	"slices"
	"time"
	"unicode/utf8"

	"quire/collab"
	"quire/piece"
	"quire/undo"
)

// concurrent turns transactions into changes, one replica to an agent.
func concurrent(txns []transaction) (changes []undo.Change, times []time.Time, err error) {
	heads, counters := make([][]undo.ID, len(txns)), map[int]int{}
	versions := versions{all: collab.New(0, piece.Text{})}
	wide := slices.ContainsFunc(txns, func(txn transaction) bool {
		return slices.ContainsFunc(txn.Patches, func(p patch) bool { return utf8.RuneCountInString(p.inserted) < len(p.inserted) })
	})
	for i, txn := range txns {
		c := undo.Change{ID: undo.ID{Replica: uint64(txn.Agent) + 1, Counter: counters[txn.Agent]}, Meta: Meta()}
		for _, parent := range txn.Parents {
			if parent < 0 || parent >= i {
				return nil, nil, fmt.Errorf("transaction %d has a parent that does not come before it", i)
			}
			c.Parents = append(c.Parents, heads[parent]...)
		}
		slices.SortFunc(c.Parents, undo.ID.Compare)
		c.Parents = slices.Compact(c.Parents)
		var edits []piece.Edit
		for _, p := range txn.Patches {
			edits = append(edits, piece.Edit{From: p.pos, To: p.pos + p.deleted, Text: p.inserted})
		}
		if wide {
			edits, err = versions.convert(c.Parents, txn.Patches)
			if err != nil {
				return nil, nil, err
			}
		}
		c.Ops, heads[i] = opsOf(edits), c.Parents
		if len(c.Ops) == 0 {
			continue
		}
		counters[txn.Agent] += c.Len()
		times = append(times, txn.time())
		changes, heads[i] = append(changes, c), []undo.ID{c.ID.Add(c.Len() - 1)}
		if wide {
			if err := versions.all.Receive(c); err != nil {
				return nil, nil, err
			}
		}
	}
	return changes, times, nil
}

func opsOf(edits []piece.Edit) (ops []undo.Op) {
	for _, e := range edits {
		if e.From < e.To {
			ops = append(ops, undo.Op{Kind: undo.Delete, Pos: e.From, Len: e.To - e.From})
		}
		if e.Text != "" {
			ops = append(ops, undo.Op{Kind: undo.Insert, Pos: e.From, Len: len(e.Text), Text: e.Text})
		}
	}
	return ops
}

// versions gives the text that each author saw, which only a trace with
// characters of several bytes needs.
type versions struct {
	all   *collab.Replica
	forks []*collab.Replica // most recently used last
}

func (v *versions) convert(heads []undo.ID, patches []patch) ([]piece.Edit, error) {
	seen, _ := v.all.Seen(heads) // the parents have all been received
	fork := collab.New(0, piece.Text{})
	for i, f := range slices.Backward(v.forks) {
		if seen.Covers(f.Vector()) {
			fork, v.forks = f, slices.Delete(v.forks, i, i+1)
			break
		}
	}
	v.forks = append(v.forks, fork)
	if err := fork.Receive(seen.Select(v.all.Since(fork.Vector()))...); err != nil {
		return nil, err
	}
	return inBytes(fork.Text().String(), patches)
}
