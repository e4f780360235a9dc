package foldersync

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/undo"
)

// act runs something that the user has asked for, and has a pass follow it.
func (f *Folder) act(action func(m *mirror) error) error {
	var refusal error
	err := f.transact(true, func() {
		f.mirror.rules.refresh()
		refusal = action(f.mirror)
		f.mirror.wake(0)
	})
	return cmp.Or(err, refusal)
}

// Agree answers a pause: the folder is sent as it is, on its present branch. With
// force, stale copies are taken as written too, for as long as the Folder is open.
func (f *Folder) Agree(force bool) error {
	return f.act(func(m *mirror) error {
		m.agreed, m.force = true, m.force || force
		return nil
	})
}

// Accept makes the ignore files as they are this user's own, and holds no file back.
// It returns those of some paths that are not shared as yet.
func (f *Folder) Accept(paths []string) (released []string, err error) {
	err = f.act(func(m *mirror) error {
		m.rules.acceptAll()
		released = slices.DeleteFunc(slices.Clone(paths), func(name string) bool { return m.index.at(name) != nil })
		return nil
	})
	return released, err
}

// Relink changes the link, unless another process already has. The zero link leaves the share.
func (f *Folder) Relink(from, to record.Link) error {
	err := f.transact(true, func() {
		f.uplink.intake(new(budget(math.MaxInt)))
		if f.index.settings.Link == from {
			f.index.settings.Link = to
		}
	})
	f.schedule(0)
	return cmp.Or(err, f.transact(false, func() {}))
}

// SetRoot says that the folder has been moved.
func (f *Folder) SetRoot(root string) error {
	f.schedule(0)
	err := f.transact(true, func() { f.index.settings.Root = root })
	return cmp.Or(err, f.transact(false, func() {})) // so that Status no longer speaks of the old place
}

// deletedTogether is how far apart two deletions may be, and still count as one.
const deletedTogether = time.Minute

// Undelete brings back files at or below a path in the folder, and returns their paths. If
// some have gone from this disk and that is not sent yet, it means those. Otherwise it
// means those that were deleted last.
func (f *Folder) Undelete(name string) (paths []string, err error) {
	err = f.act(func(m *mirror) error {
		for _, file := range m.index.files {
			if !tree.Within(file.Disk.Path, name) || file.Disk.Path == "" {
				continue
			}
			if _, err := m.dir.Lstat(file.Disk.Path); folder.IsMissing(err) {
				paths = append(paths, file.Disk.Path)
				delete(m.scan.missing, file.ID)
				m.displace(file)
			}
		}
		if len(paths) > 0 {
			return nil
		}
		if !m.canEdit() {
			return participant.ErrViewOnly
		}
		deleted := m.index.deleted(name)
		if len(deleted) > 0 {
			since := deletedAt(deleted[0]) - deletedTogether.Milliseconds()
			deleted = slices.DeleteFunc(deleted, func(file *catalog.File) bool { return deletedAt(file) < since })
		}
		for _, file := range deleted {
			paths = append(paths, file.State().Path())
			m.index.author(file, tree.Op{Kind: tree.Restore})
			m.index.update(file, false)
		}
		return nil
	})
	slices.Sort(paths)
	return paths, err
}

// deleted returns the last file to be deleted at each path within one, the latest first.
// An earlier name finds a file too. It leaves out paths that have a file again.
func (x *index) deleted(within string) (files []*catalog.File) {
	for _, f := range x.files {
		state := f.State()
		named := tree.Within(state.Path(), within) || x.at(within) == nil && slices.ContainsFunc(f.Ops, func(op tree.Op) bool { return op.Path == within })
		if state.Deleted != nil && state.Added != nil && named && x.at(state.Path()) == nil {
			files = append(files, f)
		}
	}
	slices.SortFunc(files, func(a, b *catalog.File) int {
		return cmp.Or(cmp.Compare(deletedAt(b), deletedAt(a)), a.ID.Compare(b.ID))
	})
	seen := map[string]bool{}
	return slices.DeleteFunc(files, func(f *catalog.File) bool {
		again := seen[f.State().Path()]
		seen[f.State().Path()] = true
		return again
	})
}

func deletedAt(f *catalog.File) int64 { return f.State().Deleted.Time }

// Deleted returns the paths of the deleted files, the latest first.
func (f *Folder) Deleted() (paths []string) {
	for _, file := range f.index.deleted("") {
		paths = append(paths, file.State().Path())
	}
	return paths
}

// Waiting returns the files that other programs have not finished writing.
func (f *Folder) Waiting() []string {
	if f.mirror == nil {
		return nil
	}
	names := slices.AppendSeq(f.mirror.jobs.unsettled(), maps.Keys(f.mirror.waiting))
	slices.Sort(names)
	return slices.Compact(names)
}

// A Progress differs from an earlier one whenever a sync has got further.
type Progress struct {
	Read, Commits uint64
	Written       int // changes to the disk
	InFlight      int // bytes
}

// Progress returns how far the folder has come.
func (f *Folder) Progress() Progress {
	return Progress{f.uplink.at.Seq, f.index.reshapes, f.written, f.uplink.sentSize}
}

// Hurry has what is waiting for a quiet moment done at once, because the Folder is about to close.
func (f *Folder) Hurry() {
	f.schedule(0)
	if f.mirror != nil {
		f.mirror.hurry, f.mirror.scan.hintsAt = true, time.Time{}
		for id := range f.mirror.jobs.open {
			f.mirror.stale[id] = true
		}
	}
}

// SyncedAt returns when the relay was last read to its end, in seconds since 1970, or 0.
func (f *Folder) SyncedAt() int64 { return f.uplink.syncedAt }

// Unsent counts the changes that the relay lacks: those in the journal, and a change for each
// file that differs on disk. It writes nothing, and the Folder is good only for closing afterwards.
func (f *Folder) Unsent() (n int, err error) {
	err = f.transact(false, func() {
		x, m := f.index, f.mirror
		for id := range f.uplink.unsent {
			file, has, steps := x.file(id), f.uplink.storedOf(id), map[undo.ID]bool{}
			for _, c := range x.lackingText(file, has).Changes {
				steps[c.Step] = true
			}
			n += max(1, len(steps)+len(lackingOps(file, has)))
		}
		if !m.canEdit() || !m.mayWork() && m.pause.Kind != report.NotPaused {
			return
		}
		m.rules.refresh()
		m.scan.run(new(budget(math.MaxInt)))
		n += len(m.scan.missing) + len(m.scan.fresh)
		for id := range m.stale {
			file := x.file(id)
			content, err := m.dir.Read(file.Disk.Path)
			if err == nil && content.Hash != file.Disk.Hash && m.rules.excludesFile(file, file.Disk.Path) == "" {
				n++
			}
		}
	})
	f.index.loaded = false
	return n, err
}
