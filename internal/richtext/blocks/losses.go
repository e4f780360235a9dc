package blocks

import "slices"

// Losses names what an output cannot hold, in words for the user. Each name
// appears once, in the order in which it was first added.
type Losses []string

// The losses that more than one package reports.
const (
	LostSource  = "raw HTML and other Markdown source (shown as text)"
	LostTitles  = "the titles of links and images"
	LostNotes   = "footnotes whose marks have been deleted"
	LostColumns = "columns past the 63rd (their words are in the last)"
	LostUnknown = "unknown properties"
)

// Add adds a name, unless it is there already.
func (l *Losses) Add(name string) {
	if !slices.Contains(*l, name) {
		*l = append(slices.Clip(*l), name) // a copy of l must not see the name
	}
}
