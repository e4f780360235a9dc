package workspace

import (
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"time"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/storage/store"
)

// StartSharing gives the document a link.
func (s *Headless) StartSharing(ctx context.Context) error {
	err := s.Until(ctx, func() (bool, error) { return !s.History().Reading(), nil })
	if err == nil {
		s.notShared, err = "", s.Document.StartSharing()
	}
	if err != nil {
		return err
	}
	return s.Until(ctx, func() (bool, error) {
		if s.notShared != "" {
			return false, errors.New(s.notShared)
		}
		s.Notices() // of the history that is being left
		return s.Share().Link() != "", nil
	})
}

// Stop ends the link for everyone, or leaves it if it is a view link. The relay
// drops its log then, so what it holds is read first.
func (s *Headless) Stop(ctx context.Context) error {
	asked := false
	return s.Until(ctx, func() (bool, error) {
		switch state, reason := s.Share().State(), s.Share().Reason(); {
		case state == participant.Unshared:
			return s.Settled() || s.Journal().Failure() != "", nil
		case !asked && s.Journal().Failure() != "":
			return false, errors.New(s.Journal().Failure())
		case !asked && (s.Share().ViewOnly() || state == participant.Online && s.Settled()):
			asked = true
			return false, s.StopSharing()
		case state == participant.Stopped || state == participant.Offline && s.syncer.Enough(time.Now()):
			return false, errors.New(reason)
		}
		return false, nil
	})
}

// AwaitJournal waits until the journal has all that was done, or says why it cannot.
func (s *Headless) AwaitJournal(ctx context.Context) error {
	return s.Until(ctx, func() (bool, error) {
		if failure := s.Journal().Failure(); failure != "" {
			return false, errors.New(failure)
		}
		return s.Settled(), nil
	})
}

// Move makes sure that a file, if it is shared already, is shared as asked. The
// built-in relay can move to another address, and keeps the link's secret.
func (env *Workspace) MoveRelay(path string, asked Sharing) error {
	k, _, err := store.Open(env.keeper(), document.Request{Path: path})
	if err != nil {
		return err
	}
	defer k.Close()
	old := k.Link()
	link, err := wire.ParseLink(old.URL)
	if err != nil || asked == (Sharing{}) {
		return nil //nolint:nilerr // a file with no link has nothing to move
	}
	if there, err := link.WithRelay(asked.Relay); err == nil && there == link {
		return nil
	}
	if asked.Relay != "" || old.Listen == "" {
		return fmt.Errorf("%s is shared on %s already; end that link with quire share --stop", filepath.Base(path), link.Relay())
	}
	_, port, _ := net.SplitHostPort(old.Listen)
	if asked.Listen == "" {
		asked.Listen = net.JoinHostPort("0.0.0.0", port)
	}
	if reachable(asked.Listen, "") == reachable(old.Listen, "") {
		return nil
	}
	var r relayLine
	defer r.closeLine()
	listen, err := r.listen(asked.Listen, k.JournalFolder())
	if err != nil {
		return err
	}
	if link, err = link.WithRelay("http://" + reachable(listen, lanAddress())); err != nil {
		return err
	}
	return k.Relink(record.Link{URL: link.String(), Listen: listen})
}
