package dialog

import (
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
)

// Await runs a job whose answer takes the keyboard, unless the user has gone on to something else by then.
// Keys that were meant for the text, or for another dialog, would otherwise answer this one.
func Await(h editor.Host, v *view.View, label string, task job.Task, show func(job.News)) *editor.Running {
	stopped, waiting := label+" was stopped, since you went on.", Waiting(h)
	running := h.Jobs().Await(v, label, task, func(news job.News, _ *editor.Running) {
		if waiting() {
			show(news)
		} else {
			h.Say("%s", stopped)
		}
	})
	running.Interrupted = stopped
	return running
}

// Waiting returns a function that reports whether the user is still in the present view, has typed nothing
// since, and has no dialog open. It is for a job that must not be stopped as those of [Await] are.
func Waiting(h editor.Host) func() bool {
	v := h.View()
	typedAt := v.TypedAt
	return func() bool { return h.Overlay() == nil && h.View() == v && v.TypedAt == typedAt }
}
