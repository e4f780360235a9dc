package peer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/app/deadline"
	"quire/internal/app/guard"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/undo"
)

const (
	restAfter = 2 * time.Second // of quiet, before the state of finished merges is freed
	// With so many changes in the inbox, a peer stops reading until they are merged.
	maxQueued = 1 << 20
)

// start makes the peer of a document, and has it take its connection's events.
func start(conn *transport.Conn[session.Event], link wire.Link, from participant.Start, first session.Event, o Options) *Peer {
	p := &Peer{conn: conn, changed: make(chan struct{})}
	p.me = participant.New(owner{p}, from)
	viewOnly := !link.CanEdit()
	p.me.Join("", viewOnly, record.Position{}) // the link's text is only for showing
	p.me.Load()
	p.rest = time.AfterFunc(restAfter, guard.Wrap(func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.me.Rest()
		if p.review != nil {
			p.review.watch.Forget(p.me, time.Now())
		}
	}))
	if o.Review {
		p.startReview(link, o)
	}
	p.handle(first)
	guard.Go(func() {
		for e := range conn.Events() {
			_ = p.until(context.Background(), func() bool { return p.me.Queued() < maxQueued }) // an error means that the peer has stopped
			p.handle(e)
		}
	})
	return p
}

func (p *Peer) handle(e session.Event) {
	_ = p.step(func() error { // a peer that has stopped takes in nothing
		queued := p.me.Share().Handle(&e)
		p.news = p.news || e.Kind == session.Presence || e.Kind == session.Left || p.lacksAny(queued)
		if e.Kind == session.Ended {
			p.stop(ErrEnded)
		}
		if !p.news {
			p.me.MergeAll() // only echoes of this peer's own edits, which change nothing
		}
		return nil
	})
}

func (p *Peer) lacksAny(changes []undo.Change) bool {
	have := p.me.Replica().Vector()
	return slices.ContainsFunc(changes, func(c undo.Change) bool { return !have.Has(c.ID.Add(c.Len() - 1)) })
}

// step gives the participant an input, unless the peer has stopped.
func (p *Peer) step(input func() error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stopped != nil {
		return p.stopped
	}
	defer p.finishStep()
	return input()
}

// hasNews reports whether Merge has work: new changes, or a timer of the participant.
// It needs the lock, as do merge, finishStep, stop and wake.
func (p *Peer) hasNews() bool { return p.news || deadline.Due(time.Now(), new(p.me.Deadline())) }

func (p *Peer) merge() {
	if !p.hasNews() {
		return
	}
	p.me.MergeAll()
	p.me.Advance()
	if p.review != nil {
		p.review.merge()
	}
	p.finishStep()
	p.news = false
}

// finishStep sends what the relay lacks, and wakes those who wait.
func (p *Peer) finishStep() {
	share := p.me.Share()
	if share.State() == participant.Stopped {
		p.stop(errors.New(share.Reason()))
	}
	if p.stopped == nil {
		p.news = p.review != nil && p.review.finishStep() || p.news
		share.Send()
		p.rest.Reset(restAfter)
	}
	p.wake()
}

func (p *Peer) stop(why error) {
	p.stopped = cmp.Or(p.stopped, why)
	p.conn.Close()
	if p.review != nil && p.review.conn != nil {
		p.review.conn.Close()
	}
	p.rest.Stop()
	p.wake()
}

func (p *Peer) wake() {
	close(p.changed)
	p.changed = make(chan struct{})
}

// until waits for a condition, which it tests with the lock held.
func (p *Peer) until(ctx context.Context, done func() bool) error {
	for {
		p.mu.Lock()
		finished := done()
		stopped, changed, due := p.stopped, p.changed, p.me.Deadline()
		p.mu.Unlock()
		switch {
		case finished:
			return nil
		case stopped != nil:
			return stopped
		}
		var alarm <-chan time.Time
		if wait := time.Until(due); wait > 0 {
			alarm = time.After(wait)
		}
		select {
		case <-changed:
		case <-alarm:
		case <-ctx.Done():
			return p.explain(context.Cause(ctx))
		}
	}
}

// explain adds why the relay has not answered, if that is known.
func (p *Peer) explain(err error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if reason := p.me.Share().Reason(); reason != "" {
		return fmt.Errorf("%s: %w", reason, err)
	}
	return err
}

// owner is the peer as its participant sees it. All of the history is in memory.
type owner struct{ p *Peer }

func (owner) Now() time.Time                     { return time.Now() }
func (owner) Editable() error                    { return nil }
func (owner) Tell(record.Notice)                 {}
func (owner) Recall()                            {}
func (owner) Rebuilt()                           {}
func (owner) Recallable() (now bool, lost error) { return false, nil }
func (o owner) Send(e participant.Effect)        { participant.Send(o.p.conn, e) }

func (o owner) Follow(f participant.Followed) {
	if o.p.follow != nil {
		o.p.follow(f.Edit)
	}
	if r := o.p.review; r != nil {
		r.threads.Follow(&f)
	}
}

func (o owner) Moved(mine bool) {
	if r := o.p.review; r != nil {
		r.watch.Moved(mine)
		r.threads.Settle()
	}
}
