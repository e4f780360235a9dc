package participant

import (
	"maps"
	"slices"
	"time"

	"quire/internal/app/deadline"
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

// noteSearched keeps changes from being searched again, even if they must wait for older
// history before they merge. A second search would see a later text, and could delete more.
func (p *Participant) noteSearched(changes []undo.Change) {
	p.searched = undo.Vector{}
	for i := range changes {
		c := &changes[i]
		p.searched[c.ID.Replica] = max(p.searched[c.ID.Replica], c.ID.Counter+1)
	}
}

// suspect notes a change that is about to be merged, if it may be a twin.
func (p *Participant) suspect(c *undo.Change) {
	w := &p.twins
	if p.searched.Has(c.ID) {
		return
	}
	if _, noted := w.parents[c.ID.Replica]; noted && w.due || slices.Equal(c.Parents, p.replica.Heads()) || !twins.Suspect(c) || p.replica.Vector().Has(c.ID) {
		return
	}
	w.due = true
	if w.parents == nil {
		w.parents = map[uint64][]undo.ID{}
	}
	if _, noted := w.parents[c.ID.Replica]; !noted {
		w.parents[c.ID.Replica] = c.Parents
	}
}

// Idle reports whether all that was received is in the text, and has been searched for twins.
func (p *Participant) Idle() bool {
	return p.hasAll() && !p.twins.due
}

// hasAll reports whether the text has all that was received, and the relay is not in the middle of a backlog.
// There, half of a word that was typed long ago would pass for a finished one, and its twin be missed.
func (p *Participant) hasAll() bool { return p.Merged() && (p.share == nil || !p.share.reading) }

// dropTwins deletes the twins among what has been merged.
func (p *Participant) dropTwins() {
	w := &p.twins
	waited := deadline.Due(p.owner.Now(), &w.retryAt)
	w.due = w.due || waited
	if !w.due || !p.hasAll() {
		return
	}
	if p.share == nil || p.Editable() != nil {
		*w = twinWatch{}
		return
	}
	all := p.replica.Vector()
	since := maps.Clone(all)
	for _, parents := range w.parents {
		if seen, ok := p.replica.Seen(parents); ok {
			for replica := range since {
				since[replica] = min(since[replica], seen[replica])
			}
		}
	}
	edits, more := twins.Find(p.replica, since, func(replica uint64, at int64) bool {
		return waited && all[replica] == w.typed[replica] || p.owner.Now().Sub(time.Unix(at, 0)) > surelyFinished
	})
	w.due = false
	if !more {
		*w = twinWatch{}
	} else if w.retryAt.IsZero() {
		w.retryAt, w.typed = p.owner.Now().Add(finishedAfter), all
	}
	p.deleteTwins(edits)
}

// deleteTwins makes edits that are nobody's to undo.
func (p *Participant) deleteTwins(edits []piece.Edit) {
	if len(edits) == 0 {
		return
	}
	meta := undo.Meta{Author: twins.Author(), Time: p.owner.Now().Unix(), Step: p.replica.Next()}
	if err := p.replica.Edit(meta, edits...); err != nil {
		p.warn("Text that two people added is there twice: %v", err)
	}
	p.Moved()
}
