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
	"quire/internal/line"
	"quire/undo"
)

const (
	attempts    = 3 // a busy relay says "try later", and may mean a moment
	attemptsFor = 5 * time.Second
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

// A Syncer keeps one document's file and relay in step.
type Syncer struct {
	Outages
	doc  *document.Document
	goal undo.Vector // fixed, so that peers who keep typing cannot put off the end
	told string      // the last trouble
}

// New returns the syncer of a document that has just been opened.
func New(doc *document.Document, now time.Time) *Syncer {
	return &Syncer{Outages: Outages{Since: now}, doc: doc}
}

// Hear must be told of each event that the document is given.
func (s *Syncer) Hear(e document.Event) {
	if e.Line != nil && e.Line.Kind == line.Offline {
		s.Count++
	}
}

// Once takes the next step of a single sync. It reports true when the relay has
// all of the document, and the file all that the relay had.
func (s *Syncer) Once(now time.Time) (done bool, err error) {
	d := s.doc
	if err := s.obstacle(now); err != nil || !d.Settled() || !d.Synced() {
		return false, err
	}
	if s.goal == nil {
		s.goal = d.Operations()
	}
	if !d.Missing() && (!d.Dirty() || d.Filed(s.goal)) {
		return true, nil
	}
	d.Save("")
	return false, nil
}

// Watch takes the next step of a sync that goes on. It fails only if the link has
// ended or the relay refuses, and tells of whatever else goes wrong.
func (s *Syncer) Watch(now time.Time, tell func(document.Notice)) error {
	d := s.doc
	if d.Question() == document.SendOlder { // the history has that version, so nothing is lost
		tell(document.Notice{Text: d.Name() + " went back to an older saved version, perhaps from a stale copy; writing the shared text over it."})
		d.Answer(false)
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
	for _, notice := range d.Notices() {
		tell(notice)
	}
	if err := s.trouble(); err == nil {
		s.told = ""
	} else if err.Error() != s.told {
		s.told = err.Error()
		tell(document.Notice{Text: s.told, Problem: true})
	}
	return nil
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

func (s *Syncer) answer() error {
	switch d := s.doc; d.Question() {
	case document.NoQuestion:
	case document.SendOutside:
		d.Answer(true)
	case document.SendOlder:
		return fmt.Errorf("%s equals an older saved version, perhaps from another editor's stale copy; open it in Quire to choose, or delete it to get the shared text", d.Name())
	default:
		return fmt.Errorf("%s cannot be saved as it is; open it in Quire to see why", d.Name())
	}
	return nil
}

// trouble returns what is wrong for now, and may pass.
func (s *Syncer) trouble() error {
	d := s.doc
	switch warning := d.Warning(); {
	case warning != "":
		return errors.New(strings.TrimPrefix(warning, "Not syncing: "))
	case d.Unmerged() && d.ViewOnly():
		return fmt.Errorf("%s was changed, but its link is view-only; move it away, and sync again to get the shared text", d.Name())
	case d.Unmerged() && !d.Recalling():
		return fmt.Errorf("the change to %s cannot be merged; open it in Quire to see why", d.Name())
	case d.Stranded():
		return errors.New("the relay has lost this document; it comes back when someone with the edit link opens it")
	}
	return nil
}
