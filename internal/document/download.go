package document

import (
	"bytes"
	"errors"

	"quire/collab"
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/protocol/session"
	"quire/internal/richtext/quirefile"
	"quire/internal/storage/journal"
	"quire/piece"
	"quire/undo"
)

// A Download is a shared document being read from its relay for the first time.
type Download struct {
	Origin Origin

	base    []byte
	first   piece.Text
	replica *collab.Replica
	at      position
}

// Add takes in the relay's next Message.
func (d *Download) Add(e session.Event) error {
	p, err := readPayload(e.Payload)
	if d.replica == nil {
		if err != nil || p.base == nil {
			return errors.Join(errors.New("the relay's log does not start with a document"), err)
		}
		if d.first, err = textOfBase(p.base); err != nil {
			return err
		}
		d.Origin, d.base, d.replica = p.origin, p.base, collab.New(0, d.first)
	}
	for i := 0; i < len(p.changes) && (err == nil || errors.Is(err, undo.ErrDamaged)); i++ {
		err = d.replica.Receive(p.changes[i])
	}
	if err != nil && !errors.Is(err, undo.ErrDamaged) { // as every replica does, drop what is malformed
		return err
	}
	if d.replica.Waiting() == 0 {
		d.at = position{At: e.At, HasBase: true}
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
func (d *Download) Records(path string, disk *Disk, now int64) ([]journal.Record, bool) {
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
	var saved Saved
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
	return []journal.Record{
		{Kind: journal.Base, Data: d.base},
		{Kind: journal.Changes, Data: undo.Encode(d.replica.Since(nil))},
		SavedRecord(saved), jsonRecord(journal.Relay, d.at),
	}, true
}
