package replay

import (
	"slices"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
)

// reopen starts a replay from a checkpoint that this version cannot restore. The
// texts in one are encoded as in a journal, which every version reads, so each is
// opened from that. Of the rest, only the cursors are kept.
func (p *Player) reopen(c *editor.Checkpoint) {
	start := c.Start
	start.Files = c.LastID
	p.editor, p.reopened = editor.New(start, feature.All()), true
	p.expect(false)
	for _, b := range currentFirst(c) {
		opened := &editor.Opened{ID: b.ID, Opening: openingOf(b.Document), Style: b.Style}
		opened.Opening.Store = p.store(b.Document.Origin)
		for _, v := range c.Views {
			if v.Buffer == b.ID && 0 <= v.Primary && v.Primary < len(v.Selections) {
				opened.Cursor = v.Selections[v.Primary].Head
			}
		}
		p.Panic = Guard(func() { p.editor.Handle(editor.Event{Time: c.Time, Opened: opened}) })
		if p.Panic != nil {
			return
		}
	}
}

// currentFirst orders the buffers as on a command line, whose first file has the keyboard.
func currentFirst(c *editor.Checkpoint) []editor.BufferCheckpoint {
	buffers := slices.Clone(c.Buffers)
	for i, b := range buffers {
		if 0 <= c.Current && c.Current < len(c.Views) && b.ID == c.Views[c.Current].Buffer {
			buffers[0], buffers[i] = b, buffers[0]
		}
	}
	return buffers
}

func openingOf(s document.State) document.Opening {
	o := document.Opening{Path: s.Path, Replica: s.Replica, Author: s.Author, ReadOnly: s.ReadOnly, Origin: s.Origin, Link: s.Link}
	o.Disk.Missing = true
	o.Journal.Records = []record.Record{record.PartialBase(s.Origin)}
	for _, r := range []record.Record{{Kind: record.CheckpointKind, Data: s.Checkpoint}, {Kind: record.ChangesKind, Data: s.Changes}} {
		if len(r.Data) > 0 {
			o.Journal.Records = append(o.Journal.Records, r)
		}
	}
	return o
}
