package editor

import (
	"slices"

	"quire/internal/document"
	"quire/ui/internal/input"
)

// An Intent is what the editor takes a typed character or a paste for.
type Intent int

// The intents. Whatever is not known to be another is ForText, which is private.
const (
	ForText    Intent = iota
	ForPath           // part of a file's name
	ForStyle          // part of a style's name
	ForList           // narrows a list of the program's own words, or is a line's number
	ForCommand        // answers a question, or chooses from a menu
)

// Intent returns what the editor would take an event for, if it came next.
func (e *Editor) Intent(event Event) Intent {
	if e.surplus.continuedBy(event.Key, event.Time) {
		return ForCommand
	}
	switch o := e.overlay.(type) {
	case menu:
		if event.Key != "" {
			return ForCommand
		}
	case *past:
		if event.Key != "" && o.finder == nil && !o.astray {
			return ForCommand
		}
	case *help:
		if event.Key != "" {
			return ForList
		}
	case *finder:
		if o.stage == choosing && slices.Contains([]input.Key{"y", "Y", "n", "N", "a", "A"}, event.Key) {
			return ForCommand
		}
	case *question:
		if event.Time >= o.after && slices.Contains([]input.Key{"y", "Y", "n", "N"}, event.Key) {
			return ForCommand
		}
	case *prompt:
		return o.intent
	case *picker:
		return o.intent
	}
	return ForText
}

// Listing reports whether a list is open, and what was typed matches some of it.
func (e *Editor) Listing() (matches bool) {
	if p, ok := e.overlay.(*picker); ok {
		_, matches = p.Chosen()
	}
	return matches
}

// Documents returns the open documents by their numbers, to be read only.
func (e *Editor) Documents() map[int]*document.Document {
	all := map[int]*document.Document{}
	for _, b := range e.buffers {
		all[b.id] = b.doc
	}
	return all
}
