package host

import (
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"strings"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/keeper"
)

// Share gives the document a link.
func (s *Session) Share(ctx context.Context) error {
	err := s.Until(ctx, func() (bool, error) { return !s.Recalling(), nil })
	if s.Notices(); err == nil {
		err = s.Document.Share()
	}
	if err != nil {
		return err
	}
	return s.Until(ctx, func() (bool, error) {
		for _, notice := range s.Notices() {
			if reason, failed := strings.CutPrefix(notice.Text, notShared); failed {
				return false, errors.New(reason)
			}
		}
		return s.Link() != "", nil
	})
}

// Sync runs until the relay has all of the document and the file all that the
// relay had. A change to the file counts as edits.
func (s *Session) Sync(ctx context.Context, tell func(document.Notice)) error {
	return s.Until(ctx, func() (bool, error) {
		done, err := s.trade(tell)
		if state, reason := s.Connection(); state == document.Offline && err == nil && s.Settled() {
			return false, fmt.Errorf("cannot reach the relay (%s); the edits are kept, so try again when it is running", reason)
		}
		return done, err
	})
}

// trade takes the next step towards being in sync, and reports whether it is.
func (s *Session) trade(tell func(document.Notice)) (bool, error) {
	switch s.Question() {
	case document.NoQuestion:
	case document.SendOutside:
		s.Answer(true)
	case document.SendOlder:
		return false, fmt.Errorf("%s equals an older saved version, perhaps from another editor's stale copy; open it in Quire to choose", s.Name())
	default:
		return false, fmt.Errorf("%s cannot be saved as it is; open it in Quire to see why", s.Name())
	}
	for _, notice := range s.Notices() {
		tell(notice)
	}
	state, _ := s.Connection()
	switch warning := s.Warning(); {
	case warning != "":
		return false, errors.New(warning)
	case s.Unmerged() && !s.Recalling():
		return false, fmt.Errorf("the change to %s cannot be merged; open it in Quire to see why", s.Name())
	case !s.Settled():
	case state == document.Unshared:
		return false, errors.New("the link has been ended; the file stays as it is")
	case s.Synced() && s.Dirty():
		s.Save("")
	case s.Synced():
		return true, nil
	}
	return false, nil
}

// Move makes sure that a file, if it is shared already, is shared as asked. The
// built-in relay can move to another address, and keeps the link's secret.
func Move(env Env, path string, asked Sharing) error {
	k, _, err := keeper.Open(env.keeper(), keeper.Request{Path: path})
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
	listen, err := r.listen(asked.Listen, k.Place())
	if err != nil {
		return err
	}
	if link, err = link.WithRelay("http://" + reachable(listen, lanAddress())); err != nil {
		return err
	}
	return k.Relink(document.Link{URL: link.String(), Listen: listen})
}
