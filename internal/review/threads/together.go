package threads

import (
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// A tie is a footnote or a column that a suggestion adds or deletes a part of.
type tie struct {
	note, table, column string
	deleter             uint64 // two people may each suggest deleting it; 0 if it is added
}

// Together returns some threads, and the live suggestions that make no sense without them: a footnote and
// its mark, and the cells of a column. That is read from their words, so it needs no record.
func Together(s *Threads, all ...*Thread) []*Thread {
	text := s.me.Text()
	if !slices.ContainsFunc(all, func(t *Thread) bool { return len(t.ties(text)) > 0 }) {
		return all
	}
	tied, taken := map[tie][]*Thread{}, map[*Thread]bool{}
	for _, t := range s.Where(func(t *Thread) bool { return s.Role() == Editor || s.Mine(t.Opener) }) {
		for _, k := range t.ties(text) {
			tied[k] = append(tied[k], t)
		}
	}
	for _, t := range all {
		taken[t] = true
	}
	all = slices.Clone(all)
	for i := 0; i < len(all); i++ {
		for _, k := range all[i].ties(text) {
			for _, t := range tied[k] {
				if !taken[t] {
					all, taken[t] = append(all, t), true
				}
			}
			delete(tied, k)
		}
	}
	return all
}

func (t *Thread) ties(text piece.Text) (all []tie) {
	if !t.Live() || len(t.Formats()) > 0 {
		return nil
	}
	oldMarks, oldPlaces := partsOf(text.Slice(t.From, t.To))
	marks, places := partsOf(t.proposed)
	var staying []schema.Place // those beside it
	if t.From > 0 {
		staying = append(staying, schema.PlaceOf(text.PropsAt(t.From-1)))
	}
	end := schema.PlaceOf(text.PropsAt(t.To))
	emptiesLast := t.To == text.Len() && t.proposed.Len() == 0 && !slices.Contains(staying, end)
	if emptiesLast || t.newlines() > 0 && !slices.Contains(places, end) {
		oldPlaces = append(oldPlaces, end)
	} else {
		staying = append(staying, end)
	}
	add := func(these, others []schema.Place, deleter uint64) {
		for _, p := range these {
			inOldRow := slices.ContainsFunc(staying, func(q schema.Place) bool { return q.Table == p.Table && q.Row == p.Row })
			if (p.Note != "" || p.Table != "" && inOldRow) && !slices.Contains(staying, p) && !slices.Contains(others, p) {
				all = append(all, tie{p.Note, p.Table, p.Column, deleter})
			}
		}
	}
	add(append(oldPlaces, oldMarks...), append(places, marks...), t.Opener.Author.ID|1)
	add(append(places, marks...), append(oldPlaces, oldMarks...), 0)
	return all
}

// partsOf returns the footnotes whose marks are in some words, and the places of the paragraphs that end in them.
func partsOf(words piece.Text) (marks, places []schema.Place) {
	all := words.String()
	for run := range words.Runs(0, words.Len()) {
		if id := run.Props.Get(schema.NoteMark); id != "" && strings.Contains(all[run.From:run.To], schema.Object) {
			marks = append(marks, schema.Place{Note: id})
		}
		if place := schema.PlaceOf(run.Props); place != (schema.Place{}) && strings.Contains(all[run.From:run.To], "\n") {
			places = append(places, place)
		}
	}
	return marks, places
}
