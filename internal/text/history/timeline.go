// Package history answers what a text said, and who changed it and when.
//
// Abstractly a Timeline is a list of versions. Version 0 is the base, and
// version n is the merge of the log's first n changes. Replicas log concurrent
// changes in different orders, so a number means one version only on one replica.
//
// A Timeline replays the log once, and keeps the plain edits that the merge
// made, each in the text that the one before left, with a snapshot after every
// so many. It never changes afterwards. The package does no I/O and reads no clock.
package history

import (
	"fmt"

	"quire/collab"
	"quire/piece"
	"quire/undo"
)

const snapshotEvery = 1024 // edits

// A Stamp says who made a change, and when, in seconds since 1970.
type Stamp struct {
	Author undo.Author
	Time   int64
}

// A Timeline is the versions of one text. Its methods take a version outside
// [0, Len] for the nearest one.
type Timeline struct {
	changes   []undo.Change // for Unseen, which may have to cut one in two
	versions  []version
	edits     []edit
	snapshots []piece.Text // the text after i*snapshotEvery edits
	names     []Name
}

type version struct {
	Stamp
	first, last undo.ID // the operations of its change
	edits       int     // how many lead to it
}

// An edit is a piece.Edit in a third of the room.
type edit struct {
	from, to int
	text     string
	whole    *piece.Edit // set if the other fields do not say it all
}

func (e *edit) expand() piece.Edit {
	if e.whole != nil {
		return *e.whole
	}
	return piece.Edit{From: e.from, To: e.to, Text: e.text}
}

// New returns the timeline of a base and a log's changes, in the log's order.
// The base is credited to origin. It keeps the changes, which must stay as they are.
func New(base piece.Text, origin Stamp, changes []undo.Change) (*Timeline, error) {
	t := &Timeline{
		changes:   changes,
		versions:  append(make([]version, 0, len(changes)+1), version{Stamp: origin}),
		edits:     make([]edit, 0, len(changes)),
		snapshots: []piece.Text{base},
	}
	replica := collab.New(0, base)
	replica.Follow(func(a collab.Applied) {
		e := edit{from: a.Edit.From, to: a.Edit.To, text: a.Edit.Text}
		if a.Edit.IsFormat() || a.Edit.Shared.Len() > 0 || a.Edit.Props != (piece.Props{}) {
			e.whole = new(a.Edit)
		}
		t.edits = append(t.edits, e)
		if len(t.edits)%snapshotEvery == 0 {
			t.snapshots = append(t.snapshots, replica.Text())
		}
	})
	for i := range changes {
		c := &changes[i]
		if err := replica.Receive(changes[i : i+1]...); err != nil {
			return nil, fmt.Errorf("change %d: %w", i+1, err)
		}
		if replica.Waiting() > 0 {
			return nil, fmt.Errorf("change %d comes before its parents: %w", i+1, undo.ErrDamaged)
		}
		t.versions = append(t.versions, version{Stamp{c.Author, c.Time}, c.ID, c.ID.Add(c.Len() - 1), len(t.edits)})
		t.findNames(c)
	}
	return t, nil
}

// Len returns the number of changes, which is the number of the last version.
func (t *Timeline) Len() int { return len(t.versions) - 1 }

func (t *Timeline) clamp(n int) int { return max(0, min(n, t.Len())) }

// Stamp returns who made change n, and when.
func (t *Timeline) Stamp(n int) Stamp { return t.versions[t.clamp(n)].Stamp }

// Text returns the text after change n.
func (t *Timeline) Text(n int) piece.Text { return t.Walk().Text(n) }

// editsBetween returns those that lead from one version to a later one.
func (t *Timeline) editsBetween(from, to int) []edit {
	end := t.versions[t.clamp(to)].edits
	return t.edits[min(t.versions[t.clamp(from)].edits, end):end]
}

// Size returns how many bytes the changes after version from, up to version to,
// inserted and deleted.
func (t *Timeline) Size(from, to int) (inserted, deleted int) {
	for _, short := range t.editsBetween(from, to) {
		if e := short.expand(); !e.IsFormat() {
			inserted, deleted = inserted+e.Len(), deleted+e.To-e.From
		}
	}
	return inserted, deleted
}

// At returns the version that stood at a time: the one before the first change
// that was made later. It reports false if the history starts later.
func (t *Timeline) At(time int64) (int, bool) {
	for n := range t.versions {
		if t.versions[n].Time > time {
			return max(n-1, 0), n > 0
		}
	}
	return t.Len(), true
}

// Pause is the number of quiet seconds after which people expect a new group.
const Pause = 60

// A Group is the changes First to Last, which one author made without a pause.
type Group struct{ First, Last int }

// Groups divides the versions wherever the author changes, or more than pause
// seconds pass. The base is a group of its own, and a named version ends one.
func (t *Timeline) Groups(pause int64) []Group {
	ends := map[int]bool{0: true}
	for _, name := range t.names {
		ends[name.Version] = true
	}
	groups := []Group{{}}
	for n := 1; n <= t.Len(); n++ {
		a, b := &t.versions[n-1], &t.versions[n]
		if ends[n-1] || a.Author != b.Author || max(b.Time-a.Time, a.Time-b.Time) > pause {
			groups = append(groups, Group{First: n})
		}
		groups[len(groups)-1].Last = n
	}
	return groups
}
