package host

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"quire/internal/document"
	"quire/undo"
)

const (
	attempts     = 3 // a busy relay says "try later", and may mean a moment
	attemptsFor  = 5 * time.Second
	stallLimit   = 30 * time.Second
	slowestRate  = 16 << 10 // bytes a second that an upload is given time for
	partingLimit = 3 * time.Second
)

var errEnded = errors.New("the link has been ended; the file stays here, as an ordinary file")

// outages counts a command's failures to reach a relay.
type outages struct {
	since time.Time
	count int
}

func (o outages) enough() bool { return o.count >= attempts || time.Since(o.since) > attemptsFor }

// Sync runs until the relay has all of the document and the file all that the
// relay had. A change to the file counts as edits.
func (s *Session) Sync(ctx context.Context) error {
	err := s.Until(ctx, func() (bool, error) {
		state, _ := s.Connection()
		return state == document.Online, s.obstacle()
	})
	if err != nil {
		return err
	}
	// The line notices a relay that is silent, but not one that keeps saying "later".
	limit := stallLimit + time.Duration((s.Text().Len()+s.Unsent())/slowestRate)*time.Second
	ctx, cancel := context.WithTimeoutCause(ctx, limit,
		errors.New("the relay answers, but has not stored everything; it may be busy or full. The edits are kept, so try again later"))
	defer cancel()
	if err := s.trade(ctx); err != nil {
		return err
	}
	s.finishUploads(ctx)
	return nil
}

func (s *Session) trade(ctx context.Context) error {
	var goal undo.Vector // fixed, so that peers who keep typing cannot put off the end
	return s.Until(ctx, func() (bool, error) {
		if err := s.obstacle(); err != nil || !s.Settled() || !s.Synced() {
			return false, err
		}
		if goal == nil {
			goal = s.Operations()
		}
		if !s.Missing() && (!s.Dirty() || s.Filed(goal)) {
			return true, nil
		}
		s.Save("")
		return false, nil
	})
}

// finishUploads stays for a snapshot that the relay asks for. Otherwise a file
// that only scripts change would never be compacted. The first round brings the
// request, and the second sees the snapshot stored. The log is whole without it.
func (s *Session) finishUploads(ctx context.Context) {
	for range 2 {
		want := s.flushes + 1
		if !s.host.flushLine() {
			return
		}
		_ = s.Until(ctx, func() (bool, error) {
			state, _ := s.Connection()
			return state != document.Online || s.flushes >= want && s.Settled(), nil
		})
		s.flush()
	}
}

// obstacle takes in a change to the file, and returns what keeps a sync from ending well.
func (s *Session) obstacle() error {
	if err := s.answer(); err != nil {
		return err
	}
	if err := s.trouble(); err != nil {
		return err
	}
	switch state, reason := s.Connection(); {
	case !s.Settled():
	case state == document.Unshared:
		return errEnded
	case state == document.Offline && s.outages.enough():
		return fmt.Errorf("%s; the edits are kept, so try again when the relay can be reached", reason)
	}
	return nil
}

func (s *Session) answer() error {
	switch s.Question() {
	case document.NoQuestion:
	case document.SendOutside:
		s.Answer(true)
	case document.SendOlder:
		return fmt.Errorf("%s equals an older saved version, perhaps from another editor's stale copy; open it in Quire to choose, or delete it to get the shared text", s.Name())
	default:
		return fmt.Errorf("%s cannot be saved as it is; open it in Quire to see why", s.Name())
	}
	return nil
}

// trouble returns what is wrong for now, and may pass.
func (s *Session) trouble() error {
	switch warning := s.Warning(); {
	case warning != "":
		return errors.New(strings.TrimPrefix(warning, "Not syncing: "))
	case s.Unmerged() && s.ViewOnly():
		return fmt.Errorf("%s was changed, but its link is view-only; move it away, and sync again to get the shared text", s.Name())
	case s.Unmerged() && !s.Recalling():
		return fmt.Errorf("the change to %s cannot be merged; open it in Quire to see why", s.Name())
	case s.Stranded():
		return errors.New("the relay has lost this document; it comes back when someone with the edit link opens it")
	}
	return nil
}

// Watch keeps the file and the relay in step until the context ends, the link
// ends or the relay refuses. It tells of whatever else goes wrong, and goes on.
func (s *Session) Watch(ctx context.Context, tell func(string)) error {
	told := ""
	step := func() (bool, error) {
		if s.Question() == document.SendOlder { // the history has that version, so nothing is lost
			tell(s.Name() + " went back to an older saved version, perhaps from a stale copy; writing the shared text over it.")
			s.Answer(false)
		}
		if err := s.answer(); err != nil {
			return false, err
		}
		switch state, _ := s.Connection(); state {
		case document.Stopped:
			return false, s.trouble()
		case document.Unshared:
			return false, s.obstacle()
		}
		for _, notice := range s.Notices() {
			tell(notice.Text)
		}
		if err := s.trouble(); err == nil {
			told = ""
		} else if err.Error() != told {
			told = err.Error()
			tell(told)
		}
		return false, nil
	}
	if err := s.Until(ctx, step); ctx.Err() == nil {
		return err
	}
	s.part(step)
	if n := s.Unsent(); n > 0 {
		tell(fmt.Sprintf("Unsent edits (%d) are kept, and the next sync sends them.", n))
	}
	return nil
}

// part takes a last look at the file, and gives what is in flight a moment to land.
func (s *Session) part(step func() (bool, error)) {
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
		if !saved && s.Dirty() && !s.Unmerged() && !s.Missing() {
			saved = true
			s.Save("")
			return false, nil
		}
		state, _ := s.Connection()
		return state == document.Offline || s.Unsent() == 0, nil
	})
}
