package document

import (
	"fmt"
	"path/filepath"
	"slices"

	"quire/collab"
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/undo"
)

// load sets all of a document's state from an Opening: the newest checkpoint,
// the changes after it, and then whatever happened to the file meanwhile.
func (d *Document) load(o Opening) error {
	*d = Document{
		path: o.Path, author: o.Author, private: o.Private, readOnly: o.ReadOnly,
		now: d.now, edits: d.edits + 1, stale: true, effects: d.effects, notices: d.notices,
	}
	records := o.Journal.Records
	floor, err := d.startingPoint(o)
	if err != nil {
		return fmt.Errorf("cannot open %s: %w", d.Name(), err)
	}
	d.replica = collab.Open(o.Replica, floor)
	d.past = past{origin: o.Origin, floor: floor}
	d.journal = journalState{held: d.replica.Vector(), exists: len(records) > 0}
	d.steps = steps{whole: len(floor.Heads) == 0, earlier: d.journal.held}
	var saves []Saved
	if !slices.ContainsFunc(records, isFinalSave) && len(records) > 0 {
		saves = []Saved{{Hash: "lost", Behind: true}} // the file must be compared with the base
	} else if len(records) == 0 {
		saves = []Saved{savedAsBase(o, floor.Text)}
	}
	d.file = filesync.New(fileSide{d}, saves...)

	d.replica.Follow(func(a collab.Applied) { d.steps.follow(a, a.Change.Author.ID == d.author.ID) })
	d.readJournal(&o.Journal)
	d.mergeSome(len(d.inbox))
	if d.merged() {
		d.twins = twinWatch{} // the window that journalled these has looked, and what it left has been seen
	}
	d.replica.Follow(d.applied)
	d.steps.earlier, d.stale = d.replica.Vector(), true
	if d.replica.Waiting() > 0 && !d.replica.NeedsHistory() {
		d.warn("Some edits follow a damaged part of the journal, and could not be recovered.")
	}
	if o.Link != "" {
		d.startSharing(o)
	}
	d.meetFile(o)
	if o.Problem != "" {
		d.warn("%s", o.Problem)
	}
	return nil
}

// Name returns what to call the document.
func (d *Document) Name() string {
	if d.path == "" {
		return "untitled"
	}
	return filepath.Base(d.path)
}

// Recovered reports whether the document opened with edits that a window left unsaved.
func (d *Document) Recovered() bool { return d.recovered }

// LastEdit returns where the last edit ended, in a document just opened from o.
// If a checkpoint or a merge hides that, it is the end of the last word
// that differs from the file.
func (d *Document) LastEdit(o Opening) int {
	changes, _ := changesIn(o.Journal.Records) // load has told of any damage
	if heads := d.replica.Heads(); len(changes) > 0 && len(heads) == 1 {
		c := changes[len(changes)-1]
		if n := len(c.Ops); n > 0 && c.Ops[n-1].Kind != undo.Format && c.ID.Replica == heads[0].Replica && d.merged() {
			return c.Ops[n-1].Pos + max(0, c.Ops[n-1].Growth())
		}
	}
	file, err := form.Read(o.Path, o.Disk.Data)
	if err != nil || d.Huge() {
		return 0
	}
	last := 0
	for _, e := range form.Difference(file, d.Text()) {
		last = max(last, e.From+e.Len())
	}
	return last
}
