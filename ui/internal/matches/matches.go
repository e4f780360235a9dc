// Package matches searches a view's text for the features that need it. A short text
// is searched at once, and a longer one by a job that the user waits for. It has no state.
package matches

import (
	"context"
	"fmt"

	"quire/internal/text/search"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
)

// interrupted is said when the user moves or edits before a search has selected
// anything. A match selected after that would be replaced by the next key.
const interrupted = "Stopped the search."

// atOnce reports whether to search here and now. That takes a few milliseconds
// at most, but for a macro, whose next key cannot wait.
func atOnce(h editor.Host, v *view.View, pattern *search.Pattern) bool {
	most := 256 << 10
	if pattern.IsRegexp() {
		most = 32 << 10
	}
	return v.Text().Len() <= most || h.Keyboard().Playing() && !v.Doc.Huge()
}

// Select selects the first match from pos on, or the last before it, and tells heard
// how the search is going. It returns the job, if it needs one.
func Select(h editor.Host, v *view.View, pattern *search.Pattern, pos int, backward bool, heard func(search.Result)) *editor.Running {
	text, shown := v.Text(), false
	hear := func(news job.News, r *editor.Running) {
		if news.Found == nil {
			return
		}
		if m := news.Found.Match; m != nil && !shown {
			from, to, _ := r.Locate(m.From, m.To)
			v.Select(v.Snapped(editing.Selection{Anchor: from, Head: to})...)
			v.Centre, v.Marking, v.Run = true, false, view.NoRun
			shown, r.Interrupted = true, ""
		}
		heard(*news.Found)
	}
	Stop(h)
	if !atOnce(h, v, pattern) {
		running := h.Jobs().Await(v, "Searching", job.Find{Pattern: pattern, Text: text, Pos: pos, Backward: backward}, hear)
		running.Interrupted = interrupted
		return running
	}
	h.Fail(pattern.Find(context.Background(), text, pos, backward, func(r search.Result) { hear(job.News{Found: &r}, &editor.Running{View: v}) }))
	return nil
}

// Stop ends a search that has yet to select anything. Other work that the user waits for, such as an upload, goes on.
func Stop(h editor.Host) {
	if r := h.Jobs().Awaited(); r != nil && r.Interrupted == interrupted {
		h.Jobs().Stop(r)
	}
}

// Replacements works out every match and its replacement, as they lie in the text by
// the time that is done. One that was edited meanwhile is left out. It returns the
// job, if it needs one.
func Replacements(h editor.Host, v *view.View, pattern *search.Pattern, template string, then func([]piece.Edit)) *editor.Running {
	s := v.State()
	hear := func(news job.News, r *editor.Running) {
		edits, end := make([]piece.Edit, 0, len(news.Replacements)), 0
		for _, m := range news.Replacements {
			if from, to, intact := r.Locate(m.From, m.To); intact && from >= end {
				edits, end = append(edits, piece.Edit{From: from, To: to, Text: m.Text}), to
			}
		}
		then(edits)
	}
	if !atOnce(h, v, pattern) {
		return h.Jobs().Await(v, "Searching", job.Replace{Pattern: pattern, Text: s.Text, Template: template, LineEnd: s.LineEnd}, hear)
	}
	all, err := pattern.Replacements(context.Background(), s.Text, 0, s.Text.Len()+1, template, s.LineEnd)
	if !h.Fail(err) {
		hear(job.News{Replacements: all}, &editor.Running{View: v})
	}
	return nil
}

// All gives then a selection for every match, unless the user moves or edits first.
func All(h editor.Host, v *view.View, pattern *search.Pattern, then func([]editing.Selection)) {
	running := Replacements(h, v, pattern, "", func(found []piece.Edit) {
		all := make([]editing.Selection, len(found))
		for i, m := range found {
			all[i] = editing.Selection{Anchor: m.From, Head: m.To}
		}
		then(v.Snapped(all...))
	})
	if running != nil {
		running.Interrupted = interrupted
	}
}

// Onward returns where to look for the match after the selected one, or before it.
func Onward(v *view.View, backward bool) int {
	if backward {
		return v.Selection().From()
	}
	return v.Selection().To()
}

// Progress says in a few words how a search is going.
func Progress(r search.Result) string {
	switch {
	case !r.Done && r.Match == nil:
		return fmt.Sprintf("searching %d%%", r.Percent)
	case !r.Done:
		return fmt.Sprintf("counting %d%%", r.Percent)
	case r.Count == 0:
		return "no matches"
	}
	return fmt.Sprintf("%d of %d", r.Number, r.Count)
}
