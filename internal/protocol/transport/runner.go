package transport

import (
	"context"
	"time"

	"quire/internal/protocol/session"
)

// runner is the state of a Conn's goroutine.
type runner struct {
	logic   *session.Session
	relay   string
	connect Connector
	start   time.Time
	socket  *attempt // nil between attempts
	backlog []session.Event
	outages uint64 // Offline events so far
}

func (c *Conn[E]) run(ctx context.Context, r *runner, convert func(session.Event) E) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	r.perform(ctx)
	for !r.logic.Stopped() || len(r.backlog) > 0 {
		var (
			deliver chan<- E
			next    E
			reports <-chan report
			due     <-chan time.Time
		)
		if len(r.backlog) > 0 {
			deliver, next = c.events, convert(r.backlog[0])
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
			if r.backlog[0].Kind == session.Offline {
				c.outagesTaken.Add(1)
			}
			r.backlog[0], r.backlog = session.Event{}, r.backlog[1:]
		case <-due:
			r.advance(ctx)
		case news := <-reports:
			// If the clock hangs up first, the logic is waiting to dial and ignores this.
			r.advance(ctx)
			news(r.logic)
			r.perform(ctx)
		case <-c.wake:
			for _, call := range c.takeCalls() {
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
		r.backlog = append(r.backlog, e)
	}
	if out.HangUp && r.socket != nil {
		r.socket.hangUp()
		r.socket = nil
	}
	if out.Dial {
		r.socket = dial(ctx, r.relay, r.connect)
	}
	for _, message := range out.Send {
		r.socket.send(message)
	}
}
