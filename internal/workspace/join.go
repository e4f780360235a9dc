package workspace

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/workspace/syncer"
)

// Download reads all of a shared document from its relay. Progress is told how
// many bytes have come.
func Download(ctx context.Context, link wire.Link, progress func(bytes int)) (*document.Download, error) {
	conn := transport.Dial(link, transport.Options{})
	defer conn.Close()
	defer context.AfterFunc(ctx, conn.Close)()
	download, size, failed := &document.Download{}, 0, syncer.Outages{Since: time.Now()}
	for e := range conn.Events() {
		switch e.Kind {
		case session.Afresh:
			download = &document.Download{}
		case session.Message:
			if err := download.Add(e); err != nil {
				return nil, fmt.Errorf("cannot read the shared document: %w", err)
			}
			size += len(e.Payload)
			progress(size)
		case session.CaughtUp:
			if !download.Started() {
				return nil, fmt.Errorf("the relay at %s does not have this document; check the link, or have its sharer open the file", link.Relay())
			}
			return download, nil
		case session.Offline:
			failed.Count++
			if failed.Enough(time.Now()) {
				return nil, fmt.Errorf("%s; try again when the relay can be reached", e.Reason)
			}
		case session.Refused:
			return nil, errors.New(e.Reason)
		case session.Ended:
			return nil, errors.New("this link has been ended; ask for a new one")
		}
	}
	return nil, context.Cause(ctx)
}

// Rejoin reports whether the file at path already follows a link's document.
// If so it takes the link's address, and its right to edit.
func (w *Workspace) Rejoin(path string, link wire.Link) (bool, error) {
	s, _, err := w.openStore(document.Request{Path: path})
	if err != nil {
		return false, err
	}
	defer s.Close()
	old, err := wire.ParseLink(s.Link().URL)
	if err != nil || old.ID() != link.ID() {
		return false, nil //nolint:nilerr // a file with no link follows none
	}
	if !link.CanEdit() {
		link, err = old.WithRelay(link.Relay())
		if err != nil {
			return false, err
		}
	}
	if link == old {
		return true, nil
	}
	return true, s.Relink(record.Link{URL: link.String(), Listen: s.Link().Listen})
}

// Join makes the file at path follow a downloaded document. It refuses a file
// whose text or unsaved work would be lost.
func (w *Workspace) Join(path string, link wire.Link, download *document.Download, side document.Side) error {
	s, o, err := w.openStore(document.Request{Path: path})
	if err != nil {
		return err
	}
	defer s.Close()
	d, err := document.Open(o, time.Now())
	name := filepath.Base(path)
	switch {
	case err != nil:
		return err
	case o.Private:
		return fmt.Errorf("no history can be kept for %s, and sharing needs one; name a file in another folder", name)
	case d.Share().Unsent() > 0 || o.Link != "" && !o.Disk.Missing:
		return fmt.Errorf("%s is shared under another link; name another file after the link", name)
	case d.File().Unsaved():
		return fmt.Errorf("%s has unsaved edits, which joining would lose; name another file after the link", name)
	}
	return s.Join(download, record.Link{URL: link.String()}, side)
}
