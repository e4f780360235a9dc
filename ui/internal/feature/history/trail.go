package history

import (
	"fmt"

	versions "quire/internal/text/history"
	"quire/internal/text/search"
	"quire/ui/internal/editing"
	"quire/ui/internal/matches"
)

// A trail is the versions in which some words came or went. It is found at Enter and not
// at each letter, since that follows every edit of the history.
type trail struct {
	searched  bool
	sightings []versions.Sighting
	at        int // the one that is shown
}

// followTrail shows the next sighting down the list, which is an earlier one, or the next up.
// It goes round the ends, and so starts from the newest or the oldest.
func (b *browser) followTrail(up bool) {
	f, t := b.finder, b.finder.trail
	pattern, err := search.Compile(search.Query{Text: f.field.Text()})
	if err != nil {
		return // the query is empty
	}
	if !t.searched {
		t.searched, t.sightings = true, b.timeline.Search(f.field.Text())
		if up {
			t.at = -1
		}
	}
	n := len(t.sightings)
	switch {
	case n == 0:
		f.status = "in no version"
		return
	case up:
		t.at = (t.at + 1) % n
	default:
		t.at = (t.at + n - 1) % n
	}
	s := t.sightings[t.at]
	b.Jobs().Stop(f.job)
	b.showChange(s.Version)
	f.status = fmt.Sprintf("%s here, %d of %d", s.Verb(), n-t.at, n)
	if s.Version > 0 {
		b.selectChanged(pattern, len(f.field.Text()))
		return
	}
	f.status = fmt.Sprintf("there from the start, %d of %d", n, n)
	f.job = matches.Select(b, b.text, pattern, 0, false, func(search.Result) {})
}

// selectChanged selects the first match, of so many bytes, that the change on screen has touched.
func (b *browser) selectChanged(pattern *search.Pattern, length int) {
	const mostPlaces = 1000
	text, places := b.text.Doc.Text(), 0
	for changed := range b.changes.All() {
		if found := pattern.In(text, max(0, changed.From-length+1), changed.To); len(found) > 0 {
			b.text.Select(editing.Selection{Anchor: found[0].From, Head: found[0].To})
			return
		}
		places++
		if places == mostPlaces {
			return
		}
	}
}
