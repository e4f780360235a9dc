package workspace

import (
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/internal/text/history"
)

// Earlier returns the histories that a file had before it was last shared or
// joined, oldest first. No open document is ever given them, so none can send them.
// With an error, it also returns those that could be read.
func (w *Workspace) Earlier(path string) (timelines []*history.Timeline, err error) {
	resolved, err := textfile.OS{}.Resolve(path)
	if err != nil || w.StateDir == "" {
		return nil, err
	}
	j := w.openJournal(journal.FolderOf(w.StateDir, resolved))
	defer j.Close()
	var histories [][]record.Record
	err = j.View(func(tx *journal.Tx) (err error) {
		histories, err = tx.Earlier()
		return err
	})
	for _, records := range histories {
		if t, unreadable := document.TimelineOf(records); unreadable == nil {
			timelines = append(timelines, t)
		} else {
			err = unreadable
		}
	}
	return timelines, err
}
