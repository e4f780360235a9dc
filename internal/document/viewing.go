package document

import (
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/text/diff"
	"quire/piece"
	"quire/undo"
)

// Viewing returns a document like d that only shows another text, such as an
// earlier version. It cannot be edited, and has no effects.
func (d *Document) Viewing(text piece.Text) *Document {
	viewer := &Document{path: d.path, readOnly: true, edits: 1, encoding: Encoding{lineEnd: d.encoding.lineEnd}, journal: Journal{closed: true}}
	viewer.attach(participant.New(owner{viewer}, participant.Start{Floor: undo.Checkpoint{Text: text}}))
	viewer.file = filesync.New(fileSide{viewer})
	return viewer
}

// Become makes the text another, with as few edits as it can, as one undo step.
func (d *Document) Become(text piece.Text) error {
	defer d.encoding.SampleLineEnds()
	return d.Edit(diff.Edits(d.Text(), text), false)
}
