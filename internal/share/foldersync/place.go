package foldersync

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"syscall"

	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/textfile"
)

// A placer makes the disk follow the operations: it removes, moves and creates files.
type placer struct{ *mirror }

// A step puts one file where it belongs. The kinds are done in this order, so that
// a path is free before another file needs it.
type step struct {
	kind stepKind
	file *catalog.File
	to   string
	was  shape // when it was planned
	late bool  // it has been put off once, since its path was taken
}

type stepKind int

const (
	removing stepKind = iota
	moving
	creating
	settingMode
)

// place makes the disk follow the operations, and reports whether nothing is left.
func (m placer) place(work *budget) bool {
	if len(m.plan) == 0 && m.layout == nil && len(m.scan.missing)+len(m.scan.fresh)+len(m.additions) == 0 {
		m.layout = m.layOut()
		m.plan = m.planned()
		m.index.commit() // the layout may have made operations, which the disk must not get ahead of
	}
	for len(m.plan) > 0 && work.left() && m.index.err == nil {
		s := m.plan[0]
		m.plan = m.plan[1:]
		if m.index.shapes[s.file.ID] == s.was && m.scan.missing[s.file.ID].IsZero() {
			m.take(s, work)
		}
	}
	return len(m.plan) == 0
}

func (m placer) planned() (plan []step) {
	for id, f := range m.index.files {
		s := step{file: f, to: m.layout[id], was: m.index.shapes[id]}
		switch {
		case s.to == "" && f.Disk.Path == "":
			delete(m.problems, id)
			continue
		case s.to == "":
			s.kind = removing
		case f.Disk.Path == "":
			s.kind = creating
		case !m.index.samePlace(f.Disk.Path, s.to):
			s.kind = moving
		case f.State().Executable != f.Disk.Wanted:
			s.kind = settingMode
		default:
			continue
		}
		plan = append(plan, s)
	}
	slices.SortFunc(plan, func(a, b step) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), strings.Compare(a.to, b.to), a.file.ID.Compare(b.file.ID))
	})
	return plan
}

func (m placer) take(s step, work *budget) {
	f := s.file
	if s.kind == removing && (m.problems[f.ID] != "" || slices.Contains(m.jobs.unsettled(), f.Disk.Path)) {
		return // what it holds may not be in the journal
	}
	delete(m.problems, f.ID)
	aside := s.kind == moving && strings.Contains(f.Disk.Path, asideMark(f)) // the user's rules did not mean that name
	if f.Disk.Path != "" && !aside && m.rules.excludesFile(f, f.Disk.Path) != "" {
		return
	}
	if s.kind == moving || s.kind == creating {
		if reason := m.rules.excludesFile(f, s.to); reason != "" {
			m.scan.leftOut[s.to] = reason
			m.tellOnce(false, fmt.Sprintf("%s is shared, but is not written here: %s.", s.to, reason))
			return
		}
	}
	if !m.index.mayWriteFiles() {
		return
	}
	work.spendOnFile(0)
	var err error
	switch s.kind {
	case removing:
		err = m.remove(f)
	case moving:
		err = m.move(s)
	case creating:
		err = m.create(f, s.to, work)
	case settingMode:
		err = m.setMode(f)
	}
	switch {
	case err == nil, errors.Is(err, errNotArrived):
	case errors.Is(err, fs.ErrExist) && m.isNews(s.to), folder.IsMissing(err) && f.Disk.Path != "" && m.isNews(f.Disk.Path):
	default:
		m.trouble(f.ID, "%s is not up to date: %v.", cmp.Or(s.to, f.Disk.Path), cause(err))
	}
}

// isNews looks at a path that was not as a step expected, and reports whether the next pass will deal with it.
func (m placer) isNews(name string) bool {
	if m.waiting[name] {
		return true
	}
	if m.scan.leftOut[name] != "" || m.problems[tree.ID{}] != "" {
		return false
	}
	m.scan.check(name)
	if dir, known := m.rules.speltFolder(tree.Parent(name)); known && m.index.ignoresCase {
		m.scan.list(dir)
	}
	if len(m.scan.missing)+len(m.scan.fresh) == 0 {
		return false
	}
	m.layout = nil
	return true
}

// remove removes a deleted file, if the journal has what it holds.
func (m placer) remove(f *catalog.File) error {
	name, deleted := f.Disk.Path, f.State().Deleted
	content, err := m.dir.Read(name)
	switch {
	case err != nil:
		return err
	case content.Writer == record.OpenWriter:
		m.await(name)
		return nil
	case !content.Missing && content.Hash != f.Disk.Hash && !m.canEdit():
		m.displace(f) // it stays, as a file of this user's own
		return nil
	case !content.Missing && content.Hash != f.Disk.Hash:
		m.stale[f.ID] = true // the edit will bring it back for everyone
		return nil
	case !content.Missing:
		if err := m.dir.Remove(name); err != nil {
			return err
		}
	}
	m.displace(f)
	if deleted != nil && deleted.Author.ID != m.env.Author.ID {
		m.env.Transfer(report.Transfer{Incoming: true, Verb: report.Deleted, Path: name, By: deleted.Author.Name})
	}
	return nil
}

// move renames a file. If another shared file is in the way, it tries again after the
// other moves, and then steps aside, which breaks a cycle.
func (m placer) move(s step) error {
	f, from, to := s.file, s.file.Disk.Path, s.to
	err := m.dir.Move(from, to)
	if blocked := errors.Is(err, fs.ErrExist) || errors.Is(err, syscall.ENOTDIR); blocked && m.willMoveAway(to, s) {
		if !s.late {
			s.late = true
			m.plan = slices.Insert(m.plan, len(m.plan)-countAfter(m.plan, moving), s)
			return nil
		}
		to = tree.ConflictName(path.Base(from), asideMark(f), 1)
		err = m.dir.Move(from, to)
	}
	if err != nil {
		return err
	}
	f.Disk.Path = to
	m.index.update(f, false)
	m.rules.recheck(from)
	m.rules.recheck(to)
	if to == s.to {
		named := f.State().Named
		m.env.Transfer(report.Transfer{Incoming: true, Verb: report.Renamed, Path: to, From: cmp.Or(f.PathBefore(named.ID), from), By: named.Author.Name})
	}
	return nil
}

// asideMark is in the name that a file has while it steps aside.
func asideMark(f *catalog.File) string { return "moving " + f.ID.String()[:8] }

func countAfter(plan []step, kind stepKind) int {
	if i := slices.IndexFunc(plan, func(s step) bool { return s.kind > kind }); i >= 0 {
		return len(plan) - i
	}
	return 0
}

// willMoveAway reports whether a shared file at a path, above it or below it is about to move.
func (m placer) willMoveAway(name string, own step) bool {
	key := m.index.folderKey(name)
	inTheWay := func(s step) bool {
		other := m.index.folderKey(s.file.Disk.Path)
		return s.kind == moving && (tree.Within(other, key) || tree.Within(key, other))
	}
	return inTheWay(own) && m.index.folderKey(own.file.Disk.Path) != key || slices.ContainsFunc(m.plan, inTheWay)
}

func (m placer) create(f *catalog.File, name string, work *budget) error {
	data, saved, err := m.render(f, name)
	if err != nil {
		return err
	}
	work.spend(len(data) / 1000)
	state := f.State()
	info, err := m.dir.Create(name, data, state.Executable)
	if err != nil {
		return err
	}
	m.noteOnDisk(f, name, &textfile.Content{Hash: sha256.Sum256(data), Stamp: info.Stamp}, saved)
	f.Disk.Wanted = state.Executable
	if form.IsQuire(name) && !state.Binary() { // only its document can write the threads and pictures that have already come
		m.reviewed[f.ID], m.stale[f.ID] = true, true
	}
	m.rules.recheck(name)
	transfer := report.Transfer{Incoming: true, Verb: report.Added, Path: name, By: state.Added.Author.Name}
	if last := f.Ops[len(f.Ops)-1]; last.Kind == tree.Restore {
		transfer.Verb, transfer.By = report.Restored, last.Author.Name
	}
	m.env.Transfer(transfer)
	return nil
}

func (m placer) setMode(f *catalog.File) error {
	wanted := f.State().Executable
	executable, err := m.dir.SetExecutable(f.Disk.Path, wanted)
	if err != nil {
		return err
	}
	f.Disk.Executable, f.Disk.Wanted = executable, wanted
	m.index.update(f, false)
	m.env.Transfer(report.Transfer{Incoming: true, Verb: report.Mode, Path: f.Disk.Path})
	return nil
}
