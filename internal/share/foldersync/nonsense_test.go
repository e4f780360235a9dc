//go:build unix

package foldersync_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"quire/internal/document/participant"
	"quire/internal/share/tree"
	"quire/undo"
)

// nonsense returns a file whose operations are each well formed, but which no Quire would make together.
func (s *share) nonsense(rng *rand.Rand, n int) tree.Part {
	name := func() string { return []string{"a", "b", "a/b", "b/a/c", "A", "a.quire"}[rng.IntN(6)] }
	content := func() string { return fmt.Sprint([]string{"", "\x00"}[rng.IntN(2)], n, rng.IntN(2)) }
	part := s.newFile(name(), content())
	if rng.IntN(3) == 0 {
		part.Text = s.newFile("", "another text").Text
	}
	if text, err := participant.ReadPayload(part.Text); err == nil && rng.IntN(2) == 0 {
		id := undo.ID{Replica: 9}
		text.Changes = []undo.Change{{ID: id, Meta: undo.Meta{Step: id}, Ops: []undo.Op{{Kind: undo.Insert, Pos: 100 * rng.IntN(2), Len: 1, Text: "x"}}}}
		part.Text = text.Encode()
	}
	for range rng.IntN(5) {
		op := tree.Op{Kind: tree.Add + tree.Kind(rng.IntN(7)), Over: []tree.OpID{part.Ops[rng.IntN(len(part.Ops))].ID}}
		if op.Kind == tree.Add || op.Kind == tree.Rename {
			op.Path = name()
		}
		if op.Kind == tree.Write || op.Kind == tree.Add && rng.IntN(2) == 0 {
			s.addVersion(&part, op, content())
		} else {
			addOp(&part, op)
		}
	}
	return part
}

func TestAPeersNonsenseStopsNoOtherFile(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng, s := rand.New(rand.NewPCG(seed, 0)), newShare(t, seed%2 == 0)
			m := s.machine("ann", nil)
			for n := range 3 {
				part := s.nonsense(rng, n)
				for i := range part.Ops {
					s.send(tree.Part{File: part.File, Ops: part.Ops[:i+1], Blobs: part.Blobs})
					m.sync()
					if rng.IntN(2) == 0 || i == len(part.Ops)-1 {
						s.send(tree.Part{File: part.File, Text: part.Text})
					}
				}
			}
			s.send(s.newFile("last", "fine\n"))
			m.sync()
			if got := m.files(); got["last"] != "fine\n" {
				t.Errorf("the folder has %q", got)
			}
		})
	}
}
