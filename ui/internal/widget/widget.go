// Package widget holds the small parts that the editor lays over its text: a
// one-line Prompt and a fuzzy Picker. Each takes events and draws on a grid,
// only inside the rectangle that it is given, and knows nothing of documents.
package widget

import "quire/ui/internal/screen"

// An Outcome is what an event did to a widget.
type Outcome int

// The outcomes of an event.
const (
	Ignored   Outcome = iota // The event means nothing here, so the caller may use it.
	Changed                  // It was used. The text, the cursor or the choice may differ.
	Accepted                 // Enter
	Cancelled                // Esc
)

// Styles are the looks of the widgets. Each is laid over Text, and over Selected in the chosen row.
type Styles struct {
	Text     screen.Style // the background, typed text and items
	Label    screen.Style // a prompt's label and a picker's title
	Border   screen.Style
	Detail   screen.Style // an item's detail, and the count of matches
	Match    screen.Style // the letters that matched
	Selected screen.Style // the chosen row
}

// DefaultStyles suit a dark or a light terminal, and one with no colour.
func DefaultStyles() Styles {
	accent := screen.Palette(6)
	return Styles{
		Label:    screen.Style{Fg: accent, Attr: screen.Bold},
		Border:   screen.Style{Fg: accent},
		Detail:   screen.Style{Attr: screen.Dim},
		Match:    screen.Style{Attr: screen.Bold | screen.Underline},
		Selected: screen.Style{Attr: screen.Reverse},
	}
}

// firstShown scrolls so that at is in the middle of the room, or as near as the
// ends allow. It remembers nothing, so a screen never depends on earlier paints.
func firstShown(at, length, room int) int { return max(0, min(at-room/2, length-room)) }
