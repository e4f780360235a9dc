package editor

import (
	"slices"
	"strings"

	"quire/internal/document"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// An Intent is what the editor takes a typed character or a paste for.
type Intent int

// The intents. Whatever is not known to be another is ForText, which is private.
const (
	ForText    Intent = iota
	ForPath           // part of a file's name
	ForStyle          // part of a style's name
	ForList           // narrows a list of the program's own words
	ForCommand        // answers a question, or chooses from a menu
)

// Intent returns what the editor would take an event for, if it came next.
func (e *Editor) Intent(event Event) Intent {
	switch o := e.overlay.(type) {
	case menu, *past:
		if event.Key != "" {
			return ForCommand
		}
	case *question:
		if event.Time >= o.after && slices.Contains([]input.Key{"y", "Y", "n", "N"}, event.Key) {
			return ForCommand
		}
	case *prompt:
		return intentOf(strings.Trim(o.Label, " :"))
	case *picker:
		g := screen.NewGrid(60, 8)
		o.Draw(g, screen.Rect{W: 60, H: 8}, e.theme.widgets)
		title, _, _ := strings.Cut(strings.TrimSpace(g.String()), "\n")
		return intentOf(strings.TrimFunc(title, func(r rune) bool { return r < 'A' || r > 'z' }))
	}
	return ForText
}

func intentOf(title string) Intent {
	switch title {
	case "Save as", "Open", "Export to":
		return ForPath
	case "Style", "Make this look the style":
		return ForStyle
	case "Commands", "Line ends", "Colour", "Highlight", "Export as", "Reopen as", "Save in":
		return ForList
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
