package document

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/text/charset"
	"quire/internal/text/diff"
	"quire/piece"
	"quire/undo"
)

// load sets all of a document's state from an Opening: the newest checkpoint,
// the changes after it, and then whatever happened to the file meanwhile.
func (d *Document) load(o Opening) error {
	*d = Document{
		path: o.Path, folder: o.Folder, private: o.Private, readOnly: o.ReadOnly,
		NoFinalNewline: d.NoFinalNewline, now: d.now, edits: d.edits + 1, effects: d.effects, notices: d.notices,
	}
	start := participant.Start{Replica: o.Replica, Author: o.Author, Origin: o.Origin, Unmerged: o.Folder != ""}
	huge, floor, err := startingPoint(o)
	if err != nil {
		return fmt.Errorf("cannot open %s: %w", d.Name(), err)
	}
	if huge != nil {
		start.Source = huge.source
		d.do(Scan{huge.source})
	}
	d.huge, start.Floor = huge, floor
	d.review.Device, d.review.Commenter = o.Device, o.Commenter
	d.attach(participant.New(owner{d}, start))
	d.journal.exists = len(o.Journal.Records) > 0
	d.file = filesync.New(fileSide{d}, firstSaves(o, floor.Text)...)

	d.journal.hear(&o.Journal)
	d.me.Load()
	if r := d.me.Replica(); r.Waiting() > 0 && !r.NeedsHistory() {
		d.warn("Some edits follow a damaged part of the journal, and could not be recovered.")
	}
	if o.Link != "" {
		d.resumeSharing(o)
	}
	d.review.open(&o)
	d.meetFile(o)
	if o.Problem != "" {
		d.warn("%s", o.Problem)
	}
	return nil
}

// attach gives a new document its participant, all of whose log the journal holds.
func (d *Document) attach(me *participant.Participant) {
	d.me, d.journal.held = me, me.Replica().Vector()
	d.journal.d, d.history.d, d.encoding.d = d, d, d
	d.review.attach(d)
}

// startingPoint returns the version that the journal's changes follow.
func startingPoint(o Opening) (*hugeBase, undo.Checkpoint, error) {
	var floor undo.Checkpoint
	err := form.RefuseNewer(o.Path, o.Disk.Data)
	records := o.Journal.Records
	checkpoint, base := record.Index(records, record.CheckpointKind), record.Index(records, record.BaseKind)
	switch {
	case err != nil:
	case o.Origin.Huge != nil && o.Store == nil:
		err = errors.New("the base of its history is missing")
	case o.Origin.Huge != nil:
		huge := newHugeBase(o.Store, o.Origin)
		return huge, undo.Checkpoint{Text: huge.source.Text()}, nil
	case checkpoint >= 0:
		floor, err = undo.DecodeCheckpoint(records[checkpoint].Data)
	case base >= 0:
		floor.Text, err = record.TextOf(records[base].Data)
	default:
		floor.Text, err = form.Read(o.Path, o.Disk.Data)
	}
	return nil, floor, err
}

func newHugeBase(store io.ReaderAt, origin record.Origin) *hugeBase {
	return &hugeBase{store: store, source: piece.NewSource(store, int(origin.Huge.Size))}
}

// firstSaves says what the file held, where the journal does not.
func firstSaves(o Opening, base piece.Text) []record.Saved {
	isFinalSave := func(r record.Record) bool {
		s, found := record.SavedIn(r)
		return found && !s.Pending
	}
	switch records := o.Journal.Records; {
	case len(records) == 0:
		return []record.Saved{savedAsBase(o, base)}
	case !slices.ContainsFunc(records, isFinalSave):
		return []record.Saved{{Hash: "lost", Behind: true}} // the file must be compared with the base
	}
	return nil
}

// meetFile compares the text that the journal gave with the file.
func (d *Document) meetFile(o Opening) {
	left := record.NoteIn(o.Journal.Records...)
	discarded := len(left.Discarded) > 0 && slices.Equal(left.Discarded, d.me.Replica().Heads())
	if isNextMessage(d, o) {
		startNextMessage(d, o, discarded)
	} else {
		d.file.Open(filesync.Opening{Disk: &o.Disk, Watched: o.Watched, Adopt: discarded})
	}
	if d.Huge() && form.IsQuire(d.path) {
		d.warn("%s is open as plain text: it is over 32 MiB.", d.Name())
	}
	if enc := charset.Marked(o.Disk.Data); enc != charset.UTF8 && d.encoding.Charset() == charset.UTF8 && !d.file.Unsaved() {
		d.warn("%s starts as %s but is not valid as that, so it is shown byte by byte.", d.Name(), enc)
	}
	d.encoding.SampleLineEnds()
	d.recovered = d.journal.exists && d.Share() == nil && !o.Watched && d.file.TextDirty()
	d.file.Saver().PlanAutosave()
}

// Recovered reports whether a document that has just been opened from o has edits
// that a window left unsaved, and where the last of them ended. If a checkpoint or
// a merge hides that, it is the end of the last word that differs from the file.
func (d *Document) Recovered(o Opening) (lastEdit int, recovered bool) {
	if !d.recovered {
		return 0, false
	}
	changes, _ := record.ChangesIn(o.Journal.Records) // load has told of any damage
	if heads := d.me.Replica().Heads(); len(changes) > 0 && len(heads) == 1 {
		c := changes[len(changes)-1]
		if n := len(c.Ops); n > 0 && c.Ops[n-1].Kind != undo.Format && c.ID.Replica == heads[0].Replica && d.me.Merged() {
			return c.Ops[n-1].Pos + max(0, c.Ops[n-1].Growth()), true
		}
	}
	if file, err := form.Read(o.Path, o.Disk.Data); err == nil && !d.Huge() {
		for _, e := range diff.Edits(file, d.Text()) {
			lastEdit = max(lastEdit, e.From+e.Len())
		}
	}
	return lastEdit, true
}

// UnsavedIn returns the version that an Opening's journal has reached, if that
// has unsaved edits and is not shared.
func UnsavedIn(o Opening) (heads []undo.ID, found bool) {
	if o.Link != "" || o.Origin.Huge != nil || len(o.Journal.Records) == 0 {
		return nil, false
	}
	o.Path, o.Journal.Records = "", slices.Clone(o.Journal.Records) // with no path, the file is not merged
	d, err := Open(o, time.Time{})
	if err != nil || !d.file.Unsaved() {
		return nil, false
	}
	return d.me.Replica().Heads(), true
}
