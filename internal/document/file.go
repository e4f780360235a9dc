package document

import (
	"cmp"
	"slices"
	"time"

	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/storage/journal"
	"quire/internal/text/charset"
	"quire/piece"
	"quire/undo"
)

// fileSide is the document as its file sees it.
type fileSide struct{ d *Document }

func (s fileSide) View() filesync.View {
	s.d.mergeSome(len(s.d.inbox)) // the saved version may be among them
	return s.Glance()
}

func (s fileSide) Glance() filesync.View {
	d := s.d
	return filesync.View{
		Path: d.path, Name: d.Name(), Now: d.now, Author: d.author,
		Text: d.Text(), Edits: d.edits, Replica: d.replica, Floor: d.past.floor,
		Shared: d.share != nil, ViewOnly: d.ViewOnly(), ReadOnly: d.readOnly, Huge: d.Huge(), OnScreen: d.follow != nil,
		Recallable: !d.hasHistory() && d.past.lost == nil, Recalling: d.past.asked || !d.past.retryAt.IsZero(),
		Connecting: d.share != nil && d.share.state == Connecting,
	}
}

func (s fileSide) Apply(c undo.Change, unwatched bool) error {
	d := s.d
	if unwatched {
		d.steps.addStandIn(c.ID)
	}
	if d.imported == c.ID {
		d.journal.held.Add(&c)
	}
	d.suspect(&c)
	d.steps.authoring, d.steps.last, d.steps.imports = true, undo.ID{}, append(d.steps.imports, c.ID.Replica)
	err := d.replica.Receive(c)
	d.steps.authoring = false
	d.moved()
	d.SampleLineEnds()
	return err
}

func (s fileSide) Now() time.Time     { return s.d.now }
func (s fileSide) InStep()            { s.d.checkSource() }
func (s fileSide) Tell(n Notice)      { s.d.notices = append(s.d.notices, n) }
func (s fileSide) Record(saved Saved) { s.d.record(SavedRecord(saved)) }
func (s fileSide) Recall()            { s.d.recall() }

func (s fileSide) Look(ifChanged bool) { s.d.doAfterCommit(Look{ifChanged}) }

func (s fileSide) Write(save filesync.Save) { s.d.doAfterCommit(Save(save)) }

func (s fileSide) Import(i filesync.Import) {
	effect := Import{Replica: s.d.replica.Next().Replica, After: i.After, Saved: i.Saved}
	if s.d.imported = i.Change.ID; i.Change.Len() > 0 {
		effect.Changes = undo.Encode([]undo.Change{i.Change})
	}
	s.d.doAfterCommit(effect)
}

func (s fileSide) Restart() {
	s.d.journal.closed = true
	s.d.do(Restart{})
}

func savedAsBase(o Opening, base piece.Text) Saved {
	s := filesync.Holding(nil, base)
	s.Time, s.Hash, s.Stamp = o.Origin.Time, o.Disk.Hash, o.Disk.Stamp
	s.Behind = o.Path == "" && base.Len() > 0 // piped text is in no file
	return s
}

// meetFile compares the text that the journal gave with the file.
func (d *Document) meetFile(o Opening) {
	left, _ := newest[note](o.Journal.Records, journal.Note)
	discarded := len(left.Discarded) > 0 && slices.Equal(left.Discarded, d.replica.Heads())
	if d.isNextMessage(o) {
		d.startNextMessage(o, discarded)
	} else {
		d.file.Open(filesync.Opening{Disk: &o.Disk, Watched: o.Watched, Adopt: discarded})
	}
	if d.Huge() && form.IsQuire(d.path) {
		d.warn("%s is open as plain text: it is over 32 MiB.", d.Name())
	}
	if enc := charset.Marked(o.Disk.Data); enc != charset.UTF8 && d.Encoding() == charset.UTF8 && !d.Unsaved() {
		d.warn("%s starts as %s but is not valid as that, so it is shown byte by byte.", d.Name(), enc)
	}
	d.SampleLineEnds()
	d.recovered = d.journal.exists && d.share == nil && !o.Watched && d.Dirty()
	d.file.Saver().PlanAutosave()
}

// keepBase has a huge file copied, once an edit depends on it.
func (d *Document) keepBase() {
	if d.Huge() && !d.copied {
		d.copied = true
		d.doAfterCommit(CopyBase{})
	}
}

// Revert makes the text what the file holds. Unless the file is huge, that can
// be undone.
func (d *Document) Revert() {
	switch err := d.Editable(); {
	case d.Huge() || d.path == "":
		fileSide{d}.Restart()
	case err != nil:
		d.warn("%v", err)
	default:
		d.file.Revert()
	}
}

// Save writes the text to its file, or with a path, to that file, which then
// becomes the document's.
func (d *Document) Save(to string) {
	if to == "" && d.readOnly {
		d.warn("Opened with --readonly; Save as makes a copy.")
		return
	}
	text, last, path := d.Text(), d.file.Last(), cmp.Or(to, d.path)
	if err := (Save{Path: d.path, Text: text, Huge: d.Huge()}).fits(path); err != nil {
		d.warn("Not saved: %v.", err)
		return
	}
	if isNew := d.Missing() && last.Generation == 0 && last.Len == 0 && !last.Behind; isNew && text.Len() > 0 && d.share == nil && !form.IsQuire(path) {
		// Only a plain file that is being created gains a final newline.
		end := text.Len()
		if final, _ := text.Bytes(end-1, end); final[0] != '\n' && final[0] != '\r' {
			_ = d.Edit([]piece.Edit{{From: end, To: end, Text: d.lineEnd}}, true) // or it is saved without
		}
	}
	if to != "" {
		d.keepSteps()
	}
	d.file.Saver().Save(to)
}

// Flush is Save with nobody at the keys: it waits for any program that has the file open.
func (d *Document) Flush() { d.file.Saver().Flush() }

// Question returns what the document is waiting to be told.
func (d *Document) Question() filesync.Question { return d.file.Question() }

// Postpone withdraws the question. The next save asks it again.
func (d *Document) Postpone() { d.file.Postpone() }

// Answer answers the question.
func (d *Document) Answer(choice filesync.Choice) {
	if d.Question() == filesync.SaveAsUTF8 && choice == filesync.Yes {
		if err := d.SetEncoding(charset.UTF8); err != nil {
			d.warn("%v", err)
			choice = filesync.No
		}
	}
	d.file.Answer(choice)
}

// Dirty reports whether the text differs from the file.
func (d *Document) Dirty() bool { return d.file.Dirty() }

// Unsaved reports whether the text differs from what was last saved, whether or
// not the file is still there.
func (d *Document) Unsaved() bool { return d.file.Unsaved() }

// AsPiped reports whether the text has no file, and is just what was piped in.
func (d *Document) AsPiped() bool { return d.path == "" && d.share == nil && !d.file.Edited() }

// Missing reports whether there is no file, as yet or any longer.
func (d *Document) Missing() bool { return d.file.Missing() }

// Saving reports whether a save is under way, and what percentage is written.
func (d *Document) Saving() (percent int, saving bool) { return d.file.Saver().Progress() }

// Unmerged reports whether the file holds a change that the text does not.
func (d *Document) Unmerged() bool { return d.file.Unmerged() }

// Importing reports whether that change is about to be in the text.
func (d *Document) Importing() bool { return d.file.Importing() }

// Unmergeable returns why that change cannot be taken in, or nil.
func (d *Document) Unmergeable() error { return d.file.Unmergeable() }

// BeingWritten reports whether the document waits for another program to finish with the file.
func (d *Document) BeingWritten() bool { return d.file.Writing() }

// Filed reports whether the file holds a version with all of these operations.
func (d *Document) Filed(operations undo.Vector) bool { return d.file.Holds(operations) }

// Settled reports whether the document waits for nothing from its own disk.
func (d *Document) Settled() bool {
	return d.file.Settled() && d.twins.retryAt.IsZero() && (!d.twins.due || !d.merged()) && !d.past.asked && len(d.inbox) == 0 && d.journal.committed == d.journal.sent
}

// Warning returns what is not safe at present, if anything.
func (d *Document) Warning() string {
	switch {
	case d.file.Saver().Failure() != "":
		return "Not saved: " + d.file.Saver().Failure()
	case d.journal.failure != "":
		return "Typing is not safe from a crash until saved: " + d.journal.failure
	case d.share != nil && d.share.stopped != "":
		return "Not syncing: " + d.share.stopped
	}
	return ""
}

// UnsavedIn returns the version that an Opening's journal has reached, if that
// has unsaved edits and is not shared.
func UnsavedIn(o Opening) (heads []undo.ID, found bool) {
	if o.Link != "" || o.Origin.Huge != nil || len(o.Journal.Records) == 0 {
		return nil, false
	}
	o.Path, o.Journal.Records = "", slices.Clone(o.Journal.Records) // with no path, the file is not merged
	d, err := Open(o, time.Time{})
	if err != nil || !d.Unsaved() {
		return nil, false
	}
	return d.replica.Heads(), true
}
