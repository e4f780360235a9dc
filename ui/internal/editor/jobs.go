package editor

import (
	"errors"
	"slices"

	"quire/piece"
	"quire/ui/internal/job"
)

// A running is a job whose news is awaited. If it works on a snapshot of a
// view's text, it keeps the edits made since, to bring its positions up to date.
type running struct {
	id    int
	view  *view
	hear  func(job.News, *running)
	since []shift
	lost  bool // the text has changed too much to follow
}

// A shift says that the bytes [from, to) gave way to n others.
type shift struct{ from, to, n int }

const mostShifts = 20_000

func (e *Editor) startJob(v *view, task job.Task, hear func(job.News, *running)) *running {
	e.lastJob++
	r := &running{id: e.lastJob, view: v, hear: hear}
	e.jobs = append(e.jobs, r)
	e.do(Job{r.id, task})
	return r
}

// stopJob cancels a job, if it is still running.
func (e *Editor) stopJob(r *running) {
	if i := slices.Index(e.jobs, r); i >= 0 {
		e.jobs = slices.Delete(e.jobs, i, i+1)
		e.do(Cancel{r.id})
	}
}

// work starts the one job that the user waits for, and that Esc stops.
func (e *Editor) work(label string, task job.Task, hear func(job.News, *running)) {
	e.stopJob(e.awaited)
	e.awaiting, e.awaited = label, e.startJob(e.view, task, func(news job.News, r *running) {
		switch {
		case news.Failure != "":
			e.fail(errors.New(news.Failure))
		case r.lost:
			e.fail(errors.New("the text changed meanwhile; try again"))
		default:
			hear(news, r)
		}
	})
}

func (e *Editor) busy() bool { return slices.Contains(e.jobs, e.awaited) }

func (e *Editor) jobNews(news *JobNews) {
	i := slices.IndexFunc(e.jobs, func(r *running) bool { return r.id == news.ID })
	if i < 0 {
		return
	}
	r := e.jobs[i]
	if news.Last() {
		e.jobs = slices.Delete(e.jobs, i, i+1)
	}
	r.hear(news.News, r)
}

func (r *running) follow(e *piece.Edit, reset bool) {
	if r.lost = r.lost || reset || len(r.since) == mostShifts; !r.lost && !e.IsFormat() {
		r.since = append(r.since, shift{e.From, e.To, e.Len()})
	}
}

// now returns where a range of the snapshot is, and whether it is untouched.
func (r *running) now(from, to int) (_, _ int, intact bool) {
	intact = 0 <= from && from <= to
	for _, s := range r.since {
		switch grown := s.n - (s.to - s.from); {
		case s.from >= to && (s.from > from || s.from < s.to):
		case s.to <= from:
			from, to = from+grown, to+grown
		default:
			from, to, intact = min(from, s.from), max(to+grown, s.from+s.n), false
		}
	}
	length := r.view.doc.Text().Len()
	return min(max(from, 0), length), min(max(to, 0), length), intact && to <= length
}

// in runs f as if a view had the keyboard.
func (e *Editor) in(v *view, f func()) {
	focused := e.view
	e.view = v
	f()
	e.view = focused
}
