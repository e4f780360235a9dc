package filesync

import (
	"fmt"
	"slices"
	"time"

	"quire/collab"
	"quire/internal/app/deadline"
	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/piece"
	"quire/undo"
)

// pollEvery is how often a file is looked at while its writer may close it,
// which raises no event.
const pollEvery = 250 * time.Millisecond

// A Document is what a File needs of the document that it belongs to.
type Document interface {
	// View merges what has been received, and describes the document.
	View() View
	// Glance is View without the merging.
	Glance() View
	Now() time.Time
	// Apply merges an outside change, as this user's next undo step.
	Apply(c undo.Change, unwatched bool) error
	// Collided is told, after that, where the merge had to guess. The ranges are in a text that may no longer be the present one.
	// The versions are the document and the file, as they met.
	Collided(found []reconcile.Collision, in piece.Text, versions [2]piece.Text)
	// InStep is told whenever the file and the text have been compared.
	InStep()
	Tell(record.Notice)

	// Each of these asks for an effect.
	Record(record.Saved)
	Look(ifChanged bool)
	Write(Save)
	Import(Import)
	Recall()
	Restart()
}

// A View describes a document at one moment.
type View struct {
	Path, Name string
	Now        time.Time
	Author     undo.Author

	Text    piece.Text
	Edits   int             // grows whenever the text changes
	Replica *collab.Replica // only to be read
	Floor   undo.Checkpoint // where its log starts

	Shared, InFolder, ViewOnly, ReadOnly, Huge, OnScreen bool

	ThreadsUnsaved bool // the file holds threads, and not these

	Counting   bool // the lines of a huge file
	Restarting bool

	Recallable bool // history before the floor can be asked for
	Recalling  bool
	Connecting bool // the relay may have changes that the text lacks
}

// A File is the state of one document's file.
type File struct {
	doc Document
	savedVersions
	missing  bool
	followed bool

	change change
	saver  Saver
	lookAt time.Time

	replacedIsOpen bool   // a program has a replaced file open
	writerActive   bool   // the program that has the file open has been seen to write
	trusted        uint64 // the inode whose open writer the user has agreed to

	sum      uint64 // the text's hash
	sumEdits int    // when it was taken
}

// New returns the state of a file that has held some versions.
func New(doc Document, saves ...record.Saved) *File {
	f := &File{doc: doc, savedVersions: savedVersions{saves: saves, texts: textCache{}}}
	f.saver.file = f
	return f
}

// Saver returns what writes the text to the file.
func (f *File) Saver() *Saver { return &f.saver }

// Last returns what the file last held.
func (f *File) Last() record.Saved { return f.last() }

// Missing reports whether there is no file, as yet or any longer.
func (f *File) Missing() bool { return f.missing }

// deleted reports whether the file has gone since it last held the text.
func (f *File) deleted() bool { return f.missing && !f.last().Behind }

// Dirty reports whether a save would change the file.
func (f *File) Dirty() bool { return f.TextDirty() || f.doc.Glance().ThreadsUnsaved }

// TextDirty reports whether the text differs from the file.
func (f *File) TextDirty() bool { return f.missing && f.last().Len > 0 || f.Unsaved() }

// Unsaved reports whether the text differs from what was last saved, whether or
// not the file is still there.
func (f *File) Unsaved() bool { return f.last().Behind || f.Edited() }

// Edited reports whether the text differs from the last version in the list.
func (f *File) Edited() bool {
	v, last := f.doc.Glance(), f.last()
	switch {
	case last.Len != v.Text.Len():
		return true
	case len(last.Patch) == 0 && slices.Equal(last.Heads, v.Replica.Heads()):
		return false
	case f.sumEdits != v.Edits:
		f.sum, f.sumEdits = sumOf(v.Text), v.Edits
	}
	return last.Sum == 0 || f.sum != last.Sum
}

// Holds reports whether the file holds a version with all of these operations.
func (f *File) Holds(operations undo.Vector) bool {
	last := f.last()
	seen, ok := f.doc.Glance().Replica.Seen(last.Heads)
	return ok && len(last.Patch) == 0 && !last.Behind && !f.missing && !f.doc.Glance().ThreadsUnsaved && seen.Covers(operations)
}

// Settled reports whether nothing is on its way to or from the disk.
func (f *File) Settled() bool {
	return f.saver.current == nil && f.change.phase != importing && f.change.phase != looking && !f.replacedIsOpen
}

// Heard takes in a record that another window has journalled.
func (f *File) Heard(s record.Saved) {
	if f.add(s) && f.change.phase != inStep {
		f.lookAgain() // that window may have settled the matter
	}
}

// Reread records that the file's bytes stand for the present text, read another way.
func (f *File) Reread() {
	v, last := f.doc.Glance(), f.last()
	f.note(Holding(v.Replica.Heads(), v.Text), &record.Disk{Hash: last.Hash, Stamp: last.Stamp})
}

// note records that the file holds a version, with no check against other windows.
func (f *File) note(s record.Saved, disk *record.Disk) {
	s.Generation, s.Time, s.Hash, s.Stamp = f.generation()+1, f.doc.Now().Unix(), disk.Hash, disk.Stamp
	f.add(s)
	f.doc.Record(s)
}

// Advance does what has come due, or was waiting for the document.
func (f *File) Advance() {
	now := f.doc.Now()
	if deadline.Due(now, &f.lookAt) {
		f.doc.Look(f.change.phase != looking)
		if f.change.phase == looking || f.change.phase == beingWritten || f.saver.blocked {
			f.poll()
		}
	}
	if deadline.Due(now, &f.change.until) || f.change.phase == catchingUp && !f.behind() {
		f.consider()
	}
	if deadline.Due(now, &f.saver.besideAt) {
		f.saver.saveBesideIdleWriter()
	}
	if deadline.Due(now, &f.saver.autosaveAt) {
		f.saver.Autosave()
	}
}

// Deadline returns when Advance next has work, or the zero time.
func (f *File) Deadline() time.Time {
	return deadline.Soonest(f.lookAt, f.change.until, f.saver.autosaveAt, f.saver.besideAt)
}

func (f *File) poll() { f.lookAt = deadline.Soonest(f.lookAt, f.doc.Now().Add(pollEvery)) }

// tell passes on a sentence that starts with the file's name.
func (f *File) tell(topic record.Topic, rest string) {
	f.doc.Tell(record.Notice{Text: f.doc.Glance().Name + " " + rest, Topic: topic})
}

func (f *File) warn(rest string, err error) {
	if err != nil {
		rest = fmt.Sprintf("%s: %v", rest, err)
	}
	f.doc.Tell(record.Notice{Text: f.doc.Glance().Name + " " + rest + ".", Problem: true})
}
