// Package record is the plain data that a document shares with its journal, its
// file and its recordings. It has no state, and does no I/O.
//
// A journal is a list of Records. Changes and checkpoints are in the encoding of
// package undo. The other kinds are JSON, under the journal's own format version,
// so the JSON names here must never change.
package record

import (
	"encoding/json"
	"slices"

	"quire/collab/wire"
	"quire/undo"
)

// Kind says what a record holds, and so how many of its kind a journal keeps.
type Kind uint8

// The kinds of record. Their numbers are stored.
const (
	BaseKind       Kind = iota + 1 // the newest is kept
	ChangesKind                    // all are kept
	CheckpointKind                 // the newest 2 are kept
	SavedKind                      // the newest 1000 are kept
	LinkKind                       // the newest is kept
	PositionKind                   // the newest is kept
	NoteKind                       // the newest is kept
)

// Record is one item of a journal. The journal never looks inside Data.
type Record struct {
	Seq  uint64 `scrub:"keep"` // assigned at commit; grows, with gaps
	Kind Kind
	// Through, in a checkpoint, says that it covers every record of changes
	// with Seq <= Through.
	Through uint64 `scrub:"keep"`
	Data    []byte `scrub:"owner"`
	// Partial, in a base, says that the rest of it is to follow in another.
	Partial bool `json:",omitempty"`
}

// Index returns where the first record of a kind is, or -1.
func Index(records []Record, kind Kind) int {
	return slices.IndexFunc(records, func(r Record) bool { return r.Kind == kind })
}

// A Link is where a file is shared. The zero Link ends sharing.
type Link struct {
	URL    string `json:",omitempty" scrub:"link"`
	Listen string `json:",omitempty" scrub:"words"` // the address of the built-in relay, if that serves it
}

// Record returns l as the journal keeps it.
func (l Link) Record() Record { return jsonRecord(LinkKind, l) }

// LinkIn returns the last link among records, and whether there is a record of one.
func LinkIn(records []Record) (Link, bool) { return newest[Link](records, LinkKind) }

// A Position says how far the relay's log has been read, and what it held.
type Position struct {
	At      wire.Position
	Stored  undo.Vector `scrub:"id"`
	HasBase bool
	Time    int64 `json:",omitempty"` // when the relay was last read to its end
}

// Record returns p as the journal keeps it.
func (p Position) Record() Record { return jsonRecord(PositionKind, p) }

// PositionIn returns the last position among records, or the zero one.
func PositionIn(records []Record) Position {
	p, _ := newest[Position](records, PositionKind)
	return p
}

// A Note is what the last window to close left for the next.
type Note struct {
	Discarded []undo.ID `json:",omitempty"` // the version whose unsaved edits were refused
}

// Discarded returns the record that makes the next opening drop a version's
// unsaved edits.
func Discarded(heads []undo.ID) Record { return jsonRecord(NoteKind, Note{Discarded: heads}) }

// NoteIn returns the last note among records, or the zero one.
func NoteIn(records ...Record) Note {
	n, _ := newest[Note](records, NoteKind)
	return n
}

// Discards reports whether a record refuses unsaved edits.
func Discards(r Record) bool { return len(NoteIn(r).Discarded) > 0 }

// JSON lists the types that are stored as JSON.
type JSON interface {
	Origin | Saved | Link | Position | Note
}

func toJSON[T JSON](value T) []byte {
	data, _ := json.Marshal(value) // none of these types can fail
	return data
}

func jsonRecord[T JSON](kind Kind, value T) Record { return Record{Kind: kind, Data: toJSON(value)} }

// newest returns the last readable record of a kind.
func newest[T JSON](records []Record, kind Kind) (value T, found bool) {
	for _, r := range records {
		var v T
		if r.Kind == kind && json.Unmarshal(r.Data, &v) == nil {
			value, found = v, true
		}
	}
	return value, found
}
