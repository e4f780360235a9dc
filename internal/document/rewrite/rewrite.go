// Package rewrite reaches into the encoded data that documents store and send, so
// that a recording can be scrubbed of private text. It has no state.
package rewrite

import (
	"encoding/json"
	"reflect"
	"slices"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/piece"
	"quire/undo"
)

// A Rewriter opens what documents store and send, has its contents changed, and
// encodes it again. What cannot be read might hold anything, so it becomes other
// bytes that cannot be read.
type Rewriter struct {
	Value func(reflect.Value) // changes a value of one of the StoredTypes in place
	Text  func(piece.Text) piece.Text
}

const unreadable = "?"

// StoredTypes lists the types that a Rewriter finds.
func StoredTypes() []reflect.Type {
	return []reflect.Type{
		reflect.TypeFor[record.Origin](), reflect.TypeFor[record.Saved](), reflect.TypeFor[record.Link](), reflect.TypeFor[record.Position](),
		reflect.TypeFor[record.Note](), reflect.TypeFor[participant.Presence](), reflect.TypeFor[undo.Change](), reflect.TypeFor[undo.Version](),
	}
}

// Record rewrites a journal record's data.
func (w Rewriter) Record(r record.Record) []byte {
	switch r.Kind {
	case record.BaseKind:
		return w.base(r.Data)
	case record.ChangesKind:
		return w.Changes(r.Data)
	case record.CheckpointKind:
		return w.Checkpoint(r.Data)
	case record.SavedKind:
		return rewriteJSON[record.Saved](w, r.Data)
	case record.LinkKind:
		return rewriteJSON[record.Link](w, r.Data)
	case record.PositionKind:
		return rewriteJSON[record.Position](w, r.Data)
	case record.NoteKind:
		return rewriteJSON[record.Note](w, r.Data)
	}
	return []byte(unreadable)
}

// Presence rewrites what a peer announced.
func (w Rewriter) Presence(data []byte) []byte { return rewriteJSON[participant.Presence](w, data) }

// Payload rewrites an entry of a relay's log.
func (w Rewriter) Payload(data []byte) []byte {
	p, err := participant.ReadPayload(data)
	if err != nil {
		return []byte(unreadable)
	} else if p.Base == nil {
		return w.Changes(data)
	}
	w.Value(reflect.ValueOf(&p.Changes).Elem())
	p.Base = w.base(p.Base)
	return p.Encode()
}

// Changes rewrites encoded changes.
func (w Rewriter) Changes(data []byte) []byte {
	changes, err := undo.Decode(data)
	if err != nil {
		return []byte(unreadable)
	}
	w.Value(reflect.ValueOf(&changes).Elem())
	return undo.Encode(changes)
}

// Checkpoint rewrites an encoded checkpoint.
func (w Rewriter) Checkpoint(data []byte) []byte {
	c, err := undo.DecodeCheckpoint(data)
	if err == nil {
		w.Value(reflect.ValueOf(&c.Version).Elem())
		c.Text = w.Text(c.Text)
		data, err = c.Encode()
	}
	if err != nil {
		return []byte(unreadable)
	}
	return data
}

func (w Rewriter) base(data []byte) []byte {
	origin, err := record.OriginOf(data)
	if err != nil {
		return []byte(unreadable)
	}
	w.Value(reflect.ValueOf(&origin).Elem())
	return append(record.PartialBase(origin).Data, w.Checkpoint(data[slices.Index(data, '\n')+1:])...)
}

func rewriteJSON[T record.JSON | participant.Presence](w Rewriter, data []byte) []byte {
	var value T
	if json.Unmarshal(data, &value) != nil {
		return []byte(unreadable)
	}
	w.Value(reflect.ValueOf(&value).Elem())
	data, _ = json.Marshal(value) // none of these types can fail
	return data
}
