package foldersync

import (
	"cmp"
	"slices"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/storage/journal"
	"quire/undo"
)

const (
	longestPayload = 64 << 20 // but for its last part
	// A history of this size is worth a warning: a snapshot can have 256 MiB, and by
	// default a relay keeps 1 GiB for a link.
	largeHistory = 128 << 20
)

// lackingOps leaves out those that would be refused, and so be lacking for ever.
func lackingOps(f *catalog.File, has *catalog.Stored) (ops []tree.Op) {
	for _, op := range f.Ops {
		if !has.Ops.Has(op.ID) && !op.Overruns() {
			ops = append(ops, op)
		}
	}
	return ops
}

// lackingBlobs leaves out the versions that others have replaced.
func lackingBlobs(f *catalog.File, has *catalog.Stored) (ids []tree.OpID) {
	if len(f.Blobs) == 0 {
		return nil
	}
	for _, v := range f.State().Versions {
		if slices.Contains(f.Blobs, v.ID) && !has.Blobs.Has(v.ID) {
			ids = append(ids, v.ID)
		}
	}
	return ids
}

// lackingText returns what a reader lacks of a text's history.
func (x *index) lackingText(f *catalog.File, has *catalog.Stored) (text participant.Payload) {
	read := (*journal.Tx).Changes
	if !has.Base {
		read = (*journal.Tx).History
	} else if has.Text.Covers(f.Text) {
		return text
	}
	if !f.HasBase {
		return text
	}
	records, err := x.Records(f.ID, read)
	x.check(err)
	if i := record.Index(records, record.BaseKind); i >= 0 {
		text.Base = records[i].Data
	}
	changes, _ := record.ChangesIn(records) // what cannot be read cannot be sent
	text.Changes = participant.Beyond(has.Text, changes)
	return text
}

func (x *index) part(f *catalog.File, ops []tree.Op, blobs []tree.OpID, text participant.Payload) tree.Part {
	part := tree.Part{File: f.ID, Ops: ops}
	for _, id := range blobs {
		data, err := x.Blob(f.ID, id)
		x.check(err)
		part.Blobs = append(part.Blobs, tree.Content{Of: id, Data: data})
	}
	if text.Base != nil || len(text.Changes) > 0 {
		part.Text = text.Encode()
	}
	return part
}

func (u *uplink) canSend() bool { return u.state == participant.Online && !u.viewOnly && !u.inFlight }

// sentByWindow reports whether all that the relay lacks of a file is text, which its open document sends.
func (u *uplink) sentByWindow(f *catalog.File) bool {
	has := u.storedOf(f.ID)
	return u.windows.has(f.ID) && has.Base && len(lackingOps(f, has)) == 0
}

// wantsJournal reports whether there is something to send that must be read from the journal.
func (u *uplink) wantsJournal() bool {
	if !u.canSend() {
		return false
	}
	for id := range u.unsent {
		if f := u.index.files[id]; f != nil && !u.sentByWindow(f) {
			return true
		}
	}
	return !u.named
}

// sendAll is the one rule for sending: whatever the relay is not known to hold.
func (u *uplink) sendAll() {
	if !u.canSend() {
		return
	}
	x, payload := u.index, tree.Start("")
	empty := len(payload)
	if !u.named {
		payload = tree.Start(cmp.Or(x.settings.Name, "shared"))
	}
	for _, id := range sortedIDs(u.unsent) {
		f, has := x.file(id), u.storedOf(id)
		if len(payload) > longestPayload || u.sentByWindow(f) {
			continue
		}
		part := x.part(f, lackingOps(f, has), lackingBlobs(f, has), x.lackingText(f, has))
		if part.Empty() {
			delete(u.unsent, id) // the journal has lost it
			continue
		}
		payload = part.Append(payload)
		u.report(f, &part)
	}
	if x.err == nil && len(payload) > empty {
		u.append(payload)
	}
}

// sendLive sends what the open documents have given, and reads no journal. A key takes this road.
func (u *uplink) sendLive() {
	if len(u.live) > 0 && u.canSend() && u.named {
		u.append(tree.Start(""))
	}
}

// append sends a payload, with all that the open documents have given.
func (u *uplink) append(payload []byte) {
	for _, id := range sortedIDs(u.live) {
		payload = (&tree.Part{File: id, Text: undo.Encode(u.live[id])}).Append(payload)
	}
	clear(u.live)
	u.windows.sent()
	u.inFlight, u.sentSize = true, len(payload)
	u.env.Relay(participant.Append{Payload: payload})
}

// report tells the user what a part sends.
func (u *uplink) report(f *catalog.File, part *tree.Part) {
	transfer := report.Transfer{Path: f.State().Path()}
	if len(part.Text)+len(part.Blobs) > 0 {
		transfer.Verb = report.Changed
	}
	for _, op := range part.Ops {
		switch op.Kind {
		case tree.Add:
			u.env.Transfer(report.Transfer{Verb: report.Added, Path: transfer.Path})
			return
		case tree.Rename:
			transfer.Verb, transfer.From = report.Renamed, cmp.Or(transfer.From, f.PathBefore(op.ID))
		case tree.SetMode:
			transfer.Verb = cmp.Or(transfer.Verb, report.Mode)
		case tree.Delete:
			transfer.Verb = report.Deleted
		case tree.Restore:
			transfer.Verb = report.Restored
		}
	}
	if transfer.Verb != "" {
		u.env.Transfer(transfer)
	}
}

// snapshot offers the relay one payload for its whole log. Readers who are past it never
// see it, so it holds nothing that the log does not. The inbox must be empty.
func (u *uplink) snapshot(at wire.Position) {
	x, payload, none := u.index, tree.Start(cmp.Or(u.index.settings.Name, "shared")), &catalog.Stored{}
	if at != u.at || u.state != participant.Online {
		return
	}
	for _, id := range sortedIDs(u.stored) {
		has := u.stored[id]
		logged := *x.file(id)
		if has.Base && !logged.HasBase || !logged.Text.Covers(has.Text) {
			return // damage has taken a part of it
		}
		logged.Ops = slices.DeleteFunc(slices.Clone(logged.Ops), func(op tree.Op) bool { return !has.Ops.Has(op.ID) })
		logged.Blobs = slices.DeleteFunc(slices.Clone(logged.Blobs), func(id tree.OpID) bool { return !has.Blobs.Has(id) })
		text := x.lackingText(&logged, none)
		text.Changes = has.Text.Select(text.Changes)
		if !has.Base {
			text.Base = nil
		}
		part := x.part(&logged, logged.Ops, lackingBlobs(&logged, none), text)
		payload = part.Append(payload)
		if len(payload) > wire.MaxPayload {
			u.env.tell(true, "The folder's history is over 256 MiB, so the relay cannot compact it, and will fill up. Stop sharing and share again to start a new one.")
			return
		}
	}
	if len(payload) > largeHistory {
		u.env.tell(true, "The folder's history has %s. Past 256 MiB the relay cannot compact it; leave large files out with .quireignore.", report.Size(int64(len(payload))))
	}
	if x.err == nil {
		u.env.Relay(participant.Snapshot{At: at, Payload: payload})
	}
}

// Payloads gives send the folder's whole history, for a new log. It holds no lock while send runs.
func (f *Folder) Payloads(send func(payload []byte) error) error {
	x, none := f.index, &catalog.Stored{}
	ids, payload := sortedIDs(x.files), tree.Start(cmp.Or(x.settings.Name, "shared"))
	for first := true; first || len(ids) > 0; first, payload = false, tree.Start("") {
		err := f.transact(false, func() {
			for ; len(ids) > 0 && len(payload) <= longestPayload; ids = ids[1:] {
				file := x.file(ids[0])
				part := x.part(file, file.Ops, lackingBlobs(file, none), x.lackingText(file, none))
				payload = part.Append(payload)
			}
		})
		if err == nil {
			err = send(payload)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
