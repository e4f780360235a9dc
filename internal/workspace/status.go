package workspace

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/foldersync"
	"quire/internal/share/home"
	"quire/internal/share/report"
	"quire/internal/storage/identity"
	"quire/internal/storage/journal"
	"quire/internal/storage/reviewdb"
	"quire/internal/storage/textfile"
	"quire/internal/workspace/relaylink"
)

// A ShareStatus describes one share on this machine. It comes from the journal and the disk alone.
type ShareStatus struct {
	Path     string
	Folder   bool
	Link     wire.Link
	Unsent   int // changes
	People   []string
	SyncedAt time.Time // zero if that is not known
	Pause    report.Pause
	LeftOut  []string // lines that say what a folder does not share
}

// Status describes the share that a path is, or is in.
func (w *Workspace) Status(path string) (ShareStatus, error) {
	if root := w.SharedFolder(path); root != "" {
		h, _, err := w.homes().Shared(root)
		if err != nil {
			return ShareStatus{}, err
		}
		return w.folderStatus(h)
	}
	notShared := fmt.Errorf("%s is %w; share it with quire share", path, ErrNotShared)
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		resolved, _ := textfile.OS{}.Resolve(path) // it is there
		_, _, err := w.homes().Shared(resolved)
		return ShareStatus{}, cmp.Or(err, notShared)
	}
	doc, done, err := w.Peek(path, false)
	if err != nil {
		return ShareStatus{}, err
	}
	defer done()
	link, err := wire.ParseLink(doc.Share().Link())
	if err != nil {
		return ShareStatus{}, notShared
	}
	own := journal.FolderOf(w.StateDir, doc.Path())
	return ShareStatus{
		Path: doc.Path(), Link: link, Unsent: doc.Share().UnsentChanges() + doc.Review().Unsent, People: peopleOf(own, link), SyncedAt: timeOf(doc.Share().SyncedAt()),
	}, nil
}

func timeOf(seconds int64) time.Time {
	if seconds == 0 {
		return time.Time{}
	}
	return time.Unix(seconds, 0)
}

func peopleOf(dir journal.Folder, link wire.Link) []string {
	return report.Labels(relaylink.KnownPeople(dir, link).People())
}

func (w *Workspace) folderStatus(h home.Home) (ShareStatus, error) {
	env := w.folderEnv()
	env.Table = w.openTable(h.Dir)
	defer env.Table.Close()
	f, err := foldersync.Open(env)
	if err != nil {
		return ShareStatus{}, err
	}
	s := ShareStatus{Path: h.Root, Folder: true, SyncedAt: timeOf(f.SyncedAt())}
	s.Link, err = wire.ParseLink(f.Link().URL)
	if err == nil {
		s.Unsent, err = f.Unsent()
	}
	db := reviewdb.Open(w.openTable(h.Dir.Review()), "")
	defer db.Close()
	_, _ = db.Read() // a document tells of a table that cannot be read
	s.Unsent += db.Unsent()
	s.People, s.LeftOut, s.Pause = peopleOf(h.Dir, s.Link), foldersync.Describe(f.LeftOut()), f.Status().Pause
	return s, err
}

// Shares describes every share on this machine, in order of path. With an error, it also returns those that could be read.
func (w *Workspace) Shares() (all []ShareStatus, failure error) {
	add := func(s ShareStatus, err error) {
		if err == nil {
			all = append(all, s)
		}
		failure = errors.Join(failure, err)
	}
	for _, h := range w.homes().All() {
		if settings, err := w.homes().Settings(h); settings.Link.URL != "" {
			add(w.folderStatus(h))
		} else if err != nil && !errors.Is(err, catalog.ErrNoJournal) {
			failure = errors.Join(failure, fmt.Errorf("%s: %w", h.Root, err))
		}
	}
	for _, own := range journal.Folders(w.StateDir) {
		link, err := wire.ParseLink(w.linkIn(own).URL)
		if path := identity.PathOf(own); err == nil && journal.FolderOf(w.StateDir, path) == own {
			add(w.Status(path))
		} else if err == nil { // 1.0 kept no paths, and the file has not been opened since
			add(statusFrom(w.openJournal(own), link))
		}
	}
	slices.SortFunc(all, func(a, b ShareStatus) int { return strings.Compare(a.Path, b.Path) })
	return all, failure
}

// statusFrom describes a share by its journal alone, and closes that. The path is the name that the file had when its history began.
func statusFrom(j *journal.Journal, link wire.Link) (ShareStatus, error) {
	defer j.Close()
	s := ShareStatus{Link: link}
	err := j.View(func(tx *journal.Tx) error {
		base, _ := tx.BasePrefix() // after an error it has no name
		for _, r := range base {
			origin, _ := record.OriginOf(r.Data)
			s.Path = origin.Name
		}
		records, err := tx.Latest()
		if err != nil || !link.CanEdit() {
			return err
		}
		replica, _, err := document.ReplicaOf(records)
		if err != nil {
			return err
		}
		s.Unsent = participant.UnsentChangesOf(replica, record.PositionIn(records).Stored)
		return nil
	})
	return s, err
}

// LinkOf returns the link of the share that a path is, or is in.
func (w *Workspace) LinkOf(path string) (link wire.Link, err error) {
	var stored record.Link
	err = w.relink(path, func(old record.Link, _ journal.Folder) (record.Link, error) {
		stored = old
		return old, nil
	})
	if err != nil || stored.URL == "" {
		return link, cmp.Or(err, fmt.Errorf("%s is %w; share it with quire share", path, ErrNotShared))
	}
	return wire.ParseLink(stored.URL)
}

// LastSynced returns when the share that a path is in last read its relay. It reports false
// if the path is not shared, or a window has it open and so keeps it up to date.
func (w *Workspace) LastSynced(path string) (at time.Time, mayBeBehind bool) {
	resolved, _ := textfile.OS{}.Resolve(path) // such a path is in no share
	dir, seconds := journal.FolderOf(w.StateDir, resolved), int64(0)
	h, inFolder, _ := w.homes().Shared(resolved)
	if inFolder && w.linkIn(dir).URL == "" {
		dir = h.Dir
		_ = w.homes().View(h, func(c catalog.Catalog) error { // after an error the time is not known
			read, err := catalog.Get[catalog.Relay](c)
			seconds = read.Time
			return err
		})
	} else if w.StateDir == "" || w.linkIn(dir).URL == "" {
		return at, false
	}
	j := w.openJournal(dir)
	defer j.Close()
	_ = j.View(func(tx *journal.Tx) (err error) { // likewise
		mayBeBehind = !tx.OpenElsewhere()
		if dir != h.Dir {
			var records []record.Record
			records, err = tx.Newest(record.PositionKind)
			seconds = record.PositionIn(records).Time
		}
		return err
	})
	return timeOf(seconds), mayBeBehind
}
