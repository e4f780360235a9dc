package undo_test

import (
	"fmt"
	"log"

	"quire/piece"
	"quire/undo"
)

func Example() {
	table := piece.NewTable(piece.Text{})
	var stack undo.Stack

	// The stack must be told of every edit. Each of mine belongs to a step.
	apply := func(e piece.Edit) {
		if err := table.Apply(e); err != nil {
			log.Fatal(err)
		}
	}
	next := undo.ID{Replica: 1}
	step := func(undoes undo.ID, edits []piece.Edit) {
		for _, e := range edits {
			stack.Mine(e, table.Slice(e.From, e.To), undo.Meta{Step: next, Undoes: undoes})
			apply(e)
		}
		next = next.Add(1)
		fmt.Println(table.Snapshot())
	}

	step(undo.ID{}, []piece.Edit{{Text: "ac"}})
	theirs := piece.Edit{From: 1, To: 1, Text: "B"}
	stack.Theirs(theirs)
	apply(theirs)

	step(stack.Undo())
	step(stack.Redo())
	// Output:
	// ac
	// B
	// aBc
}
