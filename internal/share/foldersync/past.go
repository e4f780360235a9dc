package foldersync

import (
	"bytes"
	"slices"

	"quire/collab"
	"quire/internal/document"
	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/tree"
	"quire/internal/storage/journal"
	"quire/internal/text/history"
	"quire/undo"
)

// held returns what a text held when it was last seen on disk. Only that says which file it has
// become, since a peer may have given it the lines of another. If it cannot be had, the present content stands in.
func (m *mirror) held(f *catalog.File) ([]byte, error) {
	if f.Behind() && !f.State().Binary() {
		if then := lastSaved(m, f); then != nil {
			return form.Content{Path: f.Disk.Path, Text: then.Text()}.Bytes()
		}
	}
	data, _, err := m.render(f, f.Disk.Path)
	return data, err
}

// lastSaved returns a replica with the text of a file's last save. It returns nil if this user has changed
// the text since, for a window may have taken that change from the disk while the journal could not be written.
func lastSaved(m *mirror, f *catalog.File) *collab.Replica {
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
	seen, ok := replica.Seen(last.Heads)
	own := func(c undo.Change) bool { return c.Author.ID == m.env.Author.ID }
	if !ok || slices.ContainsFunc(replica.Since(seen), own) || then.Receive(seen.Select(replica.Since(nil))...) != nil {
		return nil
	}
	if len(last.Patch) > 0 {
		then = collab.New(0, then.Text())
		if then.Import(last.Patch) != nil {
			return nil
		}
	}
	return then
}

// maxSearched bounds the bytes of a text's earlier versions that are compared with a part of a file.
const maxSearched = 64 << 20

// beginsOlder reports whether some bytes are the start of an earlier version of a file.
// Peers go on changing a file whose writing a crash has cut short.
func (m *mirror) beginsOlder(f *catalog.File, name string, part []byte) bool {
	if f.State().Binary() {
		return slices.ContainsFunc(f.Ops, func(op tree.Op) bool {
			if op.Blob == nil || op.Blob.Size <= int64(len(part)) || !slices.Contains(f.Blobs, op.ID) {
				return false
			}
			data, err := m.index.Content(f.ID, &op)
			return err == nil && bytes.HasPrefix(data, part)
		})
	}
	records, _ := m.index.Records(f.ID, (*journal.Tx).History) // with none, there is no replica
	replica, base, err := document.ReplicaOf(records)
	if err != nil {
		return false
	}
	timeline, err := history.New(base, history.Stamp{}, replica.Since(nil))
	if err != nil {
		return false
	}
	const leastCost = 64 << 10 // of making a version, however short
	for n, left := timeline.Len()-1, maxSearched; n >= 0 && left > 0; n-- {
		data, err := form.Content{Path: name, Text: timeline.Text(n)}.Bytes()
		if err == nil && bytes.HasPrefix(data, part) {
			return true
		}
		left -= max(len(data), leastCost)
	}
	return false
}
