package workspace

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"quire/internal/app/bounded"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/review/remark"
	"quire/internal/share/catalog"
	"quire/internal/share/home"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/identity"
	"quire/internal/storage/journal"
	"quire/internal/storage/reviewdb"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
)

// Threads reads and changes those of files that this process does not have open. It uses no network.
type Threads struct{ *Workspace }

// Files returns the files at or below a path that may have threads, in order.
func (w Threads) Files(path string) ([]string, error) {
	root, err := textfile.OS{}.Resolve(path)
	if info, absent := os.Stat(root); err != nil || absent != nil || !info.IsDir() {
		return []string{root}, err
	}
	var files []string
	for _, own := range journal.Folders(w.StateDir) {
		if own.Review().Exists() {
			files = append(files, identity.PathOf(own))
		}
	}
	for _, h := range w.homes().All() {
		_, around := folder.Relative(h.Root, root)
		if _, inside := folder.Relative(root, h.Root); inside || around {
			members, failure := w.membersIn(h)
			files, err = append(files, members...), cmp.Or(err, failure)
		}
	}
	_ = filepath.WalkDir(root, func(name string, entry fs.DirEntry, _ error) error { // what cannot be read has none to show
		if entry != nil && entry.IsDir() && tree.IsVersionControl(entry.Name()) {
			return fs.SkipDir
		}
		if form.IsQuire(name) && entry != nil && entry.Type().IsRegular() {
			data, _ := bounded.ReadFile(name, participant.MaxShared)
			if records, _ := form.Threads(name, data); len(records) > 0 {
				files = append(files, name)
			}
		}
		return nil
	})
	slices.Sort(files)
	return slices.DeleteFunc(slices.Compact(files), func(name string) bool {
		_, inside := folder.Relative(root, name)
		return !inside || !textfile.Exists(name)
	}), err
}

// membersIn returns the files of a shared folder that have records.
func (w Threads) membersIn(h home.Home) (paths []string, err error) {
	db := reviewdb.Open(w.openTable(h.Dir.Review()), "")
	defer db.Close()
	entries, err := db.Read()
	if len(entries) == 0 {
		return nil, err
	}
	origins := map[string]bool{}
	for _, e := range entries {
		origins[e.Origin] = true
	}
	err = w.homes().View(h, func(c catalog.Catalog) error {
		files, err := c.Files()
		for _, f := range files {
			if origins[f.ID.String()] && f.Disk.Path != "" {
				paths = append(paths, filepath.Join(h.Root, filepath.FromSlash(f.Disk.Path)))
			}
		}
		return err
	})
	return paths, err
}

// Change opens a file, calls change with its threads placed, and stores what that did. It saves
// the file too, unless that would write edits that a window has left unsaved. It reports whether the file is up to date.
func (w Threads) Change(path string, change func(*document.Document) error) (saved bool, err error) {
	s, o, err := w.openStore(document.Request{Path: path})
	if err != nil {
		return false, err
	}
	defer s.Close()
	d, err := document.Open(o, time.Now())
	switch {
	case err != nil:
		return false, err
	case o.Private && !d.Rich():
		return false, fmt.Errorf("no history can be kept for %s, and so no threads", path)
	}
	_ = d.History().Ask() // what can be placed without it still is
	drive(d, s)
	mayWrite := !d.File().Unsaved() || d.Share() != nil
	err = change(d)
	drive(d, s)
	if err == nil && mayWrite && d.File().Dirty() && !d.File().Unmerged() {
		d.File().Saver().Flush()
		drive(d, s)
	}
	saved = !d.File().Dirty()
	d.Close(false)
	drive(d, s)
	if own := s.JournalFolder(); own != "" && s.Member() == nil {
		w.identities().Note(s.Path(), own) // so that Files finds it, and a move is followed
	}
	if failure := cmp.Or(d.Review().Failure, d.Journal().Failure()); err == nil && failure != "" {
		err = errors.New(failure)
	}
	return saved, err
}

// drive does a document's effects until it has none, as if the relay could not be reached.
func drive(d *document.Document, s *store.Store) {
	for busy := true; busy; {
		if q := d.File().Question(); q.AboutChange() && q != filesync.SendOlder {
			d.Answer(filesync.Merge)
		}
		effects := d.Take()
		for _, effect := range effects {
			if toRelay, remote := effect.(document.ToRelay); !remote {
				d.Handle(s.Do(effect))
			} else if _, dials := toRelay.Effect.(participant.Dial); dials {
				d.Handle(document.Event{Relay: &session.Event{Kind: session.Offline}})
			}
		}
		busy = len(effects) > 0 || !d.Participant().Merged() && d.Participant().Queued() > 0
		d.Advance(time.Now())
	}
}

// export returns the open threads and the pictures of the files in a folder that is about to be shared.
func (w Threads) export(root string) map[string][]*remark.Record {
	all := map[string][]*remark.Record{}
	files, _ := w.Files(root) // those that cannot be read stay where they are
	for _, path := range files {
		d, done, err := w.Peek(path, true)
		if err != nil {
			continue
		}
		records := d.Review().Export()
		hasPictures := slices.ContainsFunc(records, func(r *remark.Record) bool { return r.Kind == remark.Picture })
		if d.Share() == nil && (d.Review().Open() > 0 || hasPictures) {
			all[path] = records
		}
		done()
	}
	return all
}

// carry gives them to those files that have become members, and reports whether there were any.
func (w Threads) carry(all map[string][]*remark.Record, tell func(string)) bool {
	for path, records := range all {
		if _, err := w.Change(path, func(d *document.Document) error {
			d.Review().Adopt(records)
			return nil
		}); err != nil {
			tellIfSet(tell, fmt.Sprintf("The threads and pictures of %s were not shared: %v.", path, err))
		}
	}
	return len(all) > 0
}
