package document

import (
	"quire/collab"
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/piece"
)

// Viewing returns a document like d that only shows another text, such as an
// earlier version. It cannot be edited, and has no effects.
func (d *Document) Viewing(text piece.Text) *Document {
	viewer := &Document{
		path: d.path, readOnly: true, replica: collab.New(0, text), stale: true, edits: 1,
		lineEnd: d.lineEnd, journal: journalState{closed: true},
	}
	viewer.file = filesync.New(fileSide{viewer})
	return viewer
}

// Become makes the text another, with as few edits as it can, as one undo step.
func (d *Document) Become(text piece.Text) error {
	defer d.SampleLineEnds()
	return d.Edit(form.Difference(d.Text(), text), false)
}
