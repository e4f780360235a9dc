package editor

import (
	"errors"
	"strings"

	"quire/internal/document/reconcile"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/job"
)

const mostFiltered = 128 << 20

// askFilter pipes each selection through a command, or with none, the whole text.
func (e *Editor) askFilter() {
	if e.fail(e.view.doc.Editable()) {
		return
	}
	e.prompt("Pipe through", "", func(command string) {
		s, task := e.view.state(), job.Filter{Command: command}
		var ranges []editing.Selection
		for _, sel := range s.Selections {
			if !sel.Empty() {
				ranges = append(ranges, sel)
			}
		}
		if ranges == nil {
			ranges = []editing.Selection{{Head: s.Text.Len()}}
		}
		if ranges[len(ranges)-1].To()-ranges[0].From() > mostFiltered {
			e.fail(errors.New("at most 128 MiB can be piped; select less"))
			return
		}
		for _, r := range ranges {
			task.Inputs = append(task.Inputs, s.Text.Slice(r.From(), r.To()))
		}
		e.work("Running "+shorten(command, 30), task, func(news job.News, r *running) {
			e.in(r.view, func() { e.filtered(r, ranges, news.Outputs) })
		})
	})
}

// filtered changes only what the command did, so that cursors and formats
// elsewhere in the range stay.
func (e *Editor) filtered(r *running, ranges []editing.Selection, outputs [][]byte) {
	s := e.view.state()
	var edits []piece.Edit
	for i, sel := range ranges {
		from, to, intact := r.now(sel.From(), sel.To())
		if !intact || i >= len(outputs) {
			e.fail(errors.New("the text changed while the command ran, so nothing was replaced"))
			return
		}
		before, after := s.Text.Slice(from, to).String(), string(outputs[i])
		if before != "" && !strings.HasSuffix(before, "\n") { // most commands end what they write with one
			after = strings.TrimSuffix(strings.TrimSuffix(after, "\n"), "\r")
		}
		// Cut as an outside change is, so that a formatter run both ways makes twins.
		for _, h := range reconcile.Changes(piece.FromString(before), piece.FromString(after)) {
			edits = append(edits, piece.Edit{From: from + h.From, To: from + h.To, Text: h.Text})
		}
	}
	e.apply(s.Splice(edits))
}
