package document

import (
	"fmt"

	"quire/internal/history"
	"quire/undo"
)

// AskHistory has the history read, if it is not in memory. Timeline succeeds
// once Recalling has ended. An error says that it never will.
func (d *Document) AskHistory() error {
	if d.hasHistory() {
		return nil
	}
	if d.past.lost != nil {
		return fmt.Errorf("the older history is lost: %w", d.past.lost)
	}
	d.recall()
	return nil
}

// Timeline returns the versions up to the present one. It reports false until
// the history is in memory. It replays the whole log, so keep what it returns.
func (d *Document) Timeline() (*history.Timeline, bool) {
	if !d.hasHistory() {
		return nil, false
	}
	t, err := timelineOf(d.past.floor, d.past.origin, d.replica.Log())
	return t, err == nil
}

// Timeline returns the versions so far.
func (d *Download) Timeline() (*history.Timeline, error) {
	return timelineOf(undo.Checkpoint{Text: d.first}, d.Origin, d.replica.Log())
}

func timelineOf(base undo.Checkpoint, origin Origin, log *undo.Log) (*history.Timeline, error) {
	return history.New(base.Text, history.Stamp{Author: origin.Author, Time: origin.Time}, log.Changes(0, log.Len()))
}

// LastStamp returns who made the latest change in memory, and when. While a
// follower is told of an edit, that is the edit's own change: what a
// [history.Blame] needs to follow it.
func (d *Document) LastStamp() history.Stamp {
	log := d.replica.Log()
	for _, c := range log.Changes(log.Len()-1, log.Len()) {
		return history.Stamp{Author: c.Author, Time: c.Time}
	}
	return history.Stamp{Author: d.past.origin.Author, Time: d.past.origin.Time}
}

// HasJournal reports whether anything of the document has been journalled.
func (d *Document) HasJournal() bool { return d.journal.exists }
