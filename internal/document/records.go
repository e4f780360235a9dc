package document

import (
	"encoding/json"

	"quire/collab/wire"
	"quire/internal/storage/journal"
	"quire/undo"
)

// What the journal's records hold. Changes and checkpoints are in the encoding
// of package undo. The rest are JSON, under the journal's own format version.

// SavedRecord returns s as the journal keeps it.
func SavedRecord(s Saved) journal.Record { return jsonRecord(journal.Saved, s) }

// A Link is where a file is shared. The zero Link ends sharing.
type Link struct {
	URL    string `json:",omitempty" scrub:"link"`
	Listen string `json:",omitempty" scrub:"words"` // the address of the built-in relay, if that serves it
}

// Record returns l as the journal keeps it.
func (l Link) Record() journal.Record { return jsonRecord(journal.Share, l) }

// position says how far the relay's log has been read, and what it held.
type position struct {
	At      wire.Position
	Stored  undo.Vector `scrub:"id"`
	HasBase bool
}

// A note is what the last window to close left for the next.
type note struct {
	Discarded []undo.ID `json:",omitempty"` // the version whose unsaved edits were refused
}

// Discarded returns the record that makes the next opening drop a version's
// unsaved edits.
func Discarded(heads []undo.ID) journal.Record {
	return jsonRecord(journal.Note, note{Discarded: heads})
}

// Discards reports whether a record refuses unsaved edits.
func Discards(r journal.Record) bool {
	left, _ := newest[note]([]journal.Record{r}, journal.Note)
	return len(left.Discarded) > 0
}

type jsonValue interface {
	Origin | Saved | Link | position | note | presence
}

func toJSON[T jsonValue](value T) []byte {
	data, _ := json.Marshal(value) // none of these types can fail
	return data
}

func jsonRecord[T jsonValue](kind journal.Kind, value T) journal.Record {
	return journal.Record{Kind: kind, Data: toJSON(value)}
}

// newest returns the last readable record of a kind.
func newest[T jsonValue](records []journal.Record, kind journal.Kind) (value T, found bool) {
	for _, r := range records {
		var v T
		if r.Kind == kind && json.Unmarshal(r.Data, &v) == nil {
			value, found = v, true
		}
	}
	return value, found
}

// LinkIn returns the last link among records, and whether there is a record of one.
func LinkIn(records []journal.Record) (Link, bool) { return newest[Link](records, journal.Share) }

// SavedIn returns the last Saved among records.
func SavedIn(records []journal.Record) (Saved, bool) { return newest[Saved](records, journal.Saved) }

func isFinalSave(r journal.Record) bool {
	s, found := SavedIn([]journal.Record{r})
	return found && !s.Pending
}

// changesIn decodes the Changes among records. It returns all that it can read,
// and the first error.
func changesIn(records []journal.Record) (changes []undo.Change, first error) {
	for _, r := range records {
		if r.Kind != journal.Changes {
			continue
		}
		more, err := undo.Decode(r.Data)
		if changes = extended(changes, more); first == nil {
			first = err
		}
	}
	return changes, first
}

// extended is append, but takes over more if it can: one record may hold a
// long absence.
func extended(changes, more []undo.Change) []undo.Change {
	if len(changes) == 0 {
		return more
	}
	return append(changes, more...)
}

// JoinChanges makes one Changes record's data of several. Keystrokes become
// runs again, and what two windows both wrote is kept once.
func JoinChanges(parts [][]byte) ([]byte, error) {
	var all []undo.Change
	floor := undo.Vector{}
	for _, data := range parts {
		changes, err := undo.Decode(data)
		if err != nil {
			return nil, err
		}
		for _, c := range changes {
			if first, met := floor[c.ID.Replica]; !met || c.ID.Counter < first {
				floor[c.ID.Replica] = c.ID.Counter
			}
		}
		all = append(all, changes...)
	}
	log := undo.NewLog(floor)
	for _, c := range all {
		switch held := log.Next(c.ID.Replica) - c.ID.Counter; {
		case held < 0: // a gap, which only damage leaves
			return undo.Encode(all), nil
		case held < c.Len():
			c = c.After(held)
			log.Append(&c)
		}
	}
	return undo.Encode(log.Since(nil)), nil
}

// Typing returns the text that the records' changes inserted, a passage to a
// line. It is what can be rescued from a history whose base is lost.
func Typing(records []journal.Record) []byte {
	changes, _ := changesIn(records)
	var typed []byte
	end := 0
	for _, c := range changes {
		for _, op := range c.Ops {
			if op.Kind != undo.Insert {
				continue
			}
			if op.Pos != end && len(typed) > 0 {
				typed = append(typed, '\n')
			}
			typed, end = append(typed, op.Text...), op.Pos+op.Len
		}
	}
	return typed
}
