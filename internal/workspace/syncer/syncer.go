// Package syncer is quire sync as a step function. It stands in for the user of
// a shared document: it answers the questions about the file, saves, and says
// when the work is done.
//
// Its state is the failures of the connection so far, and the operations that
// the file must come to hold. It reads no clock, so the simulation runs the same
// code as the command.
package syncer

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/undo"
)

const (
	attempts    = 3 // a busy relay says "try later", and may mean a moment
	attemptsFor = 5 * time.Second
	quietWait   = time.Second // for a program that is writing the file
)

// ErrStranded says that a view link cannot give the relay back what it has lost.
var ErrStranded = errors.New("the relay has lost this document; it comes back when someone with the edit link opens it")

// Unreachable is the reason of a sync that gives up on the relay.
type Unreachable string

func (u Unreachable) Error() string {
	return string(u) + "; the edits are kept, so try again when the relay can be reached"
}

// Advise returns a notice's words for someone with no screen.
func Advise(n record.Notice) string {
	if n.Topic == record.Kept {
		return n.Text + " If they were to go, take them out again and run quire sync --force."
	}
	return n.Text
}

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
	// Listing says that the user is about to read the threads, and need not be told of new ones.
	Listing bool
}

// Pass tells the user of a notice.
func (o Options) Pass(n record.Notice) {
	if !o.Listing || n.Topic != record.Reviewed {
		o.Tell(Advise(n))
	}
}

// A Syncer keeps one document's file and relay in step.
type Syncer struct {
	Outages
	Options
	doc         *document.Document
	caughtUp    bool        // with the relay, at some time
	goal        undo.Vector // fixed, so that peers who keep typing cannot put off the end
	ended       string      // why the link has ended, if there is more to say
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
	if e.Relay != nil && e.Relay.Kind == session.Offline {
		s.Count++
	}
	if e.Relay != nil && e.Relay.Kind == session.Ended {
		s.ended = e.Relay.Reason
	}
}

// Once takes the next step of a single sync. It reports true when the relay has
// all of the document, and the file all that the relay had.
func (s *Syncer) Once(now time.Time) (done bool, err error) {
	d := s.doc
	err = s.obstacle(now)
	s.pass(func(n record.Notice) bool { return n.Topic != record.NoTopic || n.Problem && err == nil })
	s.noteWriter(now)
	if err != nil || !d.Settled() || !d.Share().Synced() || d.File().Unmerged() {
		return false, err
	}
	if s.goal == nil {
		s.goal = d.Participant().Replica().Vector()
	}
	if !d.File().Missing() && (!d.File().Dirty() || d.File().Holds(s.goal)) {
		return true, nil
	}
	d.File().Saver().Flush()
	return false, nil
}

// Watch takes the next step of a sync that goes on. It fails only if the link has
// ended or the relay refuses, and tells of whatever else goes wrong.
func (s *Syncer) Watch(now time.Time) error {
	d := s.doc
	if s.ready() && d.File().Question() == filesync.SendOlder && !s.Force { // the history has that version, so nothing is lost
		s.Tell(d.Name() + " went back to an older saved version, perhaps from a stale copy; writing the shared text over it. With --force, such a version is sent.")
		d.Answer(filesync.No)
	}
	if err := s.answer(); err != nil {
		return err
	}
	switch state := d.Share().State(); state {
	case participant.Stopped:
		return s.trouble()
	case participant.Unshared:
		return s.obstacle(now)
	}
	s.pass(func(record.Notice) bool { return true })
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
func (s *Syncer) pass(wanted func(record.Notice) bool) {
	for _, n := range s.doc.Notices() {
		if wanted(n) {
			s.Pass(n)
		}
	}
}

// noteWriter tells, once, that a writer is being waited for.
func (s *Syncer) noteWriter(now time.Time) {
	switch {
	case !s.doc.File().Writing():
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
	switch state, reason := s.doc.Share().State(), s.doc.Share().Reason(); {
	case !s.doc.Settled():
	case state == participant.Unshared:
		return fmt.Errorf("%s; the file stays here, and is no longer shared", cmp.Or(s.ended, "the link has been ended"))
	case state == participant.Offline && s.Enough(now):
		return Unreachable(reason)
	}
	return nil
}

// ready reports whether a change to the file may be taken in. Until the relay has
// been read, the file may only be ahead of its journal, and it keeps the change.
func (s *Syncer) ready() bool {
	state := s.doc.Share().State()
	s.caughtUp = s.caughtUp || state == participant.Online
	return s.caughtUp
}

func (s *Syncer) answer() error {
	switch d, q := s.doc, s.doc.File().Question(); {
	case !s.ready() || q == filesync.NoQuestion:
	case q == filesync.SaveAsUTF8:
		return fmt.Errorf("%s cannot be saved: %s; open it in Quire to save it as UTF-8", d.Name(), d.Warning().Reason)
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
	case warning.Risk == document.NotSyncing:
		return errors.New(warning.Reason)
	case warning.Risk != document.NoRisk:
		return errors.New(warning.String())
	case d.File().Unmergeable() != nil && d.Share().ViewOnly():
		return fmt.Errorf("%s was changed, but its link is view-only; move it away, and sync again to get the shared text", d.Name())
	case d.File().Unmergeable() != nil:
		return fmt.Errorf("the change to %s cannot be merged: %w; fix the file, or move it away to get the shared text", d.Name(), d.File().Unmergeable())
	case d.Share().Stranded():
		return ErrStranded
	}
	return nil
}
