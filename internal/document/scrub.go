package document

import (
	"encoding/json"
	"reflect"
	"slices"

	"quire/internal/storage/journal"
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
		reflect.TypeFor[Origin](), reflect.TypeFor[Saved](), reflect.TypeFor[Link](), reflect.TypeFor[position](),
		reflect.TypeFor[note](), reflect.TypeFor[presence](), reflect.TypeFor[undo.Change](), reflect.TypeFor[undo.Version](),
	}
}

// Record rewrites a journal record's data.
func (w Rewriter) Record(r journal.Record) []byte {
	switch r.Kind {
	case journal.Base:
		return w.base(r.Data)
	case journal.Changes:
		return w.Changes(r.Data)
	case journal.Checkpoint:
		return w.Checkpoint(r.Data)
	case journal.Saved:
		return rewriteJSON[Saved](w, r.Data)
	case journal.Share:
		return rewriteJSON[Link](w, r.Data)
	case journal.Relay:
		return rewriteJSON[position](w, r.Data)
	case journal.Note:
		return rewriteJSON[note](w, r.Data)
	}
	return []byte(unreadable)
}

// Presence rewrites what a peer announced.
func (w Rewriter) Presence(data []byte) []byte { return rewriteJSON[presence](w, data) }

// Payload rewrites an entry of a relay's log.
func (w Rewriter) Payload(data []byte) []byte {
	p, err := readPayload(data)
	if err != nil {
		return []byte(unreadable)
	} else if p.base == nil {
		return w.Changes(data)
	}
	w.Value(reflect.ValueOf(&p.changes).Elem())
	return wholePayload(w.base(p.base), p.changes)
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
	origin, err := OriginOf(data)
	if err != nil {
		return []byte(unreadable)
	}
	w.Value(reflect.ValueOf(&origin).Elem())
	return slices.Concat(toJSON(origin), []byte{'\n'}, w.Checkpoint(data[slices.Index(data, '\n')+1:]))
}

func rewriteJSON[T jsonValue](w Rewriter, data []byte) []byte {
	var value T
	if json.Unmarshal(data, &value) != nil {
		return []byte(unreadable)
	}
	w.Value(reflect.ValueOf(&value).Elem())
	return toJSON(value)
}

// Imports returns the replica ids of the outside changes that this window has
// merged, oldest first. Each is a hash of its change.
func (d *Document) Imports() []uint64 { return slices.Clone(d.steps.imports) }
