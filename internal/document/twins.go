package document

import (
	"maps"
	"slices"
	"time"

	"quire/internal/document/twins"
	"quire/piece"
	"quire/undo"
)

// A replacement is finished once its author has typed nothing for so long, as this
// window has seen it, or for much longer by their own clock.
const (
	finishedAfter  = 2 * time.Second
	surelyFinished = 10 * time.Second
)

// twinWatch is what may hold twins, and has not been searched.
type twinWatch struct {
	parents map[uint64][]undo.ID // of each replica's first such change
	due     bool

	retryAt time.Time   // someone was still typing one
	typed   undo.Vector // all that there was then
}

// suspect notes a change that is about to be merged, if it may be a twin.
func (d *Document) suspect(c *undo.Change) {
	w := &d.twins
	if _, noted := w.parents[c.ID.Replica]; noted && w.due || slices.Equal(c.Parents, d.replica.Heads()) || !twins.Suspect(c) || d.replica.Vector().Has(c.ID) {
		return
	}
	if w.due = true; w.parents == nil {
		w.parents = map[uint64][]undo.ID{}
	}
	if _, noted := w.parents[c.ID.Replica]; !noted {
		w.parents[c.ID.Replica] = c.Parents
	}
}

// dropTwins deletes the twins among what has been merged.
func (d *Document) dropTwins() {
	w := &d.twins
	waited := d.due(&w.retryAt)
	if w.due = w.due || waited; !w.due || !d.merged() {
		return
	}
	if d.share == nil || d.Editable() != nil {
		*w = twinWatch{}
		return
	}
	all := d.replica.Vector()
	since := maps.Clone(all)
	for _, parents := range w.parents {
		if seen, ok := d.replica.Seen(parents); ok {
			for replica := range since {
				since[replica] = min(since[replica], seen[replica])
			}
		}
	}
	edits, more := twins.Find(d.replica, since, func(replica uint64, at int64) bool {
		return waited && all[replica] == w.typed[replica] || d.now.Sub(time.Unix(at, 0)) > surelyFinished
	})
	if !more {
		*w = twinWatch{}
	} else if w.due = false; w.retryAt.IsZero() {
		w.retryAt, w.typed = d.now.Add(finishedAfter), all
	}
	d.deleteTwins(edits)
}

// deleteTwins makes edits that are nobody's to undo.
func (d *Document) deleteTwins(edits []piece.Edit) {
	if len(edits) == 0 {
		return
	}
	meta := undo.Meta{Author: twins.Author(), Time: d.now.Unix(), Step: d.replica.Next()}
	if err := d.replica.Edit(meta, edits...); err != nil {
		d.warn("Text that two people added is there twice: %v", err)
	}
	d.moved()
}
