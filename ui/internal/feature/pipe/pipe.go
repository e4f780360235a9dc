// Package pipe sends each selection through a shell command, or with none, the whole
// text. It has no state.
package pipe

import (
	"errors"
	"slices"
	"strings"

	"quire/internal/document/reconcile"
	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
)

const maxPiped = 128 << 20

// New returns the feature.
func New(h editor.Host) editor.Feature {
	ask := func(v *view.View) {
		if !h.Fail(v.Editable()) {
			dialog.Ask(h, "Pipe through", "", func(command string) { run(h, v, command) })
		}
	}
	return editor.Feature{
		Name:     "pipe",
		Commands: editor.Editing.Of(editor.Command{Name: "pipe", Title: "Pipe the selection through a command", Keys: editor.Keys{"Alt+|"}, Run: ask}),
	}
}

func run(h editor.Host, v *view.View, command string) {
	text, task := v.Text(), job.Filter{Command: command}
	parts := slices.DeleteFunc(slices.Clone(v.Selections), editing.Selection.Empty)
	if len(parts) == 0 {
		parts = []editing.Selection{{Head: text.Len()}}
	}
	if parts[len(parts)-1].To()-parts[0].From() > maxPiped {
		h.Fail(errors.New("at most 128 MiB can be piped; select less"))
		return
	}
	for _, part := range parts {
		task.Inputs = append(task.Inputs, text.Slice(part.From(), part.To()))
	}
	h.Jobs().Await(v, "Running "+phrase.Shorten(command, 30), task, func(news job.News, r *editor.Running) {
		replace(h, r, parts, news.Outputs)
	})
}

// replace changes only what the command did, so that cursors and formats elsewhere
// in the range stay.
func replace(h editor.Host, r *editor.Running, parts []editing.Selection, outputs [][]byte) {
	s := r.View.State()
	var edits []piece.Edit
	for i, part := range parts {
		from, to, intact := r.Locate(part.From(), part.To())
		if !intact || i >= len(outputs) {
			h.Fail(errors.New("the text changed while the command ran, so nothing was replaced"))
			return
		}
		before, after := s.Text.Slice(from, to).String(), string(outputs[i])
		if before != "" && !strings.HasSuffix(before, "\n") { // most commands end what they write with one
			after = strings.TrimSuffix(strings.TrimSuffix(after, "\n"), "\r")
		}
		// Cut as an outside change is, so that a formatter run both ways makes twins.
		for _, hunk := range reconcile.Changes(piece.FromString(before), piece.FromString(after)) {
			edits = append(edits, piece.Edit{From: from + hunk.From, To: from + hunk.To, Text: hunk.Text})
		}
	}
	h.Apply(r.View, s.Splice(edits))
}
