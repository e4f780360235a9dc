package peer

import (
	"slices"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/share/tree"
	"quire/undo"
)

// A file is all that is known of one in a share, whether or not its text is open.
type file struct {
	tree.File
	id      tree.ID
	origin  record.Origin
	base    []byte
	changes []undo.Change // until it is open
	has     undo.Vector   // those, and all that its peer has kept
	blobs   map[tree.OpID][]byte
	size    int // that add has taken in
	logged  record.Position
	peer    *Peer
}

// add takes in a part, which may be of the log, and returns the changes that are new.
func (f *file) add(in tree.Part, logged bool) (news []undo.Change, err error) {
	for _, op := range in.Ops {
		if f.Merge(op) {
			f.size += opSize + len(op.Path)
		}
	}
	for _, blob := range in.Blobs {
		if len(f.blobs[blob.Of]) == 0 {
			f.blobs[blob.Of], f.size = blob.Data, f.size+len(blob.Data)
		}
	}
	if len(in.Text) == 0 {
		return nil, nil
	}
	text, err := participant.ReadPayload(in.Text)
	if text.Base != nil && f.base == nil {
		f.base, f.origin, f.size = text.Base, text.Origin, f.size+len(text.Base)
	} else if text.Base != nil && text.Origin.ID != f.origin.ID && f.id == (tree.ID{}) {
		return nil, errOtherDocument
	}
	if logged {
		f.logged.HasBase = f.logged.HasBase || text.Base != nil
		addAll(f.logged.Stored, text.Changes)
	}
	news = participant.Beyond(f.has, text.Changes)
	addAll(f.has, news)
	f.size += sizeOf(news)
	if f.peer == nil {
		f.changes = append(f.changes, news...)
	}
	return news, err
}

// everDeleted reports whether an edit could bring the file back.
func (f *file) everDeleted() bool {
	return slices.ContainsFunc(f.Ops, func(op tree.Op) bool { return op.Kind == tree.Delete })
}

func (f *file) unsent() bool { return !f.logged.Stored.Covers(f.has) }

// opSize is what an operation counts for, beside its text.
const opSize = 8

func sizeOf(changes []undo.Change) (size int) {
	for i := range changes {
		for _, op := range changes[i].Ops {
			size += opSize + len(op.Text)
		}
	}
	return size
}

func addAll(set undo.Vector, changes []undo.Change) {
	for i := range changes {
		set.Add(&changes[i])
	}
}

// text returns what the log holds of a file's text, or the rest.
func (f *file) text(logged bool) (text participant.Payload) {
	if logged == f.logged.HasBase {
		text.Base = f.base
	}
	if logged {
		text.Changes = f.logged.Stored.Select(f.changes)
	} else {
		text.Changes = participant.Beyond(f.logged.Stored, f.changes)
	}
	return text
}
