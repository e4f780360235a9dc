// Package syncer is quire sync as a step function. It stands in for the user of
// a shared document: it answers the questions about the file, saves, and says
// when the work is done.
//
// Its state is the failures of the connection so far, and the operations that
// the file must come to hold. It reads no clock, so the simulation runs the same
// code as the command.
package syncer

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/protocol/session"
	"quire/undo"
)

const (
	attempts    = 3 // a busy relay says "try later", and may mean a moment
	attemptsFor = 5 * time.Second
	quietWait   = time.Second // for a program that is writing the file
)

var errEnded = errors.New("the link has been ended; the file stays here, as an ordinary file")

// Outages counts a command's failures to reach a relay.
type Outages struct {
	Since time.Time
	Count int
}

// Enough reports whether it is time to give up.
func (o Outages) Enough(now time.Time) bool {
	return o.Count >= attempts || now.Sub(o.Since) > attemptsFor
}

// Options say how to sync.
type Options struct {
	Force bool         // take the file as written, however stale it looks
	Tell  func(string) // what the user must know
}

// A Syncer keeps one document's file and relay in step.
type Syncer struct {
	Outages
	Options
	doc         *document.Document
	caughtUp    bool        // with the relay, at some time
	goal        undo.Vector // fixed, so that peers who keep typing cannot put off the end
	told        string      // the last trouble
	waiting     time.Time   // since when another program has been writing the file
	toldWaiting bool
}

// New returns the syncer of a document that has just been opened.
func New(doc *document.Document, now time.Time) *Syncer {
	return &Syncer{Outages: Outages{Since: now}, Options: Options{Tell: func(string) {}}, doc: doc}
}

// Hear must be told of each event that the document is given.
func (s *Syncer) Hear(e document.Event) {
	if e.Line != nil && e.Line.Kind == session.Offline {
		s.Count++
	}
}

// Once takes the next step of a single sync. It reports true when the relay has
// all of the document, and the file all that the relay had.
func (s *Syncer) Once(now time.Time) (done bool, err error) {
	d := s.doc
	err = s.obstacle(now)
	s.pass(func(n document.Notice) bool { return n.Topic != filesync.NoTopic || n.Problem && err == nil })
	if s.noteWriter(now); err != nil || !d.Settled() || !d.Synced() || d.Unmerged() {
		return false, err
	}
	if s.goal == nil {
		s.goal = d.Operations()
	}
	if !d.Missing() && (!d.Dirty() || d.Filed(s.goal)) {
		return true, nil
	}
	d.Flush()
	return false, nil
}

// Watch takes the next step of a sync that goes on. It fails only if the link has
// ended or the relay refuses, and tells of whatever else goes wrong.
func (s *Syncer) Watch(now time.Time) error {
	d := s.doc
	if s.ready() && d.Question() == filesync.SendOlder && !s.Force { // the history has that version, so nothing is lost
		s.Tell(d.Name() + " went back to an older saved version, perhaps from a stale copy; writing the shared text over it. With --force, such a version is sent.")
		d.Answer(filesync.No)
	}
	if err := s.answer(); err != nil {
		return err
	}
	switch state, _ := d.Connection(); state {
	case document.Stopped:
		return s.trouble()
	case document.Unshared:
		return s.obstacle(now)
	}
	s.pass(func(document.Notice) bool { return true })
	s.noteWriter(now)
	if err := s.trouble(); err == nil {
		s.told = ""
	} else if err.Error() != s.told {
		s.told = err.Error()
		s.Tell(s.told)
	}
	return nil
}

// pass tells some of what the document has to say.
func (s *Syncer) pass(wanted func(document.Notice) bool) {
	for _, n := range s.doc.Notices() {
		if n.Topic == filesync.Kept {
			n.Text += " If they were to go, take them out again and run quire sync --force."
		}
		if wanted(n) {
			s.Tell(n.Text)
		}
	}
}

// noteWriter tells, once, that a writer is being waited for.
func (s *Syncer) noteWriter(now time.Time) {
	switch {
	case !s.doc.BeingWritten():
		s.waiting, s.toldWaiting = time.Time{}, false
	case s.waiting.IsZero():
		s.waiting = now
	case !s.toldWaiting && now.Sub(s.waiting) >= quietWait:
		s.toldWaiting = true
		s.Tell("Waiting for another program to finish writing " + s.doc.Name() + ".")
	}
}

// obstacle takes in a change to the file, and returns what keeps a sync from ending well.
func (s *Syncer) obstacle(now time.Time) error {
	if err := s.answer(); err != nil {
		return err
	}
	if err := s.trouble(); err != nil {
		return err
	}
	switch state, reason := s.doc.Connection(); {
	case !s.doc.Settled():
	case state == document.Unshared:
		return errEnded
	case state == document.Offline && s.Enough(now):
		return fmt.Errorf("%s; the edits are kept, so try again when the relay can be reached", reason)
	}
	return nil
}

// ready reports whether a change to the file may be taken in. Until the relay has
// been read, the file may only be ahead of its journal, and it keeps the change.
func (s *Syncer) ready() bool {
	state, _ := s.doc.Connection()
	s.caughtUp = s.caughtUp || state == document.Online
	return s.caughtUp
}

func (s *Syncer) answer() error {
	switch d, q := s.doc, s.doc.Question(); {
	case !s.ready() || q == filesync.NoQuestion:
	case !q.AboutChange():
		return fmt.Errorf("%s cannot be saved as it is; open it in Quire to see why", d.Name())
	case s.Force:
		d.Answer(filesync.AsWritten)
	case q == filesync.SendOlder:
		return fmt.Errorf("%s equals an older saved version, perhaps from another editor's stale copy; send it with --force, or delete it to get the shared text", d.Name())
	default:
		d.Answer(filesync.Merge)
	}
	return nil
}

// trouble returns what is wrong for now, and may pass.
func (s *Syncer) trouble() error {
	d := s.doc
	switch warning := d.Warning(); {
	case warning != "":
		return errors.New(strings.TrimPrefix(warning, "Not syncing: "))
	case d.Unmergeable() != nil && d.ViewOnly():
		return fmt.Errorf("%s was changed, but its link is view-only; move it away, and sync again to get the shared text", d.Name())
	case d.Unmergeable() != nil:
		return fmt.Errorf("the change to %s cannot be merged: %w; mend the file, or move it away to get the shared text", d.Name(), d.Unmergeable())
	case d.Stranded():
		return errors.New("the relay has lost this document; it comes back when someone with the edit link opens it")
	}
	return nil
}
