package peer

import (
	"errors"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/app/deadline"
	"quire/internal/app/guard"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/review/reviewlog"
	"quire/internal/review/threads"
	"quire/undo"
)

// restAfter is how much quiet frees the state of finished merges.
const restAfter = 2 * time.Second

// open returns the peer of a file that has a base. Like the rest of this file, it needs the lock.
func (s *share) open(f *file) (*Peer, error) {
	base, err := record.TextOf(f.base)
	if err != nil {
		return nil, err
	} else if s.options.MaxSize > 0 && base.Len() > s.options.MaxSize {
		return nil, ErrTooLarge
	}
	p := &Peer{s: s, file: f}
	p.me = participant.New(owner{p}, participant.Start{Replica: newID(), Author: s.author, Origin: f.origin, Floor: undo.Checkpoint{Text: base}, Unmerged: true})
	p.me.Join("", !s.link.CanEdit(), record.Position{}) // the link's text is only for showing
	p.me.Share().SetPosition(f.logged)
	p.me.Queue(f.changes)
	p.me.Load()
	p.me.Steps().Clear() // of earlier peers on this device
	f.peer, f.changes, s.texts = p, nil, append(s.texts, p)
	if s.options.Review {
		p.threads = threads.New(holder{s.link}, p.me, s.device.Tag())
	}
	p.rest = time.AfterFunc(restAfter, guard.Wrap(func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		p.me.Rest()
		p.watch.Forget(p.me, time.Now())
	}))
	p.rest.Stop() // until a step, which a share that has stopped does not take
	p.news = true
	p.merge()
	return p, nil
}

func (p *Peer) handle(e session.Event) {
	queued := p.me.Share().Handle(&e)
	p.news = p.news || e.Kind == session.Presence || e.Kind == session.Left || p.lacksAny(queued)
	p.touched = true
	if !p.news {
		p.me.MergeAll() // only echoes of this peer's own edits, which change nothing
	}
}

// adopt queues changes that another peer of the store has made. With no relay, they are work apart like this one's.
func (p *Peer) adopt(changes []undo.Change) {
	for i := 0; i < len(changes) && p.threads != nil && p.s.state != participant.Online; i++ {
		c, spans := &changes[i], p.watch.Spans
		if n := len(spans) - 1; n >= 0 && c.ID == (undo.ID{Replica: spans[n].From.Replica, Counter: spans[n].To}) {
			spans[n].To += c.Len() // the watch has room for few spans, and each key is a change
		} else {
			p.watch.Made(p.me, c, time.Now())
		}
	}
	p.me.Queue(changes)
	p.news = p.news || len(changes) > 0
}

func (p *Peer) lacksAny(changes []undo.Change) bool {
	have := p.me.Replica().Vector()
	return slices.ContainsFunc(changes, func(c undo.Change) bool { return !have.Has(c.ID.Add(c.Len() - 1)) })
}

// hasNews reports whether merge has work: changes, threads, or a timer of the participant.
func (p *Peer) hasNews() bool {
	due := p.me.Deadline() // which may be now, so the clock is read after it
	return p.news || p.threads != nil && len(p.s.remarks.inbox[p.file.origin.ID]) > 0 || deadline.Due(time.Now(), &due)
}

func (p *Peer) merge() {
	if !p.hasNews() {
		return
	}
	p.me.MergeAll()
	p.me.Advance()
	if p.threads != nil {
		p.threads.Receive(p.s.remarks.take(p.file.origin.ID)...)
		p.threads.Settle()
	}
	p.touched = true
	p.s.finishStep()
	p.news = false
}

// finishStep opens collisions, keeps this peer's work, and sends what the relay lacks.
func (p *Peer) finishStep() {
	s, f, share := p.s, p.file, p.me.Share()
	if !p.touched {
		return
	}
	p.touched = false
	if changes := p.me.Replica().Since(f.has); len(changes) > 0 {
		addAll(f.has, changes)
		s.known.size += sizeOf(changes)
		if f.everDeleted() {
			s.known.listed = nil
			s.news++
		}
		s.keepOwn(newRecord(ownKind, s.known.wrap(f.id, undo.Encode(changes))))
	}
	if p.threads != nil {
		p.news = p.watch.Open(p.me, time.Now(), p.threads.Collide) > 0 || p.news
		for _, r := range p.threads.Take() {
			entry := reviewlog.Unsigned(r)
			s.remarks.note(entry)
			s.keepOwn(newRecord(remarkKind, entry.Bytes()))
		}
	}
	share.Send()
	p.rest.Reset(restAfter)
	if share.State() == participant.Stopped {
		s.stop(errors.New(share.Reason()))
	}
}

// owner is the peer as its participant sees it. All of the history is in memory.
type owner struct{ p *Peer }

func (owner) Now() time.Time                     { return time.Now() }
func (owner) Editable() error                    { return nil }
func (owner) Tell(record.Notice)                 {}
func (owner) Recall()                            {}
func (owner) Rebuilt()                           {}
func (owner) Recallable() (now bool, lost error) { return false, nil }

func (o owner) Send(e participant.Effect) {
	s := o.p.s
	if s.folder != nil {
		s.folder.send(o.p, e)
		return
	}
	if announce, is := e.(participant.Announce); is {
		s.presence = announce.Presence
	}
	participant.Send(s.conn, e)
}

func (o owner) Follow(f participant.Followed) {
	if o.p.follow != nil {
		o.p.follow(f.Edit)
	}
	if o.p.threads != nil {
		o.p.threads.Follow(&f)
	}
}

func (o owner) Moved(mine bool) {
	if o.p.threads != nil {
		o.p.watch.Moved(mine)
		o.p.threads.Settle()
	}
}

// holder is a link's holder, as the threads see them.
type holder struct{ link wire.Link }

func (holder) Now() time.Time { return time.Now() }
func (holder) Recall() bool   { return false }

func (h holder) Role() (threads.Role, error) {
	switch {
	case h.link.CanEdit():
		return threads.Editor, nil
	case h.link.CanComment():
		return threads.Commenter, threads.ErrCommenter
	}
	return threads.Reader, ErrViewOnly
}
