package client

import (
	"context"
	"time"

	"quire/internal/protocol/session"
)

// runner is the goroutine that gives the line's logic a clock and a socket.
type runner struct {
	owner   *Line
	logic   *session.Line
	relay   string
	start   time.Time
	socket  *socket // nil between attempts
	backlog []Event
	outages uint64 // Offline events so far
}

func (r *runner) run(ctx context.Context) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	r.perform(ctx)
	for !r.logic.Stopped() || len(r.backlog) > 0 {
		var (
			deliver chan<- Event
			next    Event
			reports <-chan report
			due     <-chan time.Time
		)
		if len(r.backlog) > 0 {
			deliver, next = r.owner.events, r.backlog[0]
		}
		if len(r.backlog) < maxBacklog && !r.logic.Stopped() {
			timer.Reset(r.logic.Deadline() - time.Since(r.start))
			due = timer.C
			if r.socket != nil {
				reports = r.socket.reports
			}
		}
		select {
		case <-ctx.Done():
			return
		case deliver <- next:
			r.backlog[0], r.backlog = Event{}, r.backlog[1:]
			if next.Kind == Offline {
				r.owner.told.Add(1)
			}
		case <-due:
			r.advance(ctx)
		case news := <-reports:
			// If the clock hangs up first, the logic is waiting to dial and ignores this.
			r.advance(ctx)
			news(r.logic)
			r.perform(ctx)
		case <-r.owner.wake:
			for _, call := range r.owner.takeCalls() {
				call(r)
				r.perform(ctx)
			}
		}
	}
}

func (r *runner) advance(ctx context.Context) {
	r.logic.Advance(time.Since(r.start))
	r.perform(ctx)
}

func (r *runner) perform(ctx context.Context) {
	out := r.logic.Take()
	for _, e := range out.Events {
		if e.Kind == session.Offline {
			r.outages++
		}
		r.backlog = append(r.backlog, eventOf(e))
	}
	if out.HangUp && r.socket != nil {
		r.socket.hangUp()
		r.socket = nil
	}
	if out.Dial {
		r.socket = dial(ctx, r.relay)
	}
	for _, message := range out.Send {
		r.socket.send(message)
	}
}
