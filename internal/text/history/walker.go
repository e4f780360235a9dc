package history

import "quire/piece"

// A Walker reads a timeline's versions. It goes on from the last that it read, so
// reading them all in order applies each edit once. It belongs to one goroutine.
type Walker struct {
	t     *Timeline
	table *piece.Table
	edits int // how many the table has had
}

// Walk returns a walker at the base.
func (t *Timeline) Walk() *Walker { return &Walker{t: t, table: piece.NewTable(t.snapshots[0])} }

// Text returns the text after change n.
func (w *Walker) Text(n int) piece.Text {
	end := w.t.versions[w.t.clamp(n)].edits
	if nearest := end - end%snapshotEvery; w.edits < nearest || w.edits > end {
		w.table, w.edits = piece.NewTable(w.t.snapshots[end/snapshotEvery]), nearest
	}
	for ; w.edits < end; w.edits++ {
		_ = w.table.Apply(w.t.edits[w.edits].expand()) // it fitted this very text in New
	}
	return w.table.Snapshot()
}
