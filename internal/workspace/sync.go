package workspace

import (
	"context"
	"errors"
	"fmt"
	"time"

	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/workspace/syncer"
)

const (
	stallLimit   = 30 * time.Second
	slowestRate  = 16 << 10 // bytes a second that an upload is given time for
	partingLimit = 3 * time.Second
)

// Sync runs until the relay has all of the document and the file all that the
// relay had. A change to the file counts as edits.
func (s *Headless) Sync(ctx context.Context, options syncer.Options) error {
	s.syncer.Options = options
	step := func() (bool, error) { return s.syncer.Once(time.Now()) }
	err := s.Until(ctx, func() (bool, error) {
		_, err := step()
		state := s.Share().State()
		return state == participant.Online, err
	})
	if err != nil {
		return err
	}
	// The line notices a relay that is silent, but not one that keeps saying "later".
	limit := stallLimit + time.Duration((s.Text().Len()+s.Share().Unsent())/slowestRate)*time.Second
	ctx, cancel := context.WithTimeoutCause(ctx, limit,
		errors.New("the relay answers, but has not stored everything; it may be busy or full. The edits are kept, so try again later"))
	defer cancel()
	if err := s.Until(ctx, step); errors.Is(ctx.Err(), context.DeadlineExceeded) && s.File().Writing() {
		return fmt.Errorf("another program is still writing %s; sync again when it has finished", s.Name())
	} else if err != nil {
		return err
	}
	s.finishUploads(ctx)
	return nil
}

// finishUploads stays for a snapshot that the relay asks for. Otherwise a file
// that only scripts change would never be compacted. The first round brings the
// request, and the second sees the snapshot stored. The log is whole without it.
func (s *Headless) finishUploads(ctx context.Context) {
	for range 2 {
		want := s.flushes + 1
		if !s.host.flushLine() {
			return
		}
		_ = s.Until(ctx, func() (bool, error) {
			state := s.Share().State()
			return state != participant.Online || s.flushes >= want && s.Settled(), nil
		})
		s.flush()
	}
}

// Watch keeps the file and the relay in step until the context ends, the link
// ends or the relay refuses. It tells of whatever else goes wrong, and goes on.
func (s *Headless) Watch(ctx context.Context, options syncer.Options) error {
	s.syncer.Options = options
	step := func() (bool, error) { return false, s.syncer.Watch(time.Now()) }
	if err := s.Until(ctx, step); ctx.Err() == nil {
		return err
	}
	s.part(step)
	if n := s.Share().Unsent(); n > 0 {
		options.Tell(fmt.Sprintf("Unsent edits (%d) are kept, and the next sync sends them.", n))
	}
	return nil
}

// part takes a last look at the file, and gives what is in flight a moment to land.
func (s *Headless) part(step func() (bool, error)) {
	ctx, cancel := context.WithTimeout(context.Background(), partingLimit)
	defer cancel()
	looked, saved := make(chan struct{}), false
	s.host.later(func() {
		s.host.report(s.host.keeper.Look(false))
		close(looked)
		s.host.deliver(document.Event{})
	})
	_ = s.Until(ctx, func() (bool, error) { // whatever is left stays in the journal
		select {
		case <-looked:
		default:
			return false, nil
		}
		if _, err := step(); err != nil || !s.Settled() {
			return false, err
		}
		if !saved && s.File().Dirty() && !s.File().Unmerged() && !s.File().Missing() {
			saved = true
			s.File().Saver().Flush()
			return false, nil
		}
		state := s.Share().State()
		return state == participant.Offline || s.Share().Unsent() == 0, nil
	})
}
