package sim

import (
	"maps"
	"time"

	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/review/remark"
	"quire/internal/review/reviewlog"
	"quire/internal/storage/journal"
	"quire/internal/storage/reviewdb"
)

// A reviewLine is a process's second socket. It keeps the review log and the
// machine's table of threads in step, as package workspace does.
type reviewLine struct {
	socket
	window *window
	log    *reviewlog.Log
	db     *reviewdb.DB
	retry  time.Duration
}

func (p *person) reviewTable(journal.Folder) journal.Table { return &p.threads }

// writeThreads is called before each write to that table, and plays the watchers.
func (p *person) writeThreads() error {
	if p.full || p.failing && p.IntN(3) == 0 {
		return errFault
	}
	p.threadsChanged()
	return p.diskCall()
}

func (p *person) threadsChanged() {
	for _, v := range p.processes() {
		if v.sync == nil || v.sync.watches {
			p.after(p.upTo(50*ms), v.pollReview)
		}
	}
}

func (v *window) pollReview() {
	v.job(func() {
		if news := v.store.PollReview(); news != nil {
			v.report(document.Event{Review: news})
		}
	})
	if l := v.review; l != nil {
		l.step(l.read)
	}
}

func (w *world) startReviewLog() {
	w.reviewed = true
	for _, p := range w.people {
		for _, v := range p.processes() {
			w.after(0, v.joinReviewLog)
		}
	}
}

// joinReviewLog dials once the relay has the text.
func (v *window) joinReviewLog() {
	if !v.reviewed || !v.textRelayed || v.review != nil {
		return
	}
	origin := v.store.Origin()
	l := &reviewLine{window: v, db: reviewdb.Open(&v.threads, origin), log: reviewlog.New(linkOf(v.person), v.device, origin, maps.Clone(v.known))}
	l.socket = socket{person: v.person, onHeard: func(session.Event) {}, onEvent: func(e session.Event) { l.step(func() { l.handle(e) }) }}
	v.review = l
	l.log.Announce(v.author(), false, v.clock())
	link, _ := linkOf(v.person).Review() // edit links and comment links have one
	l.perform(link, participant.Dial{})
	l.step(l.read)
}

func (v *window) leaveReviewLog() {
	v.textRelayed = false
	if l := v.review; l != nil {
		l.perform(v.link, participant.HangUp{})
		v.review = nil
	}
}

// step runs a change to the state, and then does what follows from it.
func (l *reviewLine) step(change func()) {
	change()
	if l.powerOff {
		l.losePower()
		return
	}
	for _, effect := range l.log.Take() {
		if _, isSnapshot := effect.(participant.Snapshot); isSnapshot {
			l.counts[reviewSnapshot]++
		}
		l.perform(l.link, effect)
	}
	if l.log.TakePeople() {
		l.known = maps.Clone(l.log.People())
	}
}

func (l *reviewLine) read() { l.took(l.db.Read()) }

func (l *reviewLine) took(stored []*reviewlog.Entry, err error) {
	l.log.Add(stored...)
	if err != nil {
		l.wake(&l.retry, l.now+2*time.Second, func() {
			if l.window.review == l {
				l.step(l.read)
			}
		})
	}
}

func (l *reviewLine) handle(e session.Event) {
	l.note("%s's review line: %s %d %s", l.name, e.Kind, e.At.Seq, e.Reason)
	if e.Kind == session.Refused || e.Kind == session.Ended {
		l.fail("%s's review line is %s: %s", l.name, e.Kind, e.Reason)
	}
	if changed, _ := l.log.Handle(e); len(changed) > 0 {
		l.took(l.db.Write(changed, remark.Batch{}))
	}
}
