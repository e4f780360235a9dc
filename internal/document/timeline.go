package document

import (
	"errors"
	"fmt"

	"quire/collab"
	"quire/internal/storage/journal"
	"quire/internal/text/history"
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
	t, err := history.New(d.past.floor.Text, d.past.origin.stamp(), d.replica.Since(nil))
	return t, err == nil
}

// Timeline returns the versions so far.
func (d *Download) Timeline() (*history.Timeline, error) {
	return history.New(d.first, d.Origin.stamp(), d.replica.Since(nil))
}

// TimelineOf returns the versions in a Base record and the Changes after it, as
// far as no damage has left a gap.
func TimelineOf(records []journal.Record) (*history.Timeline, error) {
	origin, err := OriginOf(records[0].Data)
	if err != nil {
		return nil, err
	}
	if origin.Huge != nil {
		return nil, errors.New("the first text of a file over 32 MiB is not kept")
	}
	base, err := textOfBase(records[0].Data)
	if err != nil {
		return nil, err
	}
	changes, _ := changesIn(records) // what follows an unreadable one waits for it
	replica := collab.New(0, base)
	for _, c := range changes {
		_ = replica.Receive(c) // the document dropped a malformed one too
	}
	return history.New(base, origin.stamp(), replica.Since(nil))
}

func (o Origin) stamp() history.Stamp { return history.Stamp{Author: o.Author, Time: o.Time} }

// HasJournal reports whether anything of the document has been journalled.
func (d *Document) HasJournal() bool { return d.journal.exists }
