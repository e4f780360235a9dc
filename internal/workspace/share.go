package workspace

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/internal/workspace/relaylink"
	"quire/internal/workspace/syncer"
)

// A Share is a shared file or folder, open for a command.
type Share interface {
	Path() string
	// Link is zero once it is no longer shared.
	Link() record.Link
	// Sync runs until the relay has all that is here, and the disk all that the relay had.
	Sync(context.Context, syncer.Options) error
	// Watch keeps the disk and the relay in step until the context ends, the link ends or
	// the relay refuses. It reports any other problem, and goes on.
	Watch(context.Context, syncer.Options) error
	// Stop ends the link for everyone, or leaves it if it is a view link. The relay then
	// drops its log, so Stop first reads all of that.
	Stop(context.Context) error
	// Leave stops sharing on this machine alone, and tells nobody.
	Leave(context.Context) error
	Close()

	connection() *relaylink.Connection
	// catchUp runs until the relay's log has been read.
	catchUp(context.Context) error
	// payloads gives send the whole history, for a new log.
	payloads(ctx context.Context, send func([]byte) error) error
	// awaitMove runs until the link is another.
	awaitMove(ctx context.Context, from record.Link) error
}

// ErrNotShared is in the error of OpenShare for a path that is in no share.
var ErrNotShared = errors.New("not shared")

// OpenShare opens the share that a path is, or is in. With watch, it follows the disk and other windows.
func (w *Workspace) OpenShare(path string, watch bool, hooks FolderHooks) (Share, error) {
	resolved, err := textfile.OS{}.Resolve(path)
	if err != nil {
		return nil, fmt.Errorf("cannot open %s (%w); check the path and its links", path, err)
	}
	h, inFolder, err := w.homes().Shared(resolved)
	if err != nil {
		return nil, err
	}
	if inFolder && w.linkIn(journal.FolderOf(w.StateDir, resolved)).URL == "" {
		d := w.newFolderDriver(h, w.openTable(h.Dir))
		d.FolderHooks = hooks
		return d, d.open(watch)
	}
	if info, err := os.Stat(resolved); err != nil || !info.IsDir() {
		file, err := w.OpenHeadless(document.Request{Path: path}, watch)
		if err != nil {
			return nil, err
		}
		if file.Share() != nil {
			return file, nil
		}
		file.Close()
	}
	return nil, fmt.Errorf("%s is %w; share it with quire share, or join its link", path, ErrNotShared)
}

// Stop is [Share.Stop], which a change that the relay refuses cannot prevent: a link that has got out must end.
func Stop(ctx context.Context, s Share) error {
	err := s.Stop(ctx)
	if err != nil && s.connection().Refused() {
		return s.connection().EndApart(ctx)
	}
	return err
}

// Leave stops sharing on this machine alone. If the relay answers at once, the others
// learn of it.
func Leave(ctx context.Context, s Share) error {
	brief, cancel := context.WithTimeout(ctx, relaylink.ReviewPatience)
	defer cancel()
	if s.catchUp(brief) == nil {
		s.connection().ReviewLog().Leave()
	}
	return s.Leave(ctx)
}

// Link implements Share.
func (h *Headless) Link() record.Link {
	if h.Share() == nil {
		return record.Link{}
	}
	return h.driver.conn.StoredLink()
}

func (h *Headless) connection() *relaylink.Connection { return &h.driver.conn }

// Leave implements Share.
func (h *Headless) Leave(ctx context.Context) error {
	if h.Share() != nil {
		h.Document.Leave()
	}
	return h.AwaitJournal(ctx)
}

// payloads implements Share.
func (h *Headless) payloads(ctx context.Context, send func([]byte) error) error {
	me := h.Participant
	err := h.Until(ctx, func() (bool, error) { return me().HasHistory() && me().Merged(), h.History().Ask() })
	if err != nil {
		return err
	}
	base, err := record.Base(me().Origin(), me().Floor().Text)
	if err != nil {
		return err
	}
	return send(participant.Payload{Base: base.Data, Changes: me().Replica().Since(nil)}.Encode())
}

// awaitMove implements Share.
func (h *Headless) awaitMove(ctx context.Context, from record.Link) error {
	return h.Until(ctx, func() (bool, error) {
		if h.Share() == nil {
			_, err := h.syncer.Once(time.Now())
			return false, err
		}
		return h.Share().Link() != from.URL, nil
	})
}

// StartSharing gives the document a link.
func (h *Headless) StartSharing(ctx context.Context) error {
	err := h.Until(ctx, func() (bool, error) { return !h.History().Reading(), nil })
	if err == nil {
		h.notShared, err = "", h.Document.StartSharing(document.Reach{})
	}
	if err != nil {
		return err
	}
	return h.Until(ctx, func() (bool, error) {
		if h.notShared != "" {
			return false, errors.New(h.notShared)
		}
		h.Notices() // drops those about the old history
		return h.Share().Link() != "", nil
	})
}

// Stop implements Share.
func (h *Headless) Stop(ctx context.Context) error {
	asked := false
	return h.Until(ctx, func() (bool, error) {
		switch state, reason := h.Share().State(), h.Share().Reason(); {
		case state == participant.Unshared:
			return h.Settled() || h.Journal().Failure() != "", nil
		case !asked && h.Journal().Failure() != "":
			return false, errors.New(h.Journal().Failure())
		case !asked && (h.Share().ViewOnly() || state == participant.Online && h.Settled()):
			asked = true
			return false, h.StopSharing()
		case state == participant.Stopped || state == participant.Offline && h.syncer.Enough(time.Now()):
			return false, errors.New(reason)
		}
		return false, nil
	})
}

// AwaitJournal waits until the journal has all that was done, or says why it cannot.
func (h *Headless) AwaitJournal(ctx context.Context) error {
	return h.Until(ctx, func() (bool, error) {
		if failure := h.Journal().Failure(); failure != "" {
			return false, errors.New(failure)
		}
		return h.Settled(), nil
	})
}
