// Package chronicle is the history of a whole folder: what happened to each of its
// files, in one list.
//
// Version 0 is the folder as it was shared, and version n is what the first n events make
// of that. Events are in order of time, but each file's keep their own order, whatever the
// clocks said. A Chronicle is read once from a journal, and never changes.
package chronicle

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/storage/journal"
	"quire/internal/text/history"
	"quire/piece"
)

// An Event is one change to one file.
type Event struct {
	report.Transfer // its Verb and paths
	history.Stamp
	Inserted, Deleted int // bytes

	file  *file
	after moment
	order int64 // in milliseconds; it never falls within a file
}

// A file is one file's history.
type file struct {
	*catalog.File
	first    moment // at version 0
	timeline *history.Timeline
}

// A moment is a file at one version.
type moment struct {
	path       string
	exists     bool
	executable bool
	text       int      // the version of a text
	blob       *tree.Op // or else that of a binary file
}

// A Chronicle is the versions of a folder.
type Chronicle struct {
	Shared history.Stamp // who made version 0, and when
	Files  int           // in version 0
	Events []Event
}

// Read returns the history of the files that have ever been in a part of a folder.
func Read(c catalog.Catalog, part string) (*Chronicle, error) {
	files, err := c.Files()
	all := &Chronicle{}
	for i := 0; i < len(files) && err == nil; i++ {
		f := files[i]
		added := f.State().Added
		if added == nil || !slices.ContainsFunc(f.Ops, func(op tree.Op) bool { return op.Path != "" && tree.Within(op.Path, part) }) {
			continue
		}
		if added.First {
			all.Files++
		}
		if all.Shared.Time == 0 || added.Time/1000 < all.Shared.Time {
			all.Shared = history.Stamp{Author: added.Author, Time: added.Time / 1000}
		}
		err = all.add(c, f)
	}
	slices.SortStableFunc(all.Events, func(a, b Event) int { return cmp.Compare(a.order, b.order) })
	return all, err
}

func (all *Chronicle) add(c catalog.Catalog, stored *catalog.File) error {
	f, state := &file{File: stored}, stored.State()
	changes, err := c.Records(f.ID, (*journal.Tx).Changes)
	if err != nil || len(changes) == 0 && len(f.Ops) == 1 && state.Added.First {
		return err // most files have no history, and their texts are never read
	}
	if f.HasBase {
		f.timeline, err = timelineOf(c, f.ID)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", state.Path(), err)
	}
	all.Events = append(all.Events, f.events()...)
	return nil
}

func timelineOf(c catalog.Catalog, id tree.ID) (*history.Timeline, error) {
	records, err := c.Records(id, (*journal.Tx).History)
	if err != nil || len(records) == 0 {
		return nil, cmp.Or(err, journal.ErrDamaged)
	}
	slices.SortStableFunc(records, func(a, b record.Record) int { return cmp.Compare(a.Kind, b.Kind) })
	return document.TimelineOf(records)
}

// events merges a file's operations with the changes to its text.
func (f *file) events() (events []Event) {
	var now moment
	var order int64
	emit := func(e Event, at int64) {
		order = max(order, at)
		e.Path, e.file, e.after, e.order = now.path, f, now, order
		events = append(events, e)
	}
	textUpTo := func(at int64) {
		for f.timeline != nil && now.path != "" && now.text < f.timeline.Len() && f.timeline.Stamp(now.text+1).Time <= at/1000 {
			now.text++
			e := Event{Transfer: report.Transfer{Verb: report.Changed}, Stamp: f.timeline.Stamp(now.text)}
			e.Inserted, e.Deleted = f.timeline.Size(now.text-1, now.text)
			emit(e, e.Time*1000)
		}
	}
	for i := range f.Ops {
		op := &f.Ops[i]
		textUpTo(op.Time)
		if e, shown := f.apply(op, &now); op.First {
			f.first = now
		} else if shown {
			emit(e, op.Time)
		}
	}
	textUpTo(math.MaxInt64)
	return events
}

// apply takes a moment through an operation, and returns its event if it has one.
func (f *file) apply(op *tree.Op, now *moment) (Event, bool) {
	e := Event{Stamp: history.Stamp{Author: op.Author, Time: op.Time / 1000}}
	switch op.Kind {
	case tree.Add:
		*now = moment{path: op.Path, exists: true, executable: op.Executable}
		if op.Blob != nil {
			now.blob = op
		}
		e.Verb, e.Inserted = report.Added, f.size(*now)
	case tree.Rename:
		e.Verb, e.From, now.path = report.Renamed, now.path, op.Path
	case tree.SetMode:
		e.Verb, now.executable = report.Mode, op.Executable
	case tree.Write:
		e.Verb, e.Deleted, e.Inserted = report.Changed, f.size(*now), int(op.Blob.Size)
		now.blob = op
	case tree.Delete:
		e.Verb = report.Kept
		if !f.Overruled(op, f.Text) {
			e.Verb, e.Deleted, now.exists = report.Deleted, f.size(*now), false
		}
	case tree.Restore:
		e.Verb, e.Inserted, now.exists = report.Restored, f.size(*now), true
	}
	return e, e.Verb != "" && e.From != now.path
}

func (f *file) size(m moment) int {
	switch {
	case m.blob != nil:
		return int(m.blob.Blob.Size)
	case f.timeline == nil:
		return 0
	}
	return f.timeline.Text(m.text).Len()
}

// At returns the version that stood at a time, in seconds. It reports false if the history starts later.
func (all *Chronicle) At(time int64) (int, bool) {
	return sort.Search(len(all.Events), func(i int) bool { return all.Events[i].order/1000 > time }), time >= all.Shared.Time
}

// A Side is a file in one version. With no Path, it is not there.
type Side struct {
	Path       string
	Executable bool
	Text       piece.Text
	Binary     *tree.Blob
}

// A Difference is a file that two versions do not have alike.
type Difference struct{ Old, New Side }

// Compare returns the files that differ between two versions, in order of path.
func (all *Chronicle) Compare(from, to int) (differences []Difference) {
	at := func(version int) map[*file]moment {
		moments := map[*file]moment{}
		for _, e := range all.Events[:version] {
			moments[e.file] = e.after
		}
		return moments
	}
	before, after, seen := at(from), at(to), map[*file]bool{}
	for _, e := range all.Events[min(from, to):max(from, to)] {
		f := e.file
		if old, now := cmp.Or(before[f], f.first), cmp.Or(after[f], f.first); !seen[f] && old != now && (old.exists || now.exists) {
			differences = append(differences, Difference{f.side(old), f.side(now)})
		}
		seen[f] = true
	}
	differences = joinReplaced(differences)
	slices.SortStableFunc(differences, func(a, b Difference) int {
		return cmp.Compare(cmp.Or(a.New.Path, a.Old.Path), cmp.Or(b.New.Path, b.Old.Path))
	})
	return differences
}

// joinReplaced makes one difference of a file that went and another that came at its path. That is
// how a text becomes binary, or the reverse, and half of it alone would read as a deletion or an addition.
func joinReplaced(differences []Difference) []Difference {
	went := map[string]*Difference{}
	for i, d := range differences {
		if d.New.Path == "" {
			went[d.Old.Path] = &differences[i]
		}
	}
	for i, d := range differences {
		if gone := went[d.New.Path]; gone != nil && d.Old.Path == "" {
			differences[i].Old, gone.Old = gone.Old, Side{}
		}
	}
	return slices.DeleteFunc(differences, func(d Difference) bool { return d.Old.Path == "" && d.New.Path == "" })
}

func (f *file) side(m moment) (s Side) {
	if !m.exists {
		return s
	}
	s.Path, s.Executable = m.path, m.executable
	if m.blob != nil {
		s.Binary = m.blob.Blob
	} else if f.timeline != nil {
		s.Text = f.timeline.Text(m.text)
	}
	return s
}

// OfFile returns the histories of the file that is at a path, or else of the one that was there
// last, oldest first. Each version of a binary file that this machine has is one of them.
func OfFile(c catalog.Catalog, name string) (history.Lineage, error) {
	files, err := c.Files()
	if err != nil {
		return nil, err
	}
	left := func(f *catalog.File) int64 {
		if f.Disk.Path == name {
			return math.MaxInt64
		}
		return f.Ops[len(f.Ops)-1].Time
	}
	files = slices.DeleteFunc(files, func(f *catalog.File) bool {
		return name == "" || f.Disk.Path != name && !slices.ContainsFunc(f.Ops, func(op tree.Op) bool { return op.Path == name })
	})
	if len(files) == 0 {
		return nil, nil
	}
	f := slices.MaxFunc(files, func(a, b *catalog.File) int { return cmp.Compare(left(a), left(b)) })
	var earlier [][]record.Record
	err = c.Journal(f.ID).View(func(tx *journal.Tx) (err error) {
		earlier, err = tx.Earlier()
		return err
	})
	lineage, unreadable := document.TimelinesOf(earlier)
	for i := range f.Ops {
		if op := &f.Ops[i]; op.Blob != nil && slices.Contains(f.Blobs, op.ID) {
			data, _ := c.Content(f.ID, op) // a damaged version is empty
			t, _ := history.New(piece.FromString(string(data)), history.Stamp{Author: op.Author, Time: op.Time / 1000}, nil)
			lineage = append(lineage, t)
		}
	}
	if f.HasBase {
		t, err := timelineOf(c, f.ID)
		if err != nil {
			return lineage, err
		}
		lineage = append(lineage, t)
	}
	return lineage, cmp.Or(err, unreadable)
}
