package chronicle

import (
	"cmp"
	"slices"

	"quire/internal/richtext/formatdiff"
	"quire/internal/share/report"
	"quire/internal/text/history"
)

// Choice returns the versions that a user can ask for. None has a name.
func (all *Chronicle) Choice() history.Choice {
	return history.Choice{Last: len(all.Events), Began: all.Shared.Time, Named: func(string) (int, bool) { return 0, false }, At: all.At}
}

// Formats finds the changes of format in a chronicle's events, most quickly in their order.
// The zero value is ready.
type Formats struct{ walkers map[*file]*history.Walker }

// Of returns what the edits to one file, from one event to another, did to its formats.
func (f *Formats) Of(first, last Event) []formatdiff.Change {
	if first.Verb != report.Changed || first.file != last.file || first.file.timeline == nil {
		return nil
	}
	if f.walkers == nil {
		f.walkers = map[*file]*history.Walker{}
	}
	if f.walkers[first.file] == nil {
		f.walkers[first.file] = first.file.timeline.Walk()
	}
	return formatdiff.Between(f.walkers[first.file], first.after.text-1, last.after.text)
}

// Search returns the versions of the folder in which words came to a file or went from it,
// as [history.Timeline.Search] does. They also come and go with the file itself.
func (all *Chronicle) Search(words string) (found []history.Sighting) {
	sightings, counts := map[*file][]history.Sighting{}, map[*file]int{}
	for i, e := range all.Events {
		f := e.file
		if f.timeline == nil {
			continue
		}
		if _, searched := sightings[f]; !searched {
			sightings[f] = f.timeline.Search(words)
			counts[f] = standing(sightings[f], f.first).Count
		}
		if s := standing(sightings[f], e.after); s.Count != counts[f] {
			s.Version, s.Gain, counts[f] = i+1, s.Count-counts[f], s.Count
			found = append(found, s)
		}
	}
	return found
}

// standing returns the last of a file's sightings up to a moment. A file that is not there has no words.
func standing(sightings []history.Sighting, m moment) (s history.Sighting) {
	after, _ := slices.BinarySearchFunc(sightings, m.text+1, func(s history.Sighting, n int) int { return cmp.Compare(s.Version, n) })
	if after > 0 {
		s = sightings[after-1]
	}
	if !m.exists {
		s.Count = 0
	}
	return s
}
