package editor

import (
	"encoding/binary"
	"slices"

	"github.com/cespare/xxhash/v2"

	"quire/internal/document"
	"quire/piece"
)

// This file has what a recording asks of the editor. None of it changes any state.

// Intent returns what the editor would take an event for, if it came next.
func (e *Editor) Intent(event Event) Intent {
	if e.keyboard.surplus.continuedBy(event.Key, event.Time) {
		return ForCommand
	}
	if intent := e.traits().Intent; intent != nil {
		return intent(event.Key, event.Time)
	}
	return ForText
}

// ListMatches reports whether a list is open, and what was typed matches some of it.
func (e *Editor) ListMatches() bool { return e.traits().ListMatches }

// Asking reports whether a prompt, list or question has the keyboard.
func (e *Editor) Asking() bool { return e.overlay != nil }

// ShowsSecret reports whether the screen may hold a secret, such as a link's.
func (e *Editor) ShowsSecret() bool { return e.traits().Secret || e.note().Secret }

// MayQuit reports whether an event might be the one that ends the editor, after
// which there is no screen.
func (e *Editor) MayQuit(event Event) bool {
	c := e.commands.BoundTo(event.Key)
	return event.Stop || c != nil && c.MayQuit || event.Mouse != nil || e.overlay != nil && event.Key == "Enter" || e.keyboard.waiting() || e.busy()
}

// Document returns the document that has the keyboard, or nil, to be read only.
func (e *Editor) Document() *document.Document {
	if v := e.panes.Focused(); v != nil {
		return v.Doc
	}
	return nil
}

// Documents returns the open documents by their numbers, to be read only.
func (e *Editor) Documents() map[int]*document.Document {
	all := map[int]*document.Document{}
	for _, b := range e.buffers.all {
		all[b.ID] = b.Doc
	}
	return all
}

// Hash sums up the state, quickly enough to take after every event. It leaves
// out links, which recordings mask, and how the text is cut into pieces, which a
// checkpoint does not keep.
func (e *Editor) Hash() uint32 {
	b := make([]byte, 0, 256)
	add := func(numbers ...int) {
		for _, n := range numbers {
			b = binary.AppendVarint(b, int64(n))
		}
	}
	views := e.panes.Views()
	add(e.env.Screen.Width, e.env.Screen.Height, len(e.message.Text), len(e.clipboard.parts), slices.Index(views, e.panes.Focused()))
	if e.overlay != nil {
		add(1)
	}
	for _, v := range views {
		add(v.ID, v.Text().Len(), int(*e.buffers.sums[v.Buffer]), v.Top, len(v.Selections), v.Selection().Anchor, v.Head())
		if open := v.Doc.Review().Open(); open > 0 {
			add(open, v.Shown().Len())
		}
	}
	return uint32(xxhash.Sum64(b)) | 1
}

// sumOf returns an edit's share of the hash. Each byte adds its own, so an edit sums
// the same whole or in parts.
func sumOf(e *piece.Edit) uint64 {
	const prime = 1099511628211
	if e.IsFormat() {
		return uint64(e.To*e.To-e.From*e.From) * (xxhash.Sum64String(e.Key) + prime*xxhash.Sum64String(e.Value))
	}
	sum := uint64(e.To-e.From) * prime
	for i := range len(e.Text) {
		sum += uint64(e.From+i+1) * (uint64(e.Text[i]) + prime)
	}
	return sum
}
