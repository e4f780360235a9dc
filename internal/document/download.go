package document

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"

	"quire/collab"
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/richtext/quirefile"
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

// Records returns a journal for the document, to be kept in the file at path.
// It reports false if the file holds something other than the document, as it
// is or as it was first shared.
func (d *Download) Records(path string, disk *record.Disk, now int64) ([]record.Record, bool) {
	have := disk.Data
	if form.IsQuire(path) {
		if text, err := form.Decode(have); err == nil {
			have = quirefile.Encode(text) // the same text can be written in many ways
		}
	}
	holds := func(t piece.Text) bool {
		data, err := form.Content{Path: path, Text: t}.Bytes()
		return err == nil && !disk.Huge && bytes.Equal(data, have)
	}
	var saved record.Saved
	switch text := d.Text(); {
	case !disk.Missing && holds(text):
		saved = filesync.Holding(d.replica.Heads(), text)
	case !disk.Missing && holds(d.first):
		saved = filesync.Holding(nil, d.first)
	case disk.Missing || disk.Stamp.Size == 0:
		saved.Heads, saved.Behind = d.replica.Heads(), true
	default:
		return nil, false
	}
	saved.Hash, saved.Stamp, saved.Time = disk.Hash, disk.Stamp, now
	d.at.Stored = d.replica.Vector()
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
