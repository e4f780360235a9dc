// Package undo has Undo and Redo. It has no state: the steps are the document's.
package undo

import (
	"errors"

	"quire/internal/document/participant"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
)

// New returns the feature.
func New(h editor.Host) editor.Feature {
	return editor.Feature{
		Name: "undo",
		Commands: editor.Editing.Of([]editor.Command{
			{Name: "undo", Title: "Undo", Keys: editor.Keys{"Ctrl+Z"}, Hint: "Undo", Run: func(v *view.View) { v.Doc.Review().Steps().Undo(done(h, v)) }},
			{Name: "redo", Title: "Redo", Keys: editor.Keys{"Ctrl+Y", "Ctrl+Shift+Z"}, Run: func(v *view.View) { v.Doc.Review().Steps().Redo(done(h, v)) }},
		}...),
	}
}

// done returns what to do once an undo or redo is made: go to the nearest place
// that it changed.
func done(h editor.Host, v *view.View) func([]piece.Edit, error) {
	return func(edits []piece.Edit, err error) {
		if errors.Is(err, participant.ErrNothingToUndo) || errors.Is(err, participant.ErrNothingToRedo) {
			h.Say("%s", phrase.Sentence(err.Error()))
			return
		}
		if h.Fail(err) {
			return
		}
		head, best := v.ToDoc(v.Head()), -1
		for _, edit := range edits {
			end := edit.From + edit.Len()
			if !edit.IsFormat() && (best < 0 || max(end-head, head-end) < max(best-head, head-best)) {
				best = end
			}
		}
		v.Marking, v.ShowCursor, v.Centre = false, true, true
		if best >= 0 {
			v.MoveTo(v.Snap(v.FromDoc(min(best, v.Doc.Text().Len())))) // what was put back may have been there already
		}
		v.Doc.Encoding().SampleLineEnds()
	}
}
