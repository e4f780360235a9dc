// Package annotator makes a feature of something that marks the text in the
// background, such as the lexer.
//
// For each view, its state is a set of ranges, the region of the text that they
// cover, and since when they have been stale. The ranges move with each edit, and stay
// until newer ones have come, so nothing flickers and no key waits. A job works on a
// snapshot of the text, and its answer is moved through the edits made since. A view
// has at most one such job at a time. In a formatted text a format makes the ranges stale
// too, and a change of its language starts everything afresh.
package annotator

import (
	"slices"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/document/participant"
	"quire/internal/richtext/schema"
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
	Style func(V) screen.Style // nil paints nothing

	// Fragile ranges go when an edit touches them. Others take in what is typed at their ends.
	Fragile bool
	// Hides, if set, reports whether a range is not to be painted just now.
	Hides func(v *view.View, r ranges.Range[V]) bool
	// Changed, if set, is told whenever a view's ranges have changed other than by following an edit.
	Changed func(v *view.View, set *ranges.Set[V])

	// Wants reports whether a view is to be marked.
	Wants func(v *view.View, own *S) bool
	// Edited, if set, is told of each edit to the text.
	Edited func(own *S, e *piece.Edit)
	// Ask returns the job for a region, and a function that turns the job's result into
	// ranges of the job's snapshot. If they are not complete, the region is asked for again.
	// With no job, the region has no ranges.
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
	outdated    bool // that job's answer is of no use
}

// A Runner runs an annotator.
type Runner[V comparable, S any] struct {
	Annotator[V, S]
	host  editor.Host
	views view.Each[*view.View, marks[V, S]]
}

// New returns an annotator's Runner, for a feature that has more to it than its marks.
func New[V comparable, S any](h editor.Host, a Annotator[V, S]) *Runner[V, S] {
	return &Runner[V, S]{a, h, view.Each[*view.View, marks[V, S]]{}}
}

// Feature returns the feature that runs an annotator.
func Feature[V comparable, S any](h editor.Host, a Annotator[V, S]) editor.Feature {
	return New(h, a).Feature()
}

// Feature returns its hooks.
func (r *Runner[V, S]) Feature() editor.Feature {
	return editor.Feature{
		Name: r.Name, Follow: r.follow, Placed: r.askIfDue, Deadline: r.deadline, Marks: r.layers,
		ViewClosed: r.views.Drop, State: editor.Keep(r.save, r.restore),
	}
}

func (r *Runner[V, S]) follow(b *view.Buffer, f *participant.Followed) {
	for v, m := range r.views {
		switch {
		case v.Buffer != b:
		case f.Reset:
			r.reset(v, State[V, S]{}, nil)
		case !f.Edit.IsFormat():
			r.move(m, &f.Edit, r.host.Env().Millis())
		case f.Edit.Key == schema.LanguageKey:
			m.outdate()
		case b.Doc.Rich() && m.StaleSince == 0:
			m.StaleSince = max(r.host.Env().Millis(), longAgo)
		}
	}
}

// outdate forgets all but the ranges, and the answer that is on its way.
func (m *marks[V, S]) outdate() {
	m.State, m.outdated = State[V, S]{StaleSince: longAgo}, true
}

// Refresh forgets the annotator's own state, and asks for every view's ranges again.
func (r *Runner[V, S]) Refresh() {
	for _, m := range r.views {
		m.outdate()
	}
}

// Restart is Refresh, but drops the ranges at once.
func (r *Runner[V, S]) Restart() {
	for v := range r.views {
		r.reset(v, State[V, S]{}, nil)
	}
	r.Refresh()
}

// reset gives a view a state, and takes that through the edits since its job began, if it has one.
func (r *Runner[V, S]) reset(v *view.View, s State[V, S], since *editor.Running) {
	m := r.views.Of(v)
	old := m.set
	m.set, s.Ranges = ranges.Of(s.Ranges...), nil
	m.State = s
	if since != nil {
		for e := range since.Edits() {
			r.move(m, e, s.StaleSince)
		}
	}
	if r.Changed != nil && !slices.Equal(slices.Collect(old.All()), slices.Collect(m.set.All())) {
		r.Changed(v, &m.set)
	}
}

// move takes marks through an edit. Typing at the end of a range goes on in it.
func (r *Runner[V, S]) move(m *marks[V, S], e *piece.Edit, now int64) {
	if r.Fragile {
		m.dropTouched(e)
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

func (m *marks[V, S]) dropTouched(e *piece.Edit) {
	if touched := slices.Collect(m.set.In(e.From-1, e.To+1)); len(touched) > 0 {
		from, to := touched[0].From, touched[len(touched)-1].From
		m.set = ranges.Of(slices.DeleteFunc(slices.Collect(m.set.All()), func(r ranges.Range[V]) bool { return from <= r.From && r.From <= to })...)
	}
}

// due returns when a view's marks should be asked for, or 0.
func (r *Runner[V, S]) due(v *view.View) int64 {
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

func (r *Runner[V, S]) deadline() (next time.Time) {
	for _, v := range r.host.Panes().OnScreen() {
		if due := r.due(v); due != 0 {
			next = deadline.Soonest(next, time.UnixMilli(due))
		}
	}
	return next
}

func (r *Runner[V, S]) askIfDue() {
	for _, v := range r.host.Panes().OnScreen() {
		m := r.views.Of(v)
		if m.path != v.Doc.Path() {
			m.path = v.Doc.Path()
			r.reset(v, State[V, S]{}, nil)
		}
		if due := r.due(v); due != 0 && due <= max(longAgo, r.host.Env().Millis()) {
			r.ask(v, m)
		}
	}
}

func (r *Runner[V, S]) ask(v *view.View, m *marks[V, S]) {
	from, to := v.Visible()
	w := Region[V]{v, max(0, from-Margin), min(v.Text().Len(), to+Margin), slices.Collect(m.set.All())}
	task, read := r.Ask(w, &m.Own)
	if task == nil {
		r.reset(v, State[V, S]{From: w.From, To: w.To, Own: m.Own}, nil)
		return
	}
	path := m.path
	m.StaleSince, m.outdated = 0, false
	m.job = r.host.Jobs().Start(v, task, func(news job.News, running *editor.Running) {
		if running.Lost() || m.outdated || path != m.path {
			m.StaleSince = max(m.StaleSince, longAgo)
			return
		}
		found, complete := read(news)
		fresh := State[V, S]{Ranges: found, StaleSince: m.StaleSince, Own: m.Own}
		if complete {
			fresh.From, fresh.To = w.From, w.To
		}
		r.reset(v, fresh, running)
	})
}

func (r *Runner[V, S]) layers(v *view.View, from, to int) []render.Layer {
	m := r.views[v]
	if m == nil || r.Style == nil || m.set.Empty() || !r.Wants(v, &m.Own) {
		return nil
	}
	shown := m.set.In(from, to)
	if r.Hides != nil {
		shown = slices.Values(slices.DeleteFunc(slices.Collect(shown), func(mark ranges.Range[V]) bool { return r.Hides(v, mark) }))
	}
	return []render.Layer{{Level: r.Level, Marks: ranges.Convert(shown, r.Style)}}
}

func (r *Runner[V, S]) save() (all []State[V, S]) {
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

func (r *Runner[V, S]) restore(all []State[V, S]) {
	for i, v := range r.host.Panes().Views() {
		if i < len(all) {
			r.views.Of(v).path = v.Doc.Path()
			r.reset(v, all[i], nil)
		}
	}
}
