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
	logged  record.Position
	peer    *Peer
}

// read makes sense of a part. It leaves out a text that cannot be read.
func (f *file) read(in tree.Part) (part, error) {
	if len(in.Text) == 0 {
		return part{Part: in, file: f}, nil
	}
	text, err := participant.ReadPayload(in.Text)
	if text.Base != nil && f.base != nil && text.Origin.ID != f.origin.ID && f.id == (tree.ID{}) {
		text, err = participant.Payload{}, errOtherDocument
	}
	if err != nil {
		in.Text = nil
	}
	return part{Part: in, file: f, text: text}, err
}

// growth returns roughly how many bytes of a part are new. It adds the part's changes to has, which must cover the file's.
func (f *file) growth(in *part, has undo.Vector) int {
	news := participant.Beyond(has, in.text.Changes)
	addAll(has, news)
	size := sizeOf(news)
	for _, op := range in.Ops {
		if !f.Has(op) {
			size += opSize + len(op.Path)
		}
	}
	for _, blob := range in.Blobs {
		if len(f.blobs[blob.Of]) == 0 {
			size += len(blob.Data)
		}
	}
	if f.base == nil {
		size += len(in.text.Base)
	}
	return size
}

// add takes in a part, which may be of the log, and notes in it what was new.
func (f *file) add(in *part, logged bool) {
	for _, op := range in.Ops {
		f.Merge(op)
	}
	for _, blob := range in.Blobs {
		if len(f.blobs[blob.Of]) == 0 {
			f.blobs[blob.Of] = blob.Data
		}
	}
	if in.text.Base != nil && f.base == nil {
		f.base, f.origin = in.text.Base, in.text.Origin
	}
	if logged {
		f.logged.HasBase = f.logged.HasBase || in.text.Base != nil
		addAll(f.logged.Stored, in.text.Changes)
	}
	in.news = participant.Beyond(f.has, in.text.Changes)
	in.inTree = len(in.Ops)+len(in.Blobs) > 0 || len(in.news) > 0 && f.everDeleted()
	addAll(f.has, in.news)
	if f.peer == nil {
		f.changes = append(f.changes, in.news...)
	}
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
