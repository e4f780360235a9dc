package document

import (
	"errors"

	"quire/collab"
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/internal/document/twins"
	"quire/internal/text/history"
	"quire/piece"
	"quire/undo"
)

// SavedOf says which version of a history a file holds, when no record says so. The
// replica must have all of the history that starts from base. It reports false if
// the file holds anything that would be lost by writing the present text over it.
func SavedOf(path string, disk *record.Disk, base piece.Text, replica *collab.Replica) (record.Saved, bool) {
	behind := record.Saved{Heads: replica.Heads(), Behind: true}
	if disk.Missing || disk.Huge {
		return behind, disk.Missing
	}
	file, err := form.Read(path, disk.Data)
	holds := func(t piece.Text) bool { return err == nil && t.Len() == file.Len() && form.MatchesFile(path, t, file) }
	switch text := replica.Text(); {
	case holds(text):
		return filesync.Holding(replica.Heads(), text), true
	case holds(base):
		return filesync.Holding(nil, base), true
	case len(disk.Data) == 0:
		return behind, true
	}
	timeline, unreadable := history.New(base, history.Stamp{}, replica.Since(nil))
	for n, length := 1, base.Len(); unreadable == nil && n < timeline.Len(); n++ {
		inserted, deleted := timeline.Size(n-1, n)
		length += inserted - deleted
		if length == file.Len() && holds(timeline.Text(n)) {
			return behind, true
		}
	}
	return behind, false
}

// Overwrite returns the change that makes a replica's text that of a file, if they differ, and that text.
func Overwrite(path string, data []byte, replica *collab.Replica, by history.Stamp) ([]undo.Change, piece.Text, error) {
	file, err := form.Read(path, data)
	if err != nil {
		return nil, file, err
	}
	text := replica.Text()
	change, after, err := twins.ChangeFrom(replica.Checkpoint(), form.FileEdits(path, reconcile.Changes(text, file), text, file))
	if err != nil || change.Len() == 0 {
		return nil, after, err
	}
	change.Meta = undo.Meta{Author: by.Author, Time: by.Time, Step: change.ID}
	return []undo.Change{change}, after, nil
}

// ReplicaOf returns a replica of the newest checkpoint among records, or else of their
// base, with their changes merged. It also returns the text that it started from.
func ReplicaOf(records []record.Record) (*collab.Replica, piece.Text, error) {
	if record.Index(records, record.BaseKind) < 0 && record.Index(records, record.CheckpointKind) < 0 {
		return nil, piece.Text{}, errors.New("the journal has no base")
	}
	_, floor, err := startingPoint(Opening{Journal: JournalNews{Records: records}})
	if err != nil {
		return nil, floor.Text, err
	}
	replica := collab.Open(0, floor)
	changes, _ := record.ChangesIn(records) // what follows an unreadable one waits for it
	for _, c := range changes {
		_ = replica.Receive(c) // every replica drops a malformed one
	}
	return replica, floor.Text, nil
}
