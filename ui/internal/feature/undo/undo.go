// Package undo has Undo and Redo. It has no state: the steps are the document's, and their joints the buffer's.
package undo

import (
	"errors"
	"slices"
	"strings"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
	"quire/undo"
)

// New returns the feature.
func New(h editor.Host) editor.Feature {
	return editor.Feature{
		Name: "undo",
		Commands: editor.Editing.Of([]editor.Command{
			{Name: "undo", Title: "Undo", Keys: editor.Keys{"Ctrl+Z"}, Hint: "Undo", Run: func(v *view.View) { takeBack(h, v, false) }},
			{Name: "redo", Title: "Redo", Keys: editor.Keys{"Ctrl+Y", "Ctrl+Shift+Z"}, Run: func(v *view.View) { takeBack(h, v, true) }},
		}...),
	}
}

// takeBack undoes or redoes a step, and those in other files that are one with it.
func takeBack(h editor.Host, v *view.View, redo bool) {
	joint := slices.IndexFunc(v.Joints, func(j view.Joint) bool { return j.Step == top(v.Buffer, redo) })
	if !step(h, v, redo, joint) {
		return
	}
	var left []string
	files, group, closed := 1, v.Joints[joint].Group, v.Joints[joint].Files
	for _, b := range h.Buffers().All() {
		i := slices.IndexFunc(b.Joints, func(j view.Joint) bool { return j.Group == group })
		if i >= 0 {
			closed--
		}
		switch {
		case i < 0 || b == v.Buffer || b.Joints[i].Step == top(b, !redo):
		case b.Joints[i].Step == top(b, redo) && step(h, h.Panes().ViewOf(b), redo, i):
			files++
		default:
			left = append(left, b.Doc.Name())
		}
	}
	if done := map[bool]string{false: "Undone", true: "Redone"}[redo]; len(left) > 0 {
		h.Tell(record.Notice{Text: done + ", but not in " + strings.Join(left, ", ") + ", which you have edited since.", Problem: true})
	} else if closed > 0 {
		h.Tell(record.Notice{Text: done + ", but not in " + phrase.Count(closed, "file") + " that you have closed. Undo works there too, once it is open.", Problem: true})
	} else if files > 1 {
		h.Say("%s in %d files.", done, files)
	}
}

func top(b *view.Buffer, redo bool) undo.ID { return b.Doc.Participant().Steps().Top(redo) }

// step takes back one buffer's last step. It reports whether that was a joint's, which then names the opposite step.
func step(h editor.Host, v *view.View, redo bool, joint int) bool {
	if steps := v.Doc.Review().Steps(); redo {
		steps.Redo(done(h, v))
	} else {
		steps.Undo(done(h, v))
	}
	if joint < 0 || v.Joints[joint].Step == top(v.Buffer, redo) {
		return false
	}
	v.Joints[joint].Step = top(v.Buffer, !redo)
	return true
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
