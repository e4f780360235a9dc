package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/share/tree"
	"quire/internal/storage/journal"
	"quire/internal/workspace/syncer"
)

// Download reads all of a shared document from its relay. Progress is told how
// many bytes have come.
func Download(ctx context.Context, link wire.Link, progress func(bytes int)) (*document.Download, error) {
	if link.IsFolder() {
		return nil, errors.New("this link is to a folder; join it, and then name one of its files")
	}
	download := &document.Download{}
	err := readLog(ctx, link, progress, func(e session.Event) error {
		if e.Kind == session.Afresh {
			download = &document.Download{}
		}
		if e.Kind != session.Message {
			return nil
		}
		if err := download.Add(e); err != nil {
			return fmt.Errorf("cannot read the shared document: %w", err)
		}
		return nil
	})
	return download, err
}

// readLog gives take each event that says what a log holds, up to its end.
func readLog(ctx context.Context, link wire.Link, progress func(bytes int), take func(session.Event) error) error {
	conn := transport.Dial(link, transport.Options{})
	defer conn.Close()
	defer context.AfterFunc(ctx, conn.Close)()
	size, failed := 0, syncer.Outages{Since: time.Now()}
	for e := range conn.Events() {
		switch e.Kind {
		case session.Afresh, session.Message:
			if err := take(e); err != nil {
				return err
			}
			size += len(e.Payload)
			progress(size)
		case session.CaughtUp:
			if e.At.Seq == 0 {
				return fmt.Errorf("the relay at %s does not have this document; check the link, or have its sharer open the file", link.Relay())
			}
			return take(e)
		case session.Offline:
			failed.Count++
			if failed.Enough(time.Now()) {
				return fmt.Errorf("%s; try again when the relay can be reached", e.Reason)
			}
		case session.Refused:
			return errors.New(e.Reason)
		case session.Ended:
			return errors.New("this link has been ended; ask for a new one")
		}
	}
	return context.Cause(ctx)
}

// Rejoin reports whether the file or folder at path already follows a link's document.
// If so it takes the link's address, and any rights that it adds.
func (w *Workspace) Rejoin(path string, link wire.Link) (again bool, err error) {
	err = w.relink(path, func(stored record.Link, _ journal.Folder) (record.Link, error) {
		old, err := wire.ParseLink(stored.URL)
		again = err == nil && old.ID() == link.ID()
		if !again {
			return stored, nil
		}
		if rightsOf(link) < rightsOf(old) {
			link, err = old.WithRelay(link.Relay())
		}
		return record.Link{URL: link.String(), Listen: stored.Listen}, err
	})
	return again, err
}

// rightsOf ranks the links to one document. Each can do all that a lower one can.
func rightsOf(link wire.Link) int {
	switch _, readsThreads := link.Review(); {
	case link.CanEdit():
		return 3
	case link.CanComment():
		return 2
	case readsThreads:
		return 1
	}
	return 0
}

// NameFor makes a name that someone else chose safe to create here: no path,
// no dot file, nothing that reads as a flag.
func NameFor(name, otherwise string) string {
	name = name[strings.LastIndexAny(name, `/\:`)+1:]
	name = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return '_'
		}
		return r
	}, strings.TrimLeft(name, ".- "))
	if name == "" || len(name) > 200 || !filepath.IsLocal(name) || tree.IsVersionControl(name) {
		return otherwise
	}
	return name
}

// JoinOptions say how to join a link.
type JoinOptions struct {
	Path     string // by default the shared name, in the working folder
	Side     document.Side
	Progress func(bytes int)
	Tell     func(string)
}

// JoinLink makes a file or a folder follow a link, and returns its path. A sync then writes it.
func (w *Workspace) JoinLink(ctx context.Context, link wire.Link, o JoinOptions) (string, error) {
	if o.Path != "" {
		if again, err := w.Rejoin(o.Path, link); again || err != nil {
			return o.Path, err
		}
	}
	var name string
	var join func(path string) error
	if link.IsFolder() {
		copied, err := w.DownloadFolder(ctx, link, o.Progress, o.Tell)
		if err != nil {
			return "", err
		}
		name, join = NameFor(copied.Name, "shared"), func(path string) error { return w.JoinFolder(path, copied, o.Side) }
	} else {
		download, err := Download(ctx, link, o.Progress)
		if err != nil {
			return "", err
		}
		name, join = NameFor(download.Origin.Name, "shared.txt"), func(path string) error { return w.Join(path, link, download, o.Side) }
	}
	path := cmp.Or(o.Path, name)
	if again, err := w.Rejoin(path, link); again || err != nil {
		return path, err
	}
	if _, err := os.Stat(filepath.Dir(filepath.Clean(path))); err != nil {
		return "", fmt.Errorf("there is no folder %s; make it, or name another file", filepath.Dir(path))
	}
	return path, join(path)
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
