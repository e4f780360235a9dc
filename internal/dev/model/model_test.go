package model_test

import (
	"testing"

	"quire/internal/dev/model"
	"quire/piece"
	"quire/undo"
)

func by(replica uint64, op undo.Op, parents ...undo.ID) undo.Change {
	return undo.Change{ID: undo.ID{Replica: replica}, Parents: parents, Ops: []undo.Op{op}}
}

func typed(pos int, text string) undo.Op { return undo.Op{Pos: pos, Len: len(text), Text: text} }

func marked(start, end undo.Anchor, value string) undo.Op {
	return undo.Op{Kind: undo.Format, Len: 1, Mark: &undo.Mark{Start: start, End: end, Key: "k", Value: value}}
}

func TestConcurrentPairsInBothOrders(t *testing.T) {
	first, second, end := undo.Anchor{}, undo.Anchor{Pos: 1}, undo.Anchor{Pos: 9, After: true}
	for want, ops := range map[string][2]undo.Op{
		`"axy12b"`:                       {typed(1, "xy"), typed(1, "12")},
		`"x"`:                            {{Kind: undo.Backspace, Len: 9}, typed(1, "x")},
		`"babx"`:                         {{Kind: undo.Copy, From: 1, Len: 1}, typed(9, "x")},
		`"axb" [0,2)"k"="v"`:             {marked(first, second, "v"), typed(1, "x")},
		`"axb" [0,1)"k"="v"`:             {marked(first, undo.Anchor{After: true}, "v"), typed(1, "x")},
		`"ab" [0,1)"k"="v" [1,3)"k"="w"`: {marked(first, end, "v"), marked(second, end, "w")},
	} {
		for i := range 2 {
			m, changes := model.New(piece.FromString("ab")), [2]undo.Change{by(1, ops[0]), by(2, ops[1])}
			if err := m.Add(changes[i], changes[1-i], changes[i]); err != nil {
				t.Fatal(err)
			}
			if got := model.Describe(m.Text()); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
	}
}

func TestSeenFormatLeavesTypingAlone(t *testing.T) {
	m, late := model.New(piece.FromString("ab")), by(2, typed(1, "x"), undo.ID{Replica: 1})
	if m.Add(late) == nil {
		t.Error("took a change before its parent")
	}
	if err := m.Add(by(1, marked(undo.Anchor{}, undo.Anchor{Pos: 2}, "v")), late); err != nil {
		t.Fatal(err)
	}
	if got, want := model.Describe(m.Text()), `"axb" [0,1)"k"="v" [2,3)"k"="v"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func BenchmarkThreeThousandOperations(b *testing.B) {
	c := undo.Change{ID: undo.ID{Replica: 1}}
	for i := range 1000 {
		c.Ops = append(c.Ops, typed(i/2, "abc"))
	}
	for b.Loop() {
		if m := model.New(piece.Text{}); m.Add(c) != nil || m.Text().Len() != 3000 {
			b.Fatal("wrong text")
		}
	}
}
