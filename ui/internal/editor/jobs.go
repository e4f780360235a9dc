package editor

import (
	"errors"
	"iter"
	"slices"

	"quire/internal/document/participant"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
)

// maxShifts is how many edits a job follows. After more, its answer is dropped.
const maxShifts = 20_000

// Jobs is the background work whose news the editor expects. The user may be waiting
// for one of them, which Esc stops.
type Jobs struct {
	editor  *Editor
	running []*Running
	lastID  int
	awaited *Running
	label   string // what that one is doing
}

// A Running is a job that has started. It works on a snapshot of a view's text, so it
// keeps the edits made since, to bring the positions in its news up to date.
type Running struct {
	View *view.View
	// Interrupted is a message. If the awaited job has one, moving or typing in its
	// view stops the job and shows the message.
	Interrupted string

	id    int
	hear  func(job.News, *Running)
	since []ranges.Shift
	lost  bool
}

// Start starts a job for a view, or with nil, for none. Hear is told its news, unless it is stopped first or
// the view is closed.
func (j *Jobs) Start(v *view.View, task job.Task, hear func(job.News, *Running)) *Running {
	j.lastID++
	r := &Running{View: v, id: j.lastID, hear: hear}
	j.running = append(j.running, r)
	j.editor.do(Job{r.id, task})
	return r
}

// Await starts the one job that the user waits for. The user is told if it fails, and
// hear only if it does not.
func (j *Jobs) Await(v *view.View, label string, task job.Task, hear func(job.News, *Running)) *Running {
	j.Stop(j.awaited)
	j.label = label
	j.awaited = j.Start(v, task, func(news job.News, r *Running) {
		switch h := (host{j.editor}); {
		case news.Failure != "":
			h.Fail(errors.New(news.Failure))
		case r.lost && news.Project == nil: // only an answer about the text can be out of date
			h.Fail(errors.New("the text changed meanwhile; try again"))
		default:
			hear(news, r)
		}
	})
	return j.awaited
}

// Awaited returns the job that the user waits for, or nil.
func (j *Jobs) Awaited() *Running {
	if j.Has(j.awaited) {
		return j.awaited
	}
	return nil
}

// Has reports whether a job is still running.
func (j *Jobs) Has(r *Running) bool { return slices.Contains(j.running, r) }

// Stop cancels a job, if it is still running.
func (j *Jobs) Stop(r *Running) {
	if i := slices.Index(j.running, r); i >= 0 {
		j.running = slices.Delete(j.running, i, i+1)
		j.editor.do(Cancel{r.id})
	}
}

func (j *Jobs) stopAllOf(v *view.View) {
	for _, r := range slices.Clone(j.running) {
		if r.View == v {
			j.Stop(r)
		}
	}
}

func (j *Jobs) hear(news *JobNews) {
	i := slices.IndexFunc(j.running, func(r *Running) bool { return r.id == news.ID })
	if i < 0 {
		return
	}
	r := j.running[i]
	if news.Last() {
		j.running = slices.Delete(j.running, i, i+1)
	}
	r.hear(news.News, r)
}

func (j *Jobs) follow(b *view.Buffer, f *participant.Followed) {
	for _, r := range j.running {
		if r.View == nil || r.View.Buffer != b {
			continue
		}
		r.lost = r.lost || f.Reset || len(r.since) == maxShifts
		if e := &f.Edit; !r.lost && !e.IsFormat() {
			r.since = append(r.since, ranges.ShiftOf(e))
		}
	}
}

// Lost reports whether the text has changed too much to follow.
func (r *Running) Lost() bool { return r.lost }

// Edits yields the edits since the snapshot. Their lengths are right, but their new
// bytes cannot be read.
func (r *Running) Edits() iter.Seq[*piece.Edit] {
	return func(yield func(*piece.Edit) bool) {
		for _, s := range r.since {
			if !yield(&piece.Edit{From: s.From, To: s.To, Shared: piece.NewSource(piece.Text{}, s.N).Text()}) {
				return
			}
		}
	}
}

// Locate returns where a range of the snapshot is now, and whether it is untouched.
func (r *Running) Locate(from, to int) (newFrom, newTo int, intact bool) {
	from, to, intact = ranges.Through(r.since, from, to)
	length := r.View.Text().Len()
	return min(max(from, 0), length), min(max(to, 0), length), intact && to <= length
}
