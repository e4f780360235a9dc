package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"quire/internal/document/form"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/piece"
	"quire/undo"
)

// An Origin describes the base of a history.
type Origin struct {
	ID     string `scrub:"name"`                   // equal only for equal bases
	Name   string `json:",omitempty" scrub:"path"` // the file's base name
	Author undo.Author
	Time   int64
	Huge   *textfile.Stamp `json:",omitempty"` // the base is this version of the file, and not in the record
}

// LostOrigin is the id of an origin that damage has taken from a journal.
const LostOrigin = "lost"

// BaseRecord returns the record that starts a history: its origin on one line,
// and then its text as a checkpoint.
func BaseRecord(origin Origin, text piece.Text) (journal.Record, error) {
	data, err := undo.Checkpoint{Text: text}.Encode()
	return journal.Record{Kind: journal.Base, Data: append(append(toJSON(origin), '\n'), data...)}, err
}

// OriginOf reads the origin in a Base record's data.
func OriginOf(base []byte) (origin Origin, err error) {
	head, _, _ := bytes.Cut(base, []byte{'\n'})
	if json.Unmarshal(head, &origin) != nil || origin.ID == "" {
		return origin, fmt.Errorf("the start of the history is unreadable: %w", undo.ErrDamaged)
	}
	return origin, nil
}

func textOfBase(base []byte) (piece.Text, error) {
	_, data, _ := bytes.Cut(base, []byte{'\n'})
	c, err := undo.DecodeCheckpoint(data)
	return c.Text, err
}

func (d *Document) startingPoint(o Opening) (undo.Checkpoint, error) {
	if err := form.RefuseNewer(o.Path, o.Disk.Data); err != nil {
		return undo.Checkpoint{}, err
	}
	if stamp := o.Origin.Huge; stamp != nil {
		if o.Store == nil {
			return undo.Checkpoint{}, errors.New("the base of its history is missing")
		}
		d.store, d.source = o.Store, piece.NewSource(o.Store, int(stamp.Size))
		d.do(Scan{d.source})
		return undo.Checkpoint{Text: d.source.Text()}, nil
	}
	for _, kind := range []journal.Kind{journal.Checkpoint, journal.Base} {
		i := slices.IndexFunc(o.Journal.Records, func(r journal.Record) bool { return r.Kind == kind })
		switch {
		case i < 0:
		case kind == journal.Checkpoint:
			return undo.DecodeCheckpoint(o.Journal.Records[i].Data)
		default:
			text, err := textOfBase(o.Journal.Records[i].Data)
			return undo.Checkpoint{Text: text}, err
		}
	}
	text, err := form.Read(o.Path, o.Disk.Data)
	return undo.Checkpoint{Text: text}, err
}

// PartialBase returns a Base record that has no text yet.
func PartialBase(origin Origin) journal.Record {
	return journal.Record{Kind: journal.Base, Data: append(toJSON(origin), '\n'), Partial: true}
}

// FirstRecords returns what the journal starts with, for an Opening that had
// none: a Base, and a Saved.
func FirstRecords(o Opening) ([]journal.Record, error) {
	text, saved, err := firstVersion(o)
	if err != nil {
		return nil, err
	}
	base, err := BaseRecord(o.Origin, text)
	return []journal.Record{base, SavedRecord(saved)}, err
}

// PartialFirstRecords is FirstRecords without the work of encoding the text.
func PartialFirstRecords(o Opening) ([]journal.Record, error) {
	_, saved, err := firstVersion(o)
	return []journal.Record{PartialBase(o.Origin), SavedRecord(saved)}, err
}

func firstVersion(o Opening) (piece.Text, Saved, error) {
	text, err := form.Read(o.Path, o.Disk.Data)
	if err != nil {
		return text, Saved{}, err
	}
	saved := savedAsBase(o, text)
	if o.Disk.Huge {
		saved.Len, saved.Sum = int(o.Disk.Stamp.Size), 0
	}
	return text, saved, nil
}
