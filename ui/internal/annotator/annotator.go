// Package annotator makes a feature of something that marks the text in the
// background, such as the lexer.
//
// For each view, its state is a set of ranges, the region of the text that they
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

// StaleSince marks are asked for again after a pause in typing, but never later than maxDelay.
const (
	pause    = 40  // milliseconds
	maxDelay = 400 // milliseconds
)

// longAgo is a time that is always due. Zero means never.
const longAgo = 1

// An Annotator gives ranges of a text values of type V. It may keep state of type S
// for each view. Both are stored in checkpoints.
type Annotator[V comparable, S any] struct {
	Name  string
	Level render.Level
	Style func(V) screen.Style

	// Wants reports whether a view is to be marked.
	Wants func(v *view.View, own *S) bool
	// Edited, if set, is told of each edit to the text.
	Edited func(own *S, e *piece.Edit)
	// Ask returns the job for a region, and a function that turns the job's result into
	// ranges of the job's snapshot. If they are not complete, they are dropped and the
	// region is asked for again.
	Ask func(w Region[V], own *S) (job.Task, func(job.News) (found []ranges.Range[V], complete bool))
}

// A Region is the bytes [From, To) of a view's text, with the ranges that are on show.
type Region[V comparable] struct {
	View     *view.View
	From, To int
	Shown    []ranges.Range[V]
}

// A State is an annotator's state for one view, as plain data.
type State[V comparable, S any] struct {
	Ranges     []ranges.Range[V] `json:",omitempty"`
	From, To   int               // the region that they cover
	StaleSince int64             `json:"Stale,omitempty"` // milliseconds since 1970; 0 while the ranges are fresh
	Own        S
}

// marks is that state in the running editor.
type marks[V comparable, S any] struct {
	State[V, S] // its Ranges are nil, because set holds them
	set         ranges.Set[V]
	path        string // of the file that they were made for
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
	if r.Edited != nil {
		r.Edited(&m.Own, e)
	}
	m.set.Follow(e, ranges.Trailing)
	m.From, m.To = e.Map(m.From, false), e.Map(m.To, true)
	if m.StaleSince == 0 {
		m.StaleSince = max(now, longAgo)
	}
}

// due returns when a view's marks should be asked for, or 0.
func (r *runner[V, S]) due(v *view.View) int64 {
	m := r.views.Of(v)
	if !r.Wants(v, &m.Own) || r.host.Jobs().Has(m.job) {
		return 0
	}
	// Scrolling to unmarked text asks at once. In a short text only typing can cause that, and it waits for a pause.
	if from, to := v.Visible(); (from < m.From || to > m.To) && (m.StaleSince == 0 || v.Text().Len() > Margin) {
		return longAgo
	}
	if m.StaleSince == 0 {
		return 0
	}
	return min(max(v.TypedAt, m.StaleSince)+pause, m.StaleSince+maxDelay)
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
		if due := r.due(v); due != 0 && due <= max(longAgo, r.host.Env().Millis()) {
			r.ask(v, m)
		}
	}
}

func (r *runner[V, S]) ask(v *view.View, m *marks[V, S]) {
	from, to := v.Visible()
	w := Region[V]{v, max(0, from-Margin), min(v.Text().Len(), to+Margin), slices.Collect(m.set.All())}
	task, read := r.Ask(w, &m.Own)
	path := m.path
	m.StaleSince = 0
	m.job = r.host.Jobs().Start(v, task, func(news job.News, running *editor.Running) {
		if running.Lost() || path != m.path {
			m.StaleSince = max(m.StaleSince, longAgo)
			return
		}
		found, complete := read(news)
		fresh, editedAt := State[V, S]{Own: m.Own}, m.StaleSince
		if complete {
			fresh.Ranges, fresh.From, fresh.To = found, w.From, w.To
		}
		m.reset(fresh)
		for e := range running.Edits() {
			r.move(m, e, editedAt)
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
		if m := r.views[v]; m != nil && m.path == v.Doc.Path() { // marks made under another file name are about to be dropped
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
