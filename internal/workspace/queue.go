package workspace

import (
	"sync"
	"time"

	"quire/internal/document"
)

// Keystrokes that come within commitGap of a commit share the next one.
// Together with a commit's own time, this is the most that a crash can lose.
const commitGap = 80 * time.Millisecond

// A job is a commit, or any other work for the keeper's goroutine. The zero job
// ends that goroutine.
type job struct {
	commit *document.Commit
	run    func()
	aside  bool // it does not count on the commits before it
}

// A queue holds jobs in order. Adding one never blocks.
type queue struct {
	mu   sync.Mutex
	jobs []job
	wake chan struct{}
}

func (q *queue) add(j job) {
	q.mu.Lock()
	q.jobs = append(q.jobs, j)
	q.mu.Unlock()
	select {
	case q.wake <- struct{}{}:
	default:
	}
}

func (q *queue) take() []job {
	q.mu.Lock()
	defer q.mu.Unlock()
	jobs := q.jobs
	q.jobs = nil
	return jobs
}

// later has the keeper's goroutine do some work, after the commits so far.
func (h *Driver) later(run func()) { h.queue.add(job{run: run}) }

// aside is later for work that leaves commits to gather. Every commit wakes the
// watcher, so its look at the journal must not cut the gathering short.
func (h *Driver) aside(run func()) { h.queue.add(job{run: run, aside: true}) }

// work is the keeper's goroutine.
func (h *Driver) work() {
	defer close(h.done)
	var gathered []document.Commit
	var gap <-chan time.Time // nil once it has passed
	flush := func() {
		if len(gathered) > 0 {
			h.env.guard(func() { h.commit(gathered) })
			gathered, gap = nil, time.After(commitGap)
		}
	}
	for {
		select {
		case <-h.queue.wake:
		case <-gap:
			gap = nil
		}
		for _, j := range h.queue.take() {
			if j.commit != nil {
				gathered = append(gathered, *j.commit)
				continue
			}
			if !j.aside || gap == nil {
				flush()
			}
			if j.run == nil {
				return
			}
			h.env.guard(j.run)
		}
		if gap == nil {
			flush()
		}
	}
}
