package document

import (
	"errors"
	"fmt"
	"path/filepath"

	"quire/collab"
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/text/history"
	"quire/piece"
	"quire/undo"
)

// A Download is a shared document being read from its relay for the first time.
type Download struct {
	Origin record.Origin

	base    []byte
	first   piece.Text
	replica *collab.Replica
	at      record.Position
}

// Add takes in the relay's next Message.
func (d *Download) Add(e session.Event) error {
	var p participant.Payload
	var err error
	if d.replica != nil {
		p, err = participant.ReadPayload(e.Payload)
	} else {
		p, d.first, err = participant.ReadFirstPayload(e.Payload)
		if err != nil {
			return err
		}
		d.Origin, d.base, d.replica = p.Origin, p.Base, collab.New(0, d.first)
	}
	for i := 0; i < len(p.Changes) && (err == nil || errors.Is(err, undo.ErrDamaged)); i++ {
		err = d.replica.Receive(p.Changes[i])
	}
	if err != nil && !errors.Is(err, undo.ErrDamaged) { // as every replica does, drop what is malformed
		return err
	}
	if d.replica.Waiting() == 0 {
		d.at = record.Position{At: e.At, HasBase: true}
	}
	return nil
}

// Started reports whether the relay has sent the document's base.
func (d *Download) Started() bool { return d.replica != nil }

// Text returns the text so far.
func (d *Download) Text() piece.Text { return d.replica.Text() }

// A Side says whose text stands, where a file differs from the share that it joins.
type Side int

// The sides.
const (
	Neither Side = iota // joining is refused
	Theirs
	Mine
)

// Records returns a journal for the document, to be kept in the file at path. Unless
// a side is chosen, it reports false if the file holds no version of the document.
func (d *Download) Records(path string, disk *record.Disk, side Side, by history.Stamp) ([]record.Record, bool) {
	saved, found := SavedOf(path, disk, d.first, d.replica)
	d.at.Stored, d.at.Time = d.replica.Vector(), by.Time
	switch {
	case found:
	case side == Neither || disk.Huge:
		return nil, false
	case side == Theirs:
		saved = record.Saved{Heads: d.replica.Heads(), Behind: true}
	default:
		change, file, err := Overwrite(path, disk.Data, d.replica, by)
		if err != nil || d.replica.Receive(change...) != nil {
			return nil, false
		}
		saved = filesync.Holding(d.replica.Heads(), file)
	}
	saved.Hash, saved.Stamp, saved.Time = disk.Hash, disk.Stamp, by.Time
	return []record.Record{
		{Kind: record.BaseKind, Data: d.base},
		record.Changes(d.replica.Since(nil)),
		saved.Record(), d.at.Record(),
	}, true
}

// Timeline returns the versions so far.
func (d *Download) Timeline() (*history.Timeline, error) {
	return history.New(d.first, stampOf(d.Origin), d.replica.Since(nil))
}

// Fits returns why the document cannot be kept in the file at path, or nil.
func (d *Download) Fits(path string) error {
	switch rich := form.IsQuire(d.Origin.Name); {
	case rich && !form.IsQuire(path):
		return fmt.Errorf("%s would lose the formatting of this document; name a file that ends in .quire", filepath.Base(path))
	case !rich && form.IsQuire(path):
		return errors.New("this link is to plain text, which holds no formatting; name a file that does not end in .quire")
	}
	return nil
}
