package history

import (
	"slices"

	"quire/collab"
	"quire/piece"
	"quire/undo"
)

// Unseen is what others have changed since a reader last looked. New is the present
// text, and Old is that with those changes taken back, so it may be no version.
type Unseen struct {
	Comparison
	Stamps []Stamp // of those changes, in the log's order
}

// Vector returns the operations of the last version.
func (t *Timeline) Vector() undo.Vector {
	all := undo.Vector{}
	for i := range t.changes {
		all.Add(&t.changes[i])
	}
	return all
}

// Unseen returns what the operations outside seen have done, but for those of the author
// whose id is reader. It replays the log, and so takes about as long as New.
func (t *Timeline) Unseen(seen undo.Vector, reader uint64) Unseen {
	var stack undo.Stack
	stamps, present := t.replayUnseen(&stack, seen, reader), t.Text(t.Len())
	old := piece.NewTable(present)
	_, edits := stack.Undo()
	for _, e := range edits {
		_ = old.Apply(e) // the stack has followed this very text
	}
	return Unseen{CompareTexts(old.Snapshot(), present), stamps}
}

// replayUnseen gives a stack every edit, with the unseen ones as a single step. Undoing
// that step takes them back from among the others, whatever was built on them since.
func (t *Timeline) replayUnseen(stack *undo.Stack, seen undo.Vector, reader uint64) (stamps []Stamp) {
	replica, unseen := collab.New(0, t.snapshots[0]), false
	replica.Follow(func(a collab.Applied) {
		if unseen && !IsName(a.Edit) {
			stack.Mine(a.Edit, a.Old, undo.Meta{Step: undo.ID{Replica: 1}})
		} else {
			stack.Theirs(a.Edit)
		}
	})
	for i, c := range t.changes {
		known := min(max(seen[c.ID.Replica]-c.ID.Counter, 0), c.Len())
		unseen = false
		if known == c.Len() || c.Author.ID == reader {
			_ = replica.Receive(c) // New has merged these very changes
			continue
		}
		if known > 0 { // the log joins a change to the one before, which the reader may have seen alone
			_ = replica.Receive(seen.Select(t.changes[i : i+1])...)
			c = c.After(known)
		}
		unseen = true
		_ = replica.Receive(c)
		if slices.ContainsFunc(c.Ops, func(op undo.Op) bool { return op.Mark == nil || op.Mark.Key != nameKey }) {
			stamps = append(stamps, Stamp{c.Author, c.Time})
		}
	}
	return stamps
}
