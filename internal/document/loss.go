package document

import (
	"quire/internal/storage/journal"
	"quire/piece"
	"quire/undo"
)

// A Loss says that the journal was deleted, swapped or damaged, and has been
// made again. The news that carries it has all of the changes that it now holds.
type Loss struct {
	PutBack   bool `json:",omitempty"` // by this window
	Replaced  bool `json:",omitempty"` // over another history, which is now an earlier one
	NeedsBase bool `json:",omitempty"` // it lacks the text that the history starts from
}

// makeGood gives a journal whatever it has lost of what this window holds. Its
// changes follow with the next commit.
func (d *Document) makeGood(loss Loss) {
	j := &d.journal
	if loss.Replaced {
		d.warn("The journal had been replaced by another, and is written again. quire log --earlier lists the other.")
	} else if loss.PutBack {
		d.tell("The journal was deleted or replaced, and is written again.")
	}
	if loss.NeedsBase && d.hasHistory() && d.past.origin.ID != LostOrigin {
		var text piece.Text
		if !d.Huge() {
			text = d.past.floor.Text
		}
		if base, err := BaseRecord(d.past.origin, text); err == nil { // a text in memory can always be read
			d.record(base)
		}
	}
	if floor := d.past.floor.Vector; !j.held.Covers(floor) || loss.NeedsBase && !d.hasHistory() {
		for replica, count := range floor { // what lies below the floor cannot be given
			j.held[replica] = max(j.held[replica], count)
		}
		d.checkpoint(0)
	}
	j.keep = nil
	d.record(SavedRecord(d.file.Last()))
	if d.share != nil {
		d.share.noted = false
		d.notePosition()
	}
	if d.Huge() {
		d.doAfterCommit(CopyBase{})
	}
}

// Covers reports whether a history starts from the same base as another, and has
// all of its changes. Each is a Base record and then Changes.
func Covers(history, other []journal.Record) bool {
	id, operations := contentsOf(history)
	otherID, otherOperations := contentsOf(other)
	return id == otherID && operations.Covers(otherOperations)
}

func contentsOf(history []journal.Record) (id string, operations undo.Vector) {
	operations = undo.Vector{}
	if len(history) == 0 {
		return "", operations
	}
	origin, _ := OriginOf(history[0].Data) // what cannot be read is not there to be lost
	changes, _ := changesIn(history)
	for i := range changes {
		operations.Add(&changes[i])
	}
	return origin.ID, operations
}
