package document

import (
	"errors"
	"io"
	"maps"
	"slices"
	"time"

	"quire/collab"
	"quire/internal/document/filesync"
	"quire/piece"
	"quire/undo"
)

// A State is a document at a quiet moment, as plain data. The document does not
// go on from it, but a replay does. So it must hold all that decides what the
// document does next, or that replay will differ from the run.
type State struct {
	Path     string `scrub:"path"`
	Replica  uint64 `scrub:"id"`
	Author   undo.Author
	ReadOnly bool
	Origin   Origin
	Edits    int

	Checkpoint []byte      `json:",omitempty" scrub:"checkpoint"` // the floor; a huge file has none
	Changes    []byte      `json:",omitempty" scrub:"changes"`    // since the floor
	Index      piece.Index `json:",omitempty"`
	Store      io.ReaderAt `json:"-"`
	Earlier    undo.Vector `scrub:"id"`
	Imports    []uint64    `scrub:"id"`
	Step       undo.ID
	Undo       *UndoState `json:",omitempty"` // 1.0 recorded none

	Seq        uint64 `scrub:"keep"`
	Exists     bool
	Tail, Sent int
	Keep       *bool     `json:",omitempty"`
	RetryAt    time.Time `json:",omitzero" scrub:"keep"`

	FileState
	Mixed, Copied bool
	LineEnd       string    `scrub:"keep"`
	Offered       []byte    `json:",omitempty" scrub:"checkpoint"`
	RestAt        time.Time `scrub:"keep"`

	Link   string       `json:",omitempty" scrub:"link"` // a secret, as in an Opening
	Shared *SharedState `json:",omitempty"`
}

// FileState is the part of a State that describes the file.
type FileState = filesync.State

// SharedState is the part of a State that describes the connection to the relay.
type SharedState struct {
	View, Noted, InFlight bool
	Position              position
	State                 Connection `scrub:"keep"`
	Reason, Stopped       string     `scrub:"words"`
	Mine                  []Selection
	Hash                  uint64 `scrub:"peersum"`
	Peers                 []Peer
	Presences             []presence
}

// Quiet reports whether the document is in the middle of nothing, so that a
// State would hold all that matters.
func (d *Document) Quiet() bool {
	return d.Settled() && d.Journalled() && d.merged() && !d.journal.touched && !d.journal.closed &&
		d.past.lost == nil && len(d.past.fetched) == 0 && len(d.steps.put) == 0 && d.past.retryAt.IsZero() && d.file.Quiet() &&
		(d.share == nil || d.share.wanted == nil && !slices.ContainsFunc(d.share.peers, func(p Peer) bool { return p.waiting }))
}

// State returns a quiet document as plain data, and changes nothing. It may share
// memory with the document, so copy it before the next event.
func (d *Document) State() (s State, err error) {
	j := &d.journal
	s = State{
		Path: d.path, Replica: d.replica.Next().Replica, Author: d.author, ReadOnly: d.readOnly, Origin: d.past.origin, Edits: d.edits,
		Index: d.index, Store: d.store, Earlier: d.steps.earlier, Imports: slices.Clone(d.steps.imports), Step: d.steps.last,
		Seq: j.seq, Exists: j.exists, Tail: j.tail, Sent: j.sent, Keep: j.keep, RetryAt: j.retryAt,
		FileState: d.file.State(), Mixed: d.mixed, Copied: d.copied, LineEnd: d.lineEnd, RestAt: d.restAt,
	}
	if l := d.share; l != nil {
		s.Link, s.Shared = l.link, &SharedState{
			View: l.view, Noted: l.noted, InFlight: l.inFlight, Position: l.position, State: l.state,
			Reason: l.reason, Stopped: l.stopped, Mine: l.mine, Hash: l.hash, Peers: l.peers,
		}
		for _, p := range l.peers {
			s.Shared.Presences = append(s.Shared.Presences, p.latest)
		}
	}
	s.Changes = undo.Encode(d.replica.Since(nil))
	s.Undo, err = d.undoState()
	if err == nil && d.offered != nil {
		s.Offered, err = undo.Checkpoint{Text: *d.offered}.Encode()
	}
	if err == nil && !d.Huge() {
		s.Checkpoint, err = d.past.floor.Encode()
	}
	return s, err
}

// Restore returns the document of a state, and shares nothing with that.
func Restore(s State, now time.Time) (*Document, error) {
	d := &Document{
		path: s.Path, author: s.Author, readOnly: s.ReadOnly, edits: s.Edits, stale: true, now: now, restAt: s.RestAt,
		steps:   steps{earlier: s.Earlier, imports: slices.Clone(s.Imports), last: s.Step},
		past:    past{origin: s.Origin},
		journal: journalState{seq: s.Seq, exists: s.Exists, tail: s.Tail, sent: s.Sent, committed: s.Sent, keep: s.Keep, retryAt: s.RetryAt},
	}
	d.file, d.mixed, d.copied, d.lineEnd = filesync.Restore(fileSide{d}, s.FileState), s.Mixed, s.Copied, s.LineEnd
	if offered, err := undo.DecodeCheckpoint(s.Offered); err == nil {
		d.offered = &offered.Text
	}
	if len(s.Saves) == 0 || s.Shared != nil && len(s.Shared.Peers) != len(s.Shared.Presences) {
		return nil, errors.New("the state is incomplete")
	}
	if err := d.restoreText(s); err != nil {
		return nil, err
	}
	d.replica.Follow(d.applied)
	d.journal.held, d.steps.whole = d.replica.Vector(), d.hasHistory()
	if s.Undo != nil {
		if err := d.restoreSteps(s.Undo); err != nil {
			return nil, err
		}
	}
	if l := s.Shared; l != nil {
		d.share = &shareState{link: s.Link, view: l.View, noted: l.Noted, inFlight: l.InFlight, state: l.State, reason: l.Reason, stopped: l.Stopped}
		d.share.position, d.share.Stored = l.Position, undo.Vector{}
		maps.Copy(d.share.Stored, l.Position.Stored)
		d.share.mine, d.share.hash = slices.Clone(l.Mine), l.Hash
		for i, p := range l.Peers {
			d.share.peers = append(d.share.peers, Peer{Key: p.Key, Author: p.Author, Selections: slices.Clone(p.Selections), latest: l.Presences[i]})
		}
	}
	return d, nil
}

func (d *Document) restoreText(s State) (err error) {
	if s.Origin.Huge != nil && s.Store != nil {
		d.store, d.source = s.Store, piece.NewSource(s.Store, int(s.Origin.Huge.Size))
		d.past.floor.Text = d.source.Text()
	} else {
		d.past.floor, err = undo.DecodeCheckpoint(s.Checkpoint)
	}
	if err != nil {
		return err
	}
	d.replica = collab.Open(s.Replica, d.past.floor)
	d.count(s.Index)
	if len(s.Changes) == 0 {
		return nil
	}
	if s.Undo == nil {
		d.replica.Follow(func(a collab.Applied) { d.steps.follow(a, d.wasMine(a.Change)) })
	}
	return d.replica.Import(s.Changes)
}

// Version returns the operations that the text is the merge of, and this
// window's replica.
func (d *Document) Version() (undo.Version, uint64) {
	return d.replica.Checkpoint().Version, d.replica.Next().Replica
}
