package foldersync

import (
	"quire/collab"
	"quire/internal/document"
	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/storage/journal"
)

// held returns what a text held when it was last seen on disk. Only that says which file it has
// become, since a peer may have given it the lines of another. If it cannot be had, the present content stands in.
func (m *mirror) held(f *catalog.File) ([]byte, error) {
	if f.Behind() && !f.State().Binary() {
		if then := m.lastSaved(f); then != nil {
			return form.Content{Path: f.Disk.Path, Text: then.Text()}.Bytes()
		}
	}
	data, _, err := m.render(f, f.Disk.Path)
	return data, err
}

// lastSaved returns a replica with the text of a file's last save, or nil.
func (m *mirror) lastSaved(f *catalog.File) *collab.Replica {
	records, _ := m.index.Records(f.ID, (*journal.Tx).History) // with none, there is no replica
	replica, base, err := document.ReplicaOf(records)
	if err != nil {
		return nil
	}
	var last record.Saved
	for _, r := range records {
		if saved, found := record.SavedIn(r); found && !saved.Pending && saved.Generation >= last.Generation {
			last = saved
		}
	}
	then := collab.New(0, base)
	if seen, ok := replica.Seen(last.Heads); !ok || then.Receive(seen.Select(replica.Since(nil))...) != nil {
		return nil
	}
	if len(last.Patch) > 0 {
		if then = collab.New(0, then.Text()); then.Import(last.Patch) != nil {
			return nil
		}
	}
	return then
}
