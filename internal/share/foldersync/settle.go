package foldersync

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
)

// An editor that saves by renaming leaves a file missing for a moment, and its backup
// looking new. So a path must stay so for a while before it counts.
const (
	ripeAfter = 400 * time.Millisecond
	maxUnripe = 5 * time.Second
)

// settle turns the files that have gone and come into operations. It reports whether
// the rest of the pass may run.
func (m *mirror) settle(*budget) bool {
	s := m.scan
	s.ripeAt = time.Time{}
	if len(s.missing)+len(s.fresh) > 0 && !m.ripe() {
		return m.pause.Kind == report.NotPaused
	}
	m.pause = report.Pause{}
	if len(s.missing)+len(s.fresh) == 0 {
		return true
	}
	missing, fresh := m.confirmMissing(), m.confirmFresh()
	if m.canEdit() {
		missing, fresh = m.findRenames(missing, fresh)
	}
	missing = slices.DeleteFunc(missing, func(f *catalog.File) bool {
		at, rewritten := slices.BinarySearch(fresh, f.Disk.Path)
		if rewritten {
			fresh, m.stale[f.ID] = slices.Delete(fresh, at, at+1), true
		}
		return rewritten
	})
	if onDisk := len(m.index.below("")); m.canEdit() && !m.agreed && isLoss(missing, onDisk) {
		m.pause = report.Pause{Kind: report.FilesLost, Missing: len(missing), Files: onDisk}
		return false
	}
	for _, f := range missing {
		m.delete(f)
	}
	if err := m.fits(fresh); err != nil {
		m.trouble(tree.ID{}, "New files are not shared: %v.", err)
	} else if len(fresh) > 0 {
		delete(m.problems, tree.ID{})
		m.additions = append(m.additions, fresh...)
	}
	clear(s.missing)
	clear(s.fresh)
	m.layout = nil
	return true
}

// ripe reports whether nothing has gone or come lately, or that has gone on for too long.
func (m *mirror) ripe() bool {
	s := m.scan
	if m.env.Watch == nil || m.hurry {
		return true
	}
	times := slices.Collect(maps.Values(s.missing))
	for _, file := range s.fresh {
		times = append(times, file.since)
	}
	newest, oldest := slices.MaxFunc(times, time.Time.Compare), slices.MinFunc(times, time.Time.Compare)
	if len(s.hints) > 0 {
		newest = m.env.Now()
	}
	if at := deadline.Soonest(newest.Add(ripeAfter), oldest.Add(maxUnripe)); at.After(m.env.Now()) {
		s.ripeAt = at
		return false
	}
	return true
}

// confirmMissing returns the shared files that are still not there, in order of path.
func (m *mirror) confirmMissing() (missing []*catalog.File) {
	for id := range m.scan.missing {
		f := m.index.file(id)
		info, err := m.scan.lstat(f.Disk.Path)
		switch {
		case f.Disk.Path == "" || !folder.IsMissing(err) && !info.Mode.IsDir() && m.scan.fresh[f.Disk.Path].since.IsZero():
			delete(m.scan.missing, id)
			m.stale[id] = true
		case m.rules.excludesFile(f, f.Disk.Path) != "": // it has left the share here, and its deletion is nobody else's business
			delete(m.scan.missing, id)
			m.displace(f)
		default:
			missing = append(missing, f)
		}
	}
	slices.SortFunc(missing, func(a, b *catalog.File) int { return strings.Compare(a.Disk.Path, b.Disk.Path) })
	return missing
}

// confirmFresh returns the paths that still have a new file which may be shared, in order.
func (m *mirror) confirmFresh() []string {
	s := m.scan
	for _, name := range slices.Sorted(maps.Keys(s.fresh)) {
		if m.env.Watch == nil && !m.rules.outdated {
			break // they were all seen a moment ago
		}
		f := m.index.at(name)
		if info, err := s.lstat(name); err == nil && info.Mode.IsRegular() && (f == nil || !s.missing[f.ID].IsZero()) {
			s.seeFresh(name, info)
		} else {
			delete(s.fresh, name)
		}
	}
	return slices.Sorted(maps.Keys(s.fresh))
}

// isLoss reports whether so many files have gone that it may be an accident.
func isLoss(missing []*catalog.File, onDisk int) bool {
	n := 0
	for _, f := range missing {
		if f.State().Exists() {
			n++
		}
	}
	return 2*n > onDisk && (n >= 5 || n == onDisk && n > 1)
}

// displace notes that a file is no longer on disk.
func (m *mirror) displace(f *catalog.File) {
	m.jobs.drop(f.ID)
	delete(m.problems, f.ID)
	name := f.Disk.Path
	f.Disk = catalog.Disk{}
	m.index.update(f, false)
	m.rules.recheck(name)
}

// delete shares the deletion of a file, unless that has content which the disk never held.
// Such a file is written again, as an edit beats a deletion.
func (m *mirror) delete(f *catalog.File) {
	switch state := f.State(); {
	case !state.Exists() || !m.canEdit():
	case m.neverHeld(f):
		m.env.tell(false, "%s was deleted here and changed elsewhere, so it is kept.", f.Disk.Path)
	default:
		m.index.author(f, deletion(f))
	}
	m.displace(f)
}

// neverHeld reports whether a file has content that its copy on disk lacked. Edits that
// cancel out cause no save, so the copy may be of an older version and yet lack nothing.
func (m *mirror) neverHeld(f *catalog.File) bool {
	if !f.Behind() || f.State().Binary() {
		return f.Behind()
	}
	data, now, err := m.render(f, f.Disk.Path)
	if err != nil || !slices.Equal(now.Heads, f.Heads) {
		return true
	}
	if sha256.Sum256(data) == f.Disk.Hash {
		return false
	}
	records, err := m.index.Records(f.ID, (*journal.Tx).Latest) // the bytes of a .quire file have its threads too
	return err != nil || now.Sum == 0 || !slices.ContainsFunc(records, func(r record.Record) bool {
		saved, found := record.SavedIn(r)
		return found && saved.Hash == hex.EncodeToString(f.Disk.Hash[:]) && !saved.Behind && saved.Len == now.Len && saved.Sum == now.Sum
	})
}

// deletion returns the operation that deletes a file, with all the content that it has now.
func deletion(f *catalog.File) tree.Op {
	op := tree.Op{Kind: tree.Delete, Seen: maps.Clone(f.Text)}
	for _, v := range f.State().Versions {
		op.Over = append(op.Over, v.ID)
	}
	return op
}

// A LimitError says that a folder is too large to share.
type LimitError struct {
	Files   int
	Bytes   int64
	Largest []string // folders, each with its size
}

func (e *LimitError) Error() string {
	what := fmt.Sprintf("the folder has %s, and the limit is %d MiB", report.Size(e.Bytes), tree.MaxBytes>>20)
	if e.Files > tree.MaxFiles {
		what = fmt.Sprintf("the folder has over %d files, which is the limit", tree.MaxFiles)
	}
	return fmt.Sprintf("%s. The largest parts are %s; leave some out with a .quireignore file", what, strings.Join(e.Largest, ", "))
}

// fits returns a LimitError if the folder would be too large with some new files.
func (m *mirror) fits(fresh []string) error {
	if len(fresh) == 0 {
		return nil
	}
	type size struct {
		files int
		bytes int64
	}
	total, parts := &LimitError{}, map[string]size{}
	count := func(name string, bytes int64) {
		top := name[:strings.IndexByte(name, '/')+1]
		parts[top] = size{parts[top].files + 1, parts[top].bytes + bytes}
		total.Files, total.Bytes = total.Files+1, total.Bytes+bytes
	}
	for _, f := range m.index.below("") {
		count(f.Disk.Path, f.Disk.Stamp.Size)
	}
	for _, name := range fresh {
		count(name, m.scan.fresh[name].Stamp.Size)
	}
	if total.Files <= tree.MaxFiles && total.Bytes <= tree.MaxBytes {
		return nil
	}
	tops := slices.SortedFunc(maps.Keys(parts), func(a, b string) int {
		if total.Files > tree.MaxFiles {
			return cmp.Or(cmp.Compare(parts[b].files, parts[a].files), strings.Compare(a, b))
		}
		return cmp.Or(cmp.Compare(parts[b].bytes, parts[a].bytes), strings.Compare(a, b))
	})
	for _, top := range tops[:min(3, len(tops))] {
		total.Largest = append(total.Largest, fmt.Sprintf("%s (%s, %s)", cmp.Or(top, "./"), report.Count(parts[top].files, "file"), report.Size(parts[top].bytes)))
	}
	return total
}
