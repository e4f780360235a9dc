package foldersync

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/document/reconcile"
	"quire/internal/share/catalog"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/textfile"
)

const (
	quietFor   = 100 * time.Millisecond // after the last event, before paths are looked at
	maxUnquiet = time.Second
)

// A scanner finds the paths at which the disk differs from the journal.
type scanner struct {
	*mirror
	hints             map[string]bool
	hintsAt, hintedAt time.Time // when to look at them, and when the first came
	queue             []string  // folders to list
	listed            map[string]bool
	scanned           bool // the first look at the whole folder has ended

	missing map[tree.ID]time.Time // since when
	fresh   map[string]freshFile
	ripeAt  time.Time // when those two are next to be settled
	leftOut map[string]folder.Reason
}

// A freshFile is one on disk that may be shared, and that the journal does not have there.
type freshFile struct {
	textfile.Info
	since time.Time
}

func newScanner(m *mirror) *scanner {
	return &scanner{
		mirror: m, hints: map[string]bool{}, queue: []string{""}, listed: map[string]bool{},
		missing: map[tree.ID]time.Time{}, fresh: map[string]freshFile{}, leftOut: map[string]folder.Reason{},
	}
}

func (s *scanner) idle() bool { return len(s.hints)+len(s.queue)+len(s.missing)+len(s.fresh) == 0 }

func (s *scanner) hint(name string) {
	now := s.env.Now()
	if s.hintsAt.IsZero() {
		s.hintedAt = now
	}
	s.hints[name], s.hintsAt = true, deadline.Soonest(now.Add(quietFor), s.hintedAt.Add(maxUnquiet))
}

// run reports whether every folder has been listed.
func (s *scanner) run(work *budget) bool {
	if s.hintsAt.IsZero() || deadline.Due(s.env.Now(), &s.hintsAt) {
		for _, name := range slices.Sorted(maps.Keys(s.hints)) {
			s.check(name)
		}
		clear(s.hints)
	}
	for ; len(s.queue) > 0 && work.left(); s.queue = s.queue[1:] {
		work.spend(s.list(s.queue[0]))
	}
	s.scanned = s.scanned || len(s.queue) == 0
	return len(s.queue) == 0
}

// lstat is Lstat, but on a disk that ignores case, the file's own name must be spelled as given.
func (s *scanner) lstat(name string) (textfile.Info, error) {
	info, err := s.dir.Lstat(name)
	if err != nil || !s.index.ignoresCase || info.Mode.IsDir() {
		return info, err
	}
	entries, err := s.dir.FS.ReadDir(s.dir.Abs(tree.Parent(name)))
	if err == nil && !slices.ContainsFunc(entries, func(e textfile.DirEntry) bool { return s.index.nameKey(e.Name) == s.index.nameKey(name) }) {
		err = fs.ErrNotExist
	}
	return info, err
}

// check looks at one path that an event has named.
func (s *scanner) check(name string) {
	s.rules.recheck(name)
	info, err := s.lstat(name)
	switch f := s.index.at(name); {
	case name == "":
		s.queue = append(s.queue, "")
	case err == nil:
		s.seeAsSpelt(name, info)
		if f != nil && info.Mode.IsRegular() {
			s.stale[f.ID] = true // two writes in one tick of the clock have one stamp
		}
	case folder.IsMissing(err):
		if s.env.Watch == nil && f != nil && s.missing[f.ID].IsZero() { // it may have been renamed, and no event says where to
			s.queue = append(s.queue, "")
		}
		s.lose(f)
		s.loseBelow(name)
		s.forget(name)
	default:
		s.cannotRead(name, err)
	}
}

// seeAsSpelt is see for a path that no listing gave, and that a peer may have spelt.
func (s *scanner) seeAsSpelt(name string, info textfile.Info) {
	spell := s.rules.spelt
	if info.Mode.IsDir() {
		spell = s.rules.speltFolder
	}
	if spelt, known := spell(name); known {
		s.see(spelt, info)
	}
}

// list looks at all that is in a folder, and returns how much that was.
func (s *scanner) list(dir string) int {
	if s.env.Watch != nil {
		s.env.Watch(s.dir.Abs(dir), true)
	}
	entries, err := s.dir.FS.ReadDir(s.dir.Abs(dir))
	if err != nil && !folder.IsMissing(err) {
		s.cannotRead(dir, err)
		return 1
	}
	s.listed[dir] = true
	files, folders := make(map[string]bool, len(entries)), map[string]bool{}
	for _, entry := range entries {
		name := path.Join(dir, entry.Name)
		files[s.index.nameKey(entry.Name)] = true
		if !entry.Mode.IsRegular() {
			folders[s.index.folderKey(name)] = true
		}
		s.rules.recheck(name)
		s.see(name, entry.Info)
	}
	if node := s.index.folders[s.index.folderKey(dir)]; node != nil {
		for name, f := range node.files {
			if !files[name] {
				s.lose(f)
			}
		}
		for sub := range node.folders {
			if !folders[sub] {
				s.loseBelow(sub)
			}
		}
	}
	return 1 + len(entries)
}

// see compares what is at a path with the journal.
func (s *scanner) see(name string, info textfile.Info) {
	f, holdsFiles := s.index.at(name), s.index.folders[s.index.folderKey(name)] != nil
	switch {
	case info.Mode.IsDir():
		s.lose(f)
		s.seeFolder(name, holdsFiles)
	case !info.Mode.IsRegular():
		s.leftOut[name] = folder.Special
		if info.Mode&fs.ModeSymlink != 0 {
			s.leftOut[name] = folder.Link
		}
		if f == nil && !holdsFiles {
			s.leftOut[name] = cmp.Or(s.rules.excludes(name, false), s.leftOut[name])
		}
		s.cannotRead(name, errors.New(string(s.leftOut[name])))
	case f != nil:
		s.seeShared(f, info)
	default:
		s.loseBelow(name)
		s.seeFresh(name, info)
	}
}

func (s *scanner) seeFolder(name string, holdsFiles bool) {
	delete(s.leftOut, name+"/")
	if !holdsFiles {
		if reason := s.rules.excludes(name, true); reason != "" {
			s.leftOut[name+"/"] = reason
			return
		}
	}
	if holdsFiles || len(s.fresh) <= tree.MaxFiles { // past the limit, the rest need not be counted
		s.queue = append(s.queue, name)
	}
}

func (s *scanner) seeShared(f *catalog.File, info textfile.Info) {
	delete(s.missing, f.ID)
	delete(s.leftOut, f.Disk.Path)
	if s.isAnother(f, info) {
		s.lose(f)
		s.seeFresh(f.Disk.Path, info)
		return
	}
	if !unchanged(f, info) || folder.IsExecutable(info.Mode) != f.Disk.Executable || f.Behind() {
		s.stale[f.ID] = true
	}
}

// isAnother reports whether a different file may have taken a file's path, as when two swap
// names. Settling then looks for both elsewhere, and takes it for an edit if it finds neither.
func (s *scanner) isAnother(f *catalog.File, info textfile.Info) bool {
	if info.Stamp.Inode == f.Disk.Stamp.Inode || s.windows.saves(f.ID) || !s.canEdit() || s.rules.excludes(f.Disk.Path, false) != "" {
		return false
	}
	content, err := s.dir.Read(f.Disk.Path)
	if err != nil || content.Hash == f.Disk.Hash {
		return false
	}
	held, err := s.held(f)
	return err == nil && !reconcile.MostlySame(held, content.Data)
}

// unchanged reports whether a stamp proves that a file is as it was seen. As in git, one that
// was taken in the same tick of the disk's clock as the last write proves nothing.
func unchanged(f *catalog.File, info textfile.Info) bool {
	tick := 20 * time.Millisecond
	if info.Stamp.ModTime%int64(time.Second) == 0 {
		tick = 2 * time.Second
	}
	old, now := f.Disk.Stamp, info.Stamp
	old.Device = now.Device // it changes from one boot to the next
	return old == now && f.Disk.Checked-now.ModTime >= int64(tick)
}

func (s *scanner) seeFresh(name string, info textfile.Info) {
	reason := s.rules.excludes(name, false)
	if reason == "" && info.Stamp.Size > tree.MaxFileSize {
		reason = folder.TooLarge
	}
	if reason != "" {
		s.leaveOut(name, reason)
		return
	}
	delete(s.leftOut, name)
	s.fresh[name] = freshFile{info, cmp.Or(s.fresh[name].since, s.env.Now())}
}

// leaveOut notes why a new file is not shared. It says so, unless the user's own rules are the reason.
func (s *scanner) leaveOut(name string, reason folder.Reason) {
	delete(s.fresh, name)
	s.leftOut[name] = reason
	if s.env.Watch != nil && s.scanned && !reason.Routine() && reason != folder.BeingWritten {
		s.tellOnce(false, fmt.Sprintf("%s is not shared: %s.", name, reason))
	}
}

// cannotRead is for a path that is there, so that the files at and below it are not taken for deleted.
func (s *scanner) cannotRead(name string, err error) {
	files := s.index.below(name)
	if f := s.index.at(name); f != nil {
		files = append(files, f)
	}
	for _, f := range files {
		delete(s.missing, f.ID)
		s.trouble(f.ID, "%s is not synced: %v.", name, cause(err))
	}
	if len(files) == 0 && s.leftOut[name] == "" {
		s.leftOut[name+"/"] = folder.Unreadable
	}
}

func (s *scanner) lose(f *catalog.File) {
	if f != nil && s.missing[f.ID].IsZero() {
		s.missing[f.ID] = s.env.Now()
		s.rules.recheck(f.Disk.Path)
	}
}

func (s *scanner) loseBelow(dir string) {
	for _, f := range s.index.below(dir) {
		s.lose(f)
	}
}

// forget drops what is known of a path that has gone.
func (s *scanner) forget(name string) {
	delete(s.fresh, name)
	delete(s.leftOut, name)
	delete(s.leftOut, name+"/")
	if s.listed[name] {
		s.forgetBelow(name)
	}
}

func (s *scanner) forgetBelow(dir string) {
	maps.DeleteFunc(s.leftOut, func(name string, _ folder.Reason) bool { return tree.Within(name, dir) })
	for name := range s.listed {
		if tree.Within(name, dir) {
			delete(s.listed, name)
			if s.env.Watch != nil {
				s.env.Watch(s.dir.Abs(name), false)
			}
		}
	}
}
