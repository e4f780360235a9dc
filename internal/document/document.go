package document

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/piece"
)

const restAfter = 2 * time.Second // of quiet, before housekeeping

// A Document is the state of one open file.
type Document struct {
	NoFinalNewline bool // a new file is not to gain one

	path       string
	folder     string // the shared folder that it is a member of, or ""
	private    bool
	readOnly   bool
	restarting bool // it waits for the answer to a Restart
	recovered  bool // it opened with edits that a window left unsaved

	me       *participant.Participant
	journal  Journal
	history  History
	review   Review
	file     *filesync.File
	encoding Encoding
	huge     *hugeBase   // nil unless the file is read on demand
	offered  *piece.Text // the message that the file held before this one
	edits    int         // how many there have been

	now, restAt time.Time
	follow      func(participant.Followed)
	effects     []Effect
	notices     []record.Notice
}

// hugeBase is the first text of a huge file.
type hugeBase struct {
	store  io.ReaderAt
	source *piece.Source
	index  piece.Index // of its lines, once they are counted
	failed bool        // to count them
	copied bool        // for the journal
}

// Open returns the document that an Opening describes.
func Open(o Opening, now time.Time) (*Document, error) {
	d := &Document{now: now}
	if err := d.load(o); err != nil {
		return nil, err
	}
	d.me.Steps().MarkOpening()
	d.review.advance()
	return d, nil
}

// Participant returns the replica, with this user's part in it.
func (d *Document) Participant() *participant.Participant { return d.me }

// Share returns the document's state towards its relay. It is nil, and still
// reports, if the document is not shared.
func (d *Document) Share() *participant.Share { return d.me.Share() }

// Journal returns its state towards its journal.
func (d *Document) Journal() *Journal { return &d.journal }

// File returns its state towards its file.
func (d *Document) File() *filesync.File { return d.file }

// History returns the way to its earlier versions.
func (d *Document) History() *History { return &d.history }

// Review returns its threads.
func (d *Document) Review() *Review { return &d.review }

// Encoding returns the character set and line ends of its file.
func (d *Document) Encoding() *Encoding { return &d.encoding }

// Follow has f told of every edit from now on.
func (d *Document) Follow(f func(participant.Followed)) { d.follow = f }

// Text returns the present text.
func (d *Document) Text() piece.Text { return d.me.Text() }

// Edits returns a number that grows whenever the text changes.
func (d *Document) Edits() int { return d.edits }

// Path returns the file's absolute path, or "" if it has none yet.
func (d *Document) Path() string { return d.path }

// Folder returns the shared folder that the file is a member of, or "". That folder
// then has its link and its connection.
func (d *Document) Folder() string { return d.folder }

// Name returns what to call the document.
func (d *Document) Name() string {
	if d.path == "" {
		return "untitled"
	}
	return filepath.Base(d.path)
}

// Private reports whether nothing of the document is kept but in its file.
func (d *Document) Private() bool { return d.private }

// Huge reports whether the file is read on demand.
func (d *Document) Huge() bool { return d.huge != nil }

// Editable returns why the text cannot be edited, or nil.
func (d *Document) Editable() error { return d.me.Editable() }

// Edit makes edits as one change, each in the text that the one before leaves.
// With join they become part of the last undo step.
func (d *Document) Edit(edits []piece.Edit, join bool) error {
	if d.restarting {
		return errors.New("the file is being read again; try once more")
	}
	return d.me.Edit(edits, join)
}

// Handle takes in an event.
func (d *Document) Handle(e Event) {
	if e.Reopened != nil {
		d.reopen(*e.Reopened)
	}
	if e.Moved != nil {
		fileSide{d}.move(*e.Moved)
	}
	if e.Journal != nil {
		d.journal.hear(e.Journal)
	}
	if e.History != nil {
		d.history.hear(e.History)
	}
	fileSide{d}.hear(e)
	if e.Relayed != nil && d.Share() != nil {
		d.Share().SetPosition(*e.Relayed)
	}
	if e.Relay != nil {
		d.hearRelay(e.Relay)
	}
	if e.Review != nil {
		d.review.hear(e.Review)
	}
	if d.me.Count(e.Index) {
		d.huge.index = e.Index
	}
	if e.Uncounted && d.Huge() {
		d.huge.failed = true
	}
	if e.NotShared != "" {
		d.warn("Not shared: %s", e.NotShared)
	}
	if e.Problem != "" {
		d.restarting = false
		d.file.Unreadable()
		d.warn("%s", e.Problem)
	}
	d.me.Advance()
	d.file.Advance()
	d.review.advance()
}

// Advance sets the clock, and does what has come due.
func (d *Document) Advance(now time.Time) {
	d.now = now
	d.me.Advance()
	if deadline.Due(now, &d.restAt) {
		d.rest()
	}
	if deadline.Due(now, &d.history.retryAt) && d.file.Unmerged() {
		d.history.recall()
	}
	d.file.Advance()
	if deadline.Due(now, &d.journal.retryAt) {
		d.journal.touched = true
		d.history.recallIfNeeded()
	}
}

// Deadline returns when Advance next has work, or the zero time.
func (d *Document) Deadline() time.Time {
	return deadline.Soonest(d.me.Deadline(), d.restAt, d.file.Deadline(), d.journal.retryAt, d.history.retryAt, d.review.RetryAt)
}

// Take returns the effects that the calls since the last Take ask for, in the
// order in which to do them.
func (d *Document) Take() []Effect {
	d.review.collect()
	d.journal.commit()
	d.review.post()
	d.Share().Send()
	effects := d.effects
	d.effects = nil
	return effects
}

// Notices returns what there is to tell the user since it was last called.
func (d *Document) Notices() []record.Notice {
	notices := d.notices
	d.notices = nil
	return notices
}

// Close ends the document. Its last effects follow. With discard, the unsaved
// edits will not be there when it is next opened.
func (d *Document) Close(discard bool) {
	j := &d.journal
	d.me.MergeAll()
	if (discard || !d.file.Dirty()) && (d.Huge() || d.path == "") {
		d.do(Forget{})
		j.closed = true
		return
	}
	j.discarded = discard && d.file.Dirty()
	if j.discarded && j.exists {
		j.add(record.Discarded(d.me.Replica().Heads()))
	}
	j.checkpoint(closingTail)
	d.review.rest(true)
	j.notePosition()
}

// Settled reports whether the document waits for nothing from its own disk.
func (d *Document) Settled() bool {
	return d.file.Settled() && d.me.Deadline().IsZero() && !d.history.asked && d.journal.committed == d.journal.sent && d.review.Stored()
}

// rest does the housekeeping that can wait until nobody is typing.
func (d *Document) rest() {
	d.me.Rest()
	d.journal.checkpoint(restingTail)
	d.journal.notePosition()
	d.Share().People().AnnounceHash()
	d.review.rest(false)
	d.history.trim()
}

func (d *Document) do(e Effect) { d.effects = append(d.effects, e) }

func (d *Document) tell(format string, args ...any) {
	d.notices = append(d.notices, record.Notice{Text: fmt.Sprintf(format, args...)})
}

func (d *Document) warn(format string, args ...any) {
	d.notices = append(d.notices, record.Notice{Text: fmt.Sprintf(format, args...), Problem: true})
}
