package record

import (
	"bytes"
	"encoding/json"
	"fmt"

	"quire/piece"
	"quire/undo"
)

// An Origin describes the base of a history.
type Origin struct {
	ID     string `scrub:"name"`                   // equal only for equal bases
	Name   string `json:",omitempty" scrub:"path"` // the file's base name
	Author undo.Author
	Time   int64
	Huge   *Stamp `json:",omitempty"` // the base is this version of the file, and not in the record
}

// LostOrigin is the id of an origin that damage has taken from a journal.
const LostOrigin = "lost"

// Base returns the record that starts a history: its origin on one line,
// and then its text as a checkpoint.
func Base(origin Origin, text piece.Text) (Record, error) {
	data, err := undo.Checkpoint{Text: text}.Encode()
	return Record{Kind: BaseKind, Data: append(append(toJSON(origin), '\n'), data...)}, err
}

// OriginOf reads the origin in a Base record's data.
func OriginOf(base []byte) (origin Origin, err error) {
	head, _, _ := bytes.Cut(base, []byte{'\n'})
	if json.Unmarshal(head, &origin) != nil || origin.ID == "" {
		return origin, fmt.Errorf("the start of the history is unreadable: %w", undo.ErrDamaged)
	}
	return origin, nil
}

// TextOf reads the text in a Base record's data.
func TextOf(base []byte) (piece.Text, error) {
	_, data, _ := bytes.Cut(base, []byte{'\n'})
	c, err := undo.DecodeCheckpoint(data)
	return c.Text, err
}

// PartialBase returns a Base record that has no text yet.
func PartialBase(origin Origin) Record {
	return Record{Kind: BaseKind, Data: append(toJSON(origin), '\n'), Partial: true}
}
