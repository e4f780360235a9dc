package document

import (
	"errors"
	"io"
	"slices"
	"time"

	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/review/threads"
	"quire/piece"
	"quire/undo"
)

// A State is a document at a quiet moment, as plain data. The document does not
// go on from it, but a replay does. So it must hold all that decides what the
// document does next, or that replay will differ from the run.
type State struct {
	Path     string `scrub:"path"`
	Folder   string `json:",omitempty" scrub:"path"`
	ReadOnly bool
	Edits    int
	ParticipantState

	Index     piece.Index `json:",omitempty"` // of a huge file, as are the next two
	Store     io.ReaderAt `json:"-"`
	Copied    bool
	Uncounted bool `json:",omitempty"`

	Seq        uint64 `scrub:"keep"`
	Exists     bool
	Tail, Sent int
	Keep       *bool     `json:",omitempty"`
	RetryAt    time.Time `json:",omitzero" scrub:"keep"`

	Review  ReviewState    `json:",omitzero"`
	Threads *threads.State `json:",omitempty"`

	FileState
	Mixed   bool
	LineEnd string    `scrub:"keep"`
	Offered []byte    `json:",omitempty" scrub:"checkpoint"`
	RestAt  time.Time `scrub:"keep"`
}

// The parts of a State that other packages describe.
type (
	// ParticipantState is the text, the undo steps and the sharing.
	ParticipantState = participant.State
	// FileState is the file.
	FileState = filesync.State
)

// Quiet reports whether the document is in the middle of nothing, so that a
// State would hold all that matters.
func (d *Document) Quiet() bool {
	j, h := &d.journal, &d.history
	return d.Settled() && d.me.Quiet() && d.file.Quiet() && j.Durable() && !j.touched && !j.closed &&
		h.lost == nil && len(h.fetched) == 0 && h.retryAt.IsZero() && d.review.adopting == nil
}

// State returns a quiet document as plain data, and changes nothing. It may share
// memory with the document, so copy it before the next event.
func (d *Document) State() (s State, err error) {
	j := &d.journal
	s = State{
		Path: d.path, Folder: d.folder, ReadOnly: d.readOnly, Edits: d.edits,
		Seq: j.seq, Exists: j.exists, Tail: j.tail, Sent: j.sent, Keep: j.keep, RetryAt: j.retryAt,
		FileState: d.file.State(), Mixed: d.encoding.mixed, LineEnd: d.encoding.lineEnd, RestAt: d.restAt,
		Review: d.review.ReviewState, Threads: d.review.State(),
	}
	if d.Huge() {
		s.Index, s.Store, s.Copied, s.Uncounted = d.huge.index, d.huge.store, d.huge.copied, d.huge.failed
	}
	s.ParticipantState, err = d.me.State()
	if err == nil && d.offered != nil {
		s.Offered, err = undo.Checkpoint{Text: *d.offered}.Encode()
	}
	return s, err
}

// Restore returns the document of a state, and shares nothing with that.
func Restore(s State, now time.Time) (*Document, error) {
	if len(s.Saves) == 0 {
		return nil, errors.New("the state is incomplete")
	}
	d := &Document{
		path: s.Path, folder: s.Folder, readOnly: s.ReadOnly, edits: s.Edits, now: now, restAt: s.RestAt,
		journal:  Journal{seq: s.Seq, exists: s.Exists, tail: s.Tail, sent: s.Sent, committed: s.Sent, keep: s.Keep, retryAt: s.RetryAt},
		encoding: Encoding{lineEnd: s.LineEnd, mixed: s.Mixed},
	}
	d.file = filesync.Restore(fileSide{d}, s.FileState)
	if offered, err := undo.DecodeCheckpoint(s.Offered); err == nil {
		d.offered = &offered.Text
	}
	var source *piece.Source
	if s.Origin.Huge != nil && s.Store != nil {
		d.huge = newHugeBase(s.Store, s.Origin)
		d.huge.index, d.huge.copied, d.huge.failed, source = s.Index, s.Copied, s.Uncounted, d.huge.source
	}
	me, err := participant.Restore(owner{d}, s.ParticipantState, source, s.Index)
	if err != nil {
		return nil, err
	}
	d.review.ReviewState = s.Review
	d.review.Watch.Spans = slices.Clone(s.Review.Watch.Spans)
	d.attach(me)
	d.review.Restore(s.Threads)
	d.review.started = true
	return d, nil
}
