// Package document is one open document: it ties the text and its log to a
// journal, a file and a relay.
//
// A Document is a step function. Edits, events and the time go in; effects and
// notices come out. It does no I/O but for reading the store of a huge file.
//
// Its state is a replica, and what each of three other places is known to hold:
//
//   - the journal, a set of operations. Whatever else the log has is committed
//     with the next effects.
//   - the relay, a set of operations. Whatever else the log has is sent as soon
//     as nothing is in flight.
//   - the file, one version. Package filesync keeps the two in step.
package document

import (
	"errors"
	"fmt"
	"io"
	"time"

	"quire/collab"
	"quire/internal/document/filesync"
	"quire/internal/text/history"
	"quire/piece"
	"quire/undo"
)

const (
	restAfter   = 2 * time.Second // of quiet, before housekeeping
	sliceLength = 1000            // changes merged between two paints
)

// A Document is the state of one open file.
type Document struct {
	path     string
	author   undo.Author
	private  bool
	readOnly bool

	recovered bool // it opened with edits that a window left unsaved

	replica *collab.Replica
	text    piece.Text // the replica's, unless stale
	stale   bool
	edits   int           // how many there have been
	inbox   []undo.Change // received, and not yet merged
	source  *piece.Source // of a huge file, as are the next two
	store   io.ReaderAt
	index   piece.Index
	copied  bool // the huge file, for the journal

	lineEnd  string
	mixed    bool        // the text has other line ends too
	offered  *piece.Text // the last message
	imported undo.ID     // the change that an Import gives the journal

	steps   steps
	past    past
	twins   twinWatch
	journal journalState
	file    *filesync.File
	share   *shareState // nil unless shared

	now, restAt time.Time
	follow      func(Followed)
	effects     []Effect
	notices     []Notice
}

// Followed tells of an edit to the text. With Reset, it tells instead that the
// text was swapped for another, and no position can be mapped.
type Followed struct {
	Edit  piece.Edit
	By    history.Stamp
	Reset bool
}

// Open returns the document that an Opening describes.
func Open(o Opening, now time.Time) (*Document, error) {
	d := &Document{now: now}
	if err := d.load(o); err != nil {
		return nil, err
	}
	d.steps.earlier = d.replica.Vector()
	return d, nil
}

// Follow has f told of every edit from now on.
func (d *Document) Follow(f func(Followed)) { d.follow = f }

// Text returns the present text.
func (d *Document) Text() piece.Text {
	if d.stale {
		d.text, d.stale = d.replica.Text(), false
	}
	return d.text
}

// Path returns the file's absolute path, or "" if it has none yet.
func (d *Document) Path() string { return d.path }

// Private reports whether nothing of the document is kept but in its file.
func (d *Document) Private() bool { return d.private }

// Huge reports whether the file is read on demand.
func (d *Document) Huge() bool { return d.source != nil }

// Edits returns a number that grows whenever the text changes.
func (d *Document) Edits() int { return d.edits }

// Editable returns why the text cannot be edited, or nil.
func (d *Document) Editable() error {
	switch saving, _ := d.file.Saver().Current(); {
	case d.readOnly:
		return errors.New("opened with --readonly; Save as makes a copy to edit")
	case d.share != nil && d.share.view:
		return errors.New("this is a view-only link; ask for the edit link")
	case d.Huge() && saving != nil && (saving.To != "" || d.private): // these end by opening the file afresh
		return errors.New("wait until the save has ended")
	}
	return nil
}

// Handle takes in an event.
func (d *Document) Handle(e Event) {
	if e.Reopened != nil {
		d.reopen(*e.Reopened)
	}
	if e.Journal != nil {
		d.readJournal(e.Journal)
	}
	if e.History != nil {
		d.recalled(e.History)
	}
	if e.Disk != nil {
		d.file.Saw(e.Disk)
	}
	if e.Save != nil {
		if d.file.Saver().Hear(e.Save); e.Save.Outcome == filesync.Done {
			d.tidy()
		}
	}
	if e.Imported != nil {
		d.journal.exists = d.journal.exists || !e.Imported.Refused
		d.file.Imported(*e.Imported)
	}
	if len(e.Late) > 0 {
		d.file.SawLate(e.Late)
	}
	if e.Disk != nil || e.Save != nil || e.Imported != nil {
		d.journal.touched = true // the journal may have become the only copy, or ceased to be
	}
	if e.Line != nil && d.share != nil {
		d.lineNews(*e.Line)
	}
	d.count(e.Index)
	if e.Problem != "" {
		d.file.Unreadable()
		d.warn("%s", e.Problem)
	}
	d.mergeSlice()
	d.dropTwins()
	d.file.Advance()
}

func (d *Document) count(index piece.Index) {
	if index != nil && d.Huge() && d.replica.Count(d.source, index) == nil {
		d.index, d.stale = index, true
	}
}

// Advance sets the clock, and does what has come due.
func (d *Document) Advance(now time.Time) {
	d.now = now
	d.mergeSlice()
	d.dropTwins()
	if d.due(&d.restAt) {
		d.rest()
	}
	if d.due(&d.past.retryAt) && d.Unmerged() {
		d.recall()
	}
	d.file.Advance()
	if d.due(&d.journal.retryAt) {
		if d.journal.touched = true; d.replica.NeedsHistory() {
			d.recall()
		}
	}
}

// Deadline returns when Advance next has work, or the zero time.
func (d *Document) Deadline() time.Time {
	if len(d.inbox) > 0 || d.twins.due && d.merged() {
		return d.now
	}
	return filesync.Soonest(d.restAt, d.file.Deadline(), d.journal.retryAt, d.past.retryAt, d.twins.retryAt)
}

func (d *Document) due(at *time.Time) bool { return filesync.Due(d.now, at) }

// Take returns the effects that the calls since the last Take ask for, in the
// order in which to do them.
func (d *Document) Take() []Effect {
	d.commit()
	d.send()
	effects := d.effects
	d.effects = nil
	return effects
}

// Notices returns what there is to tell the user since it was last called.
func (d *Document) Notices() []Notice {
	notices := d.notices
	d.notices = nil
	return notices
}

// Close ends the document. Its last effects follow. With
// discard, the unsaved edits will not be there when it is next opened.
func (d *Document) Close(discard bool) {
	d.mergeSome(len(d.inbox))
	if (discard || !d.Dirty()) && (d.Huge() || d.path == "") {
		d.do(Forget{})
		d.journal.closed = true
		return
	}
	if d.journal.discarded = discard && d.Dirty(); d.journal.discarded && d.journal.exists {
		d.record(Discarded(d.replica.Heads()))
	}
	d.checkpoint(closingTail)
	d.notePosition()
}

func (d *Document) do(e Effect) { d.effects = append(d.effects, e) }

func (d *Document) tell(format string, args ...any) {
	d.notices = append(d.notices, Notice{Text: fmt.Sprintf(format, args...)})
}

func (d *Document) warn(format string, args ...any) {
	d.notices = append(d.notices, Notice{Text: fmt.Sprintf(format, args...), Problem: true})
}

// applied is told of every edit, whoever made it.
func (d *Document) applied(a collab.Applied) {
	d.stale, d.restAt = true, d.now.Add(restAfter)
	d.edits++
	d.steps.follow(a, d.steps.authoring)
	if d.share != nil {
		d.share.follow(a.Edit)
	}
	if d.follow != nil {
		d.follow(Followed{Edit: a.Edit, By: history.Stamp{Author: a.Change.Author, Time: a.Change.Time}})
	}
}

// mergeSlice merges a part of the inbox, so that a long absence does not hold
// up the screen.
func (d *Document) mergeSlice() {
	n := 0
	for ; n < min(sliceLength, len(d.inbox)) && d.replica.Prepare(&d.inbox[n]); n++ {
		d.merge(d.inbox[n : n+1])
	}
	d.dropMerged(n)
}

// mergeSome merges the first n changes of the inbox, however long that takes.
func (d *Document) mergeSome(n int) {
	d.merge(d.inbox[:n])
	d.dropMerged(n)
}

func (d *Document) merge(changes []undo.Change) {
	for i := range changes { // one at a time, so that a bad one takes no others with it
		d.suspect(&changes[i])
		if err := d.replica.Receive(changes[i]); err != nil {
			d.badChanges(err)
		}
	}
}

func (d *Document) dropMerged(n int) {
	if n == 0 {
		return
	}
	if d.inbox = d.inbox[n:]; len(d.inbox) == 0 {
		d.inbox = nil
	}
	d.moved()
}

// moved does what follows from a new version.
func (d *Document) moved() {
	d.journal.touched = true
	if d.replica.NeedsHistory() {
		d.recall()
	}
	if d.share != nil {
		d.placePeers()
		d.file.Saver().PlanAutosave()
	}
}

// merged reports whether all that was received is in the text.
func (d *Document) merged() bool { return len(d.inbox) == 0 && d.replica.Waiting() == 0 }

func (d *Document) badChanges(err error) {
	if d.share == nil || errors.Is(err, undo.ErrDamaged) {
		d.warn("A change could not be merged and was dropped: %v", err)
		return
	}
	d.stopSyncing(err.Error())
}

// rest does the housekeeping that can wait until nobody is typing.
func (d *Document) rest() {
	d.tidy()
	d.checkpoint(restingTail)
	d.notePosition()
	d.announceHash()
	d.trim()
}

// tidy rests the replica, unless that would throw away a half-prepared merge.
func (d *Document) tidy() {
	if len(d.inbox) == 0 {
		d.replica.Rest()
		d.stale = true
	}
}
