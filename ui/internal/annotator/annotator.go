// Package annotator makes a feature of something that marks the text in the
// background, such as the lexer.
//
// For each view, its state is a set of ranges, the window of the text that they
// cover, and since when they have been stale. The ranges move with each edit, and stay
// until newer ones have come, so nothing flickers and no key waits. A job works on a
// snapshot of the text, and its answer is moved through the edits made since. A view
// has at most one such job at a time.
package annotator

import (
	"slices"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/document/participant"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// Margin is how far beyond the screen a job looks, so that scrolling finds marks ready.
const Margin = 4 << 10

const (
	pause  = 40  // milliseconds without a key, before asking again
	latest = 400 // or this many since the marks went stale
)

// An Annotator gives ranges of a text values of type V. It may keep state of type S
// for each view. Both are stored in checkpoints.
type Annotator[V comparable, S any] struct {
	Name  string
	Level render.Level
	Style func(V) screen.Style

	// Wants reports whether a view is to be marked.
	Wants func(v *view.View, own *S) bool
	// Edited is told of each edit to the text.
	Edited func(own *S, e *piece.Edit)
	// Ask returns the job for a window, and a function that reads the job's news. That
	// gives the window's ranges in the snapshot. If it reports false, the window is
	// asked for again.
	Ask func(w Window[V], own *S) (job.Task, func(job.News) ([]ranges.Range[V], bool))
}

// A Window is the bytes [From, To) of a view's text, with the ranges that are on show.
type Window[V comparable] struct {
	View     *view.View
	From, To int
	Shown    []ranges.Range[V]
}

// A State is an annotator's state for one view, as plain data.
type State[V comparable, S any] struct {
	Ranges   []ranges.Range[V] `json:",omitempty"`
	From, To int               // the window that they cover
	Stale    int64             `json:",omitempty"` // since when, or 0
	Own      S
}

// marks is that state in the running editor.
type marks[V comparable, S any] struct {
	State[V, S]               // but for its Ranges
	set         ranges.Set[V] // which are here
	path        string        // of the file that they were made for
	job         *editor.Running
}

func (m *marks[V, S]) reset(s State[V, S]) {
	m.set, s.Ranges = ranges.Of(s.Ranges...), nil
	m.State = s
}

type runner[V comparable, S any] struct {
	Annotator[V, S]
	host  editor.Host
	views view.Each[*view.View, marks[V, S]]
}

// Feature returns the feature that runs an annotator.
func Feature[V comparable, S any](h editor.Host, a Annotator[V, S]) editor.Feature {
	r := &runner[V, S]{a, h, view.Each[*view.View, marks[V, S]]{}}
	return editor.Feature{
		Name: a.Name, Follow: r.follow, Placed: r.askIfDue, Deadline: r.deadline, Marks: r.layers,
		ViewClosed: r.views.Drop, State: editor.Keep(r.save, r.restore),
	}
}

func (r *runner[V, S]) follow(b *view.Buffer, f *participant.Followed) {
	for v, m := range r.views {
		if v.Buffer == b && f.Reset {
			m.reset(State[V, S]{})
		} else if v.Buffer == b {
			r.move(m, &f.Edit, r.host.Env().Millis())
		}
	}
}

// move takes marks through an edit. Typing at the end of a range goes on in it.
func (r *runner[V, S]) move(m *marks[V, S], e *piece.Edit, now int64) {
	if e.IsFormat() {
		return
	}
	r.Edited(&m.Own, e)
	m.set.Follow(e, ranges.Trailing)
	m.From, m.To = e.Map(m.From, false), e.Map(m.To, true)
	if m.Stale == 0 {
		m.Stale = max(now, 1)
	}
}

// due returns when a view's marks should be asked for, or 0.
func (r *runner[V, S]) due(v *view.View) int64 {
	m := r.views.Of(v)
	if !r.Wants(v, &m.Own) || r.host.Jobs().Has(m.job) {
		return 0
	}
	if from, to := v.Visible(); (from < m.From || to > m.To) && (m.Stale == 0 || v.Doc.Text().Len() > Margin) {
		return 1
	}
	if m.Stale == 0 {
		return 0
	}
	return min(max(v.TypedAt, m.Stale)+pause, m.Stale+latest)
}

func (r *runner[V, S]) deadline() (next time.Time) {
	for _, v := range r.host.Panes().OnScreen() {
		if due := r.due(v); due != 0 {
			next = deadline.Soonest(next, time.UnixMilli(due))
		}
	}
	return next
}

func (r *runner[V, S]) askIfDue() {
	for _, v := range r.host.Panes().OnScreen() {
		m := r.views.Of(v)
		if m.path != v.Doc.Path() {
			m.path = v.Doc.Path()
			m.reset(State[V, S]{})
		}
		if due := r.due(v); due != 0 && due <= max(1, r.host.Env().Millis()) {
			r.ask(v, m)
		}
	}
}

func (r *runner[V, S]) ask(v *view.View, m *marks[V, S]) {
	from, to := v.Visible()
	w := Window[V]{v, max(0, from-Margin), min(v.Doc.Text().Len(), to+Margin), slices.Collect(m.set.All())}
	task, read := r.Ask(w, &m.Own)
	path := m.path
	m.Stale = 0
	m.job = r.host.Jobs().Start(v, task, func(news job.News, running *editor.Running) {
		if running.Lost() || path != m.path {
			m.Stale = max(m.Stale, 1)
			return
		}
		found, whole := read(news)
		fresh, edited := State[V, S]{Own: m.Own}, m.Stale
		if whole {
			fresh.Ranges, fresh.From, fresh.To = found, w.From, w.To
		}
		m.reset(fresh)
		for e := range running.Edits() {
			r.move(m, e, edited)
		}
	})
}

func (r *runner[V, S]) layers(v *view.View, from, to int) []render.Layer {
	m := r.views[v]
	if m == nil || !r.Wants(v, &m.Own) {
		return nil
	}
	return []render.Layer{{Level: r.Level, Marks: ranges.Convert(m.set.In(from, to), r.Style)}}
}

func (r *runner[V, S]) save() (all []State[V, S]) {
	for _, v := range r.host.Panes().Views() {
		var s State[V, S]
		if m := r.views[v]; m != nil && m.path == v.Doc.Path() { // or they are dropped when the view is next shown
			s = m.State
			s.Ranges = slices.Collect(m.set.All())
		}
		all = append(all, s)
	}
	return all
}

func (r *runner[V, S]) restore(all []State[V, S]) {
	for i, v := range r.host.Panes().Views() {
		if i < len(all) {
			m := r.views.Of(v)
			m.path = v.Doc.Path()
			m.reset(all[i])
		}
	}
}
