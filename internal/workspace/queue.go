package workspace

import (
	"sync"
	"time"

	"quire/internal/document"
)

// Keys that come within commitGap of a commit are batched into the next one.
// This plus the time that a commit takes is the most that a crash can lose.
const commitGap = 80 * time.Millisecond

// A job is a commit, or other work for the worker. The zero job stops the worker.
type job struct {
	commit      *document.Commit
	run         func()
	independent bool // of the commits before it, which may stay in their batch
}

// A queue holds the worker's jobs in order. Adding one never blocks.
type queue struct {
	mu   sync.Mutex
	jobs []job
	wake chan struct{}
}

func (q *queue) push(j job) {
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

func (q *queue) addCommit(c document.Commit) { q.push(job{commit: &c}) }

// afterCommits queues work that runs after the commits so far are written.
func (q *queue) afterCommits(run func()) { q.push(job{run: run}) }

// add queues work that does not end a batch of commits. Every commit wakes the
// watcher, so if polling the journal ended the batch, nothing would be batched.
func (q *queue) add(run func()) { q.push(job{run: run, independent: true}) }

// wait returns when the worker has run the work that is queued so far.
func (q *queue) wait() {
	reached := make(chan struct{})
	q.add(func() { close(reached) })
	<-reached
}

// stop ends the worker, after all that is queued so far.
func (q *queue) stop() { q.push(job{}) }

// work is the worker: the one goroutine that uses the store.
func (d *Driver) work() {
	defer close(d.stopped)
	var batch []document.Commit
	var gap <-chan time.Time // nil once it has passed
	flush := func() {
		if len(batch) > 0 {
			d.workspace.guard(func() { d.commit(batch) })
			batch, gap = nil, time.After(commitGap)
		}
	}
	for {
		select {
		case <-d.queue.wake:
		case <-gap:
			gap = nil
		}
		d.workspace.guard(d.followJournal)
		for _, j := range d.queue.take() {
			if j.commit != nil {
				batch = append(batch, *j.commit)
				continue
			}
			if !j.independent || gap == nil {
				flush()
			}
			if j.run == nil {
				return
			}
			d.workspace.guard(j.run)
		}
		if gap == nil {
			flush()
		}
	}
}
