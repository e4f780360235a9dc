package collab_test

import (
	"errors"
	"strings"
	"testing"

	"quire/collab"
	"quire/piece"
	"quire/undo"
)

func letter(replica uint64, text string, parents ...undo.ID) undo.Change {
	return undo.Change{ID: undo.ID{Replica: replica}, Parents: parents, Ops: []undo.Op{{Len: 1, Text: text}}}
}

func TestAWaitingChangeIsTheReplicasOwn(t *testing.T) {
	r, early := collab.New(9, piece.Text{}), letter(2, "b", undo.ID{Replica: 1})
	must(t, r.Receive(early))
	early.Ops[0].Text, early.Parents[0].Replica = "?", 3
	must(t, r.Receive(letter(1, "a")))
	if r.Text().String() != "ba" {
		t.Errorf("the text is %q", r.Text())
	}
}

func TestABadChangeHoldsUpNoOthers(t *testing.T) {
	r, parent := collab.New(9, piece.Text{}), undo.ID{Replica: 1}
	must(t, r.Receive(letter(2, "b", parent), letter(2, "B", parent), letter(3, "c", parent)))
	if err := r.Receive(letter(1, "a")); !errors.Is(err, undo.ErrConflict) || r.Text().String() != "bca" || r.Waiting() > 0 {
		t.Errorf("%v; the text is %q, and %d wait", err, r.Text(), r.Waiting())
	}
}

func TestManyChangesMayComeBackwards(t *testing.T) {
	const keys = 200_000 // too many, if each that waits moves all the others
	r := collab.New(9, piece.Text{})
	for i := keys - 1; i > 0; i-- {
		c := letter(1, "b", undo.ID{Replica: 1, Counter: i - 1})
		c.ID.Counter, c.Ops[0].Pos = i, i
		must(t, r.Receive(c))
	}
	must(t, r.Receive(letter(1, "a")))
	if r.Text().String() != "a"+strings.Repeat("b", keys-1) || r.Waiting() > 0 {
		t.Errorf("the text has %d bytes, and %d wait", r.Text().Len(), r.Waiting())
	}
}
