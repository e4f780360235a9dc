// Package unseen works out what other people have changed in a text since the user last saw it. It has no state.
package unseen

import (
	"cmp"
	"slices"

	"quire/collab"
	"quire/internal/document/participant"
	"quire/internal/document/twins"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/internal/richtext/formatdiff"
	"quire/internal/text/history"
	"quire/internal/text/ranges"
	"quire/undo"
)

const quoted = 200 // bytes of deleted words that are kept

// A Change is what someone did to a range. A deletion has the byte after it.
type Change struct {
	Author  undo.Author
	Time    int64
	Added   bool         `json:",omitempty"`
	Format  string       `json:",omitempty" scrub:"words"`
	Deleted remark.Bytes `json:",omitempty" scrub:"words"`
}

func (c Change) with(next Change) Change {
	c.Time, c.Added, c.Format = max(c.Time, next.Time), c.Added || next.Added, cmp.Or(next.Format, c.Format)
	c.Deleted = remark.Prefix(string(c.Deleted+next.Deleted), quoted)
	return c
}

// Summary says what its author did.
func (c Change) Summary() string {
	did, old := "added this", "“"+threads.OneLine(string(c.Deleted))+"”"
	switch {
	case c.Added && c.Deleted != "":
		did = "wrote this in place of " + old
	case c.Deleted != "":
		did = "deleted " + old
	case !c.Added:
		did = "formatted this: " + c.Format
	}
	return did
}

// Since replays the log in memory, and returns what other people's operations outside a set have left in the text.
func Since(me *participant.Participant, seen undo.Vector) []ranges.Range[Change] {
	if seen.Covers(me.Replica().Vector()) {
		return nil
	}
	var m marker
	replica, fresh := collab.Open(0, me.Floor()), false
	replica.Follow(func(a collab.Applied) { m.follow(&a, fresh && a.Change.Author != twins.Author()) })
	for _, c := range me.Replica().Since(nil) {
		known := min(max(seen[c.ID.Replica]-c.ID.Counter, 0), c.Len()) // the log may have joined it to one that was seen
		fresh = false
		_ = replica.Receive(seen.Select([]undo.Change{c})...) // all of the log has been merged once
		if known < c.Len() {
			fresh = c.Author.ID != me.Author().ID
			_ = replica.Receive(c.After(known))
		}
	}
	for gap := range m.gaps.All() {
		if written, found := m.written.At(gap.From - 1); found { // it was typed in the place of those words
			m.written.Put(ranges.Range[Change]{From: written.From, To: written.To, Value: written.Value.with(gap.Value)})
		} else if written, found := m.written.At(gap.From); found {
			m.written.Put(ranges.Range[Change]{From: written.From, To: written.To, Value: written.Value.with(gap.Value)})
		} else {
			m.written.Put(gap)
		}
	}
	return slices.Collect(m.written.All())
}

type marker struct{ written, gaps ranges.Set[Change] }

func (m *marker) follow(a *collab.Applied, fresh bool) {
	e, by := &a.Edit, Change{Author: a.Change.Author, Time: a.Change.Time}
	old, wasNew := m.written.At(e.From)
	wasNew = wasNew && old.Value.Added && old.To >= e.To // what came and went is no news
	left, _ := m.gaps.At(e.From)
	right, _ := m.gaps.At(e.To)
	m.written.Follow(e, ranges.Exclusive)
	m.gaps.Follow(e, ranges.Exclusive)
	switch {
	case !fresh || history.IsName(*e) || e.IsFormat() && !formatdiff.IsFormat(e.Key):
	case e.IsFormat() && !wasNew:
		by.Format = threads.OneLine(formatdiff.Setting(e.Key, e.Value))
		m.written.Put(ranges.Range[Change]{From: e.From, To: e.To, Value: by})
	case e.Len() > 0:
		by.Added = true
		m.written.Put(ranges.Range[Change]{From: e.From, To: e.From + e.Len(), Value: by})
	case !wasNew && !e.IsFormat():
		by.Deleted = remark.Prefix(string(left.Value.Deleted)+a.Old.Slice(0, quoted+1).String()+string(right.Value.Deleted), quoted)
		m.gaps.Put(ranges.Range[Change]{From: e.From, To: e.From + 1, Value: by})
	}
}

// Places returns the marks, with those of one author that are nearly together as one.
func Places(marks *ranges.Set[Change]) (places []ranges.Range[Change]) {
	const near = 2
	for m := range marks.All() {
		if last := len(places) - 1; last >= 0 && places[last].Value.Author == m.Value.Author && m.From-places[last].To <= near {
			places[last].To, places[last].Value = m.To, places[last].Value.with(m.Value)
		} else {
			places = append(places, m)
		}
	}
	return places
}
