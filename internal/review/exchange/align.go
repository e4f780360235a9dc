package exchange

import (
	"sort"
	"strings"

	"quire/internal/richtext/schema"
	"quire/internal/text/diff"
	"quire/piece"
)

// An alignment says where two texts differ, in whole words.
type alignment []gap

// A gap is a range of the first text, and what stands in its place in the second.
type gap struct{ from, to, newFrom, newTo int }

func align(first, second piece.Text) (a alignment) {
	old, now, shift := inRows(first), inRows(second), 0
	for _, h := range diff.Hunks(old, now) {
		g := gap{h.From, h.To, h.From + shift, h.From + shift + len(h.Text)}
		shift += h.Growth()
		floor := 0
		if len(a) > 0 {
			floor = a[len(a)-1].to
		}
		for g.from > floor && (!diff.IsWordBoundary(old, g.from) || !diff.IsWordBoundary(now, g.newFrom)) {
			g.from, g.newFrom = g.from-1, g.newFrom-1
		}
		if n := len(a) - 1; n >= 0 && (g.from <= floor || strings.Trim(old[floor:g.from], " ") == "") {
			g.from, g.newFrom, a = a[n].from, a[n].newFrom, a[:n]
		}
		for g.to < len(old) && g.newTo < len(now) && old[g.to] == now[g.newTo] && (!diff.IsWordBoundary(old, g.to) || !diff.IsWordBoundary(now, g.newTo)) {
			g.to, g.newTo = g.to+1, g.newTo+1
		}
		a = append(a, g)
	}
	return a
}

// inRows returns a text's bytes with each row of a table as one line, so that a new row is not taken for parts of two.
func inRows(text piece.Text) string {
	all, last := []byte(text.String()), schema.Paragraph{}
	for p := range schema.Paragraphs(text) {
		if a, b := last.Place(), p.Place(); a.Table != "" && a.Table == b.Table && a.Row == b.Row {
			all[last.To] = '\t'
		}
		last = p
	}
	return string(all)
}

// find returns where a range of the first text is in the second, and whether it is there unchanged.
func (a alignment) find(from, to int) (newFrom, newTo int, intact bool) {
	i := sort.Search(len(a), func(i int) bool { return a[i].to > from || a[i].from > from })
	if i > 0 {
		newFrom = a[i-1].newTo - a[i-1].to
	}
	newFrom, newTo, intact = from+newFrom, to+newFrom, true
	for ; i < len(a) && a[i].from < to; i++ {
		if a[i].from < from {
			newFrom = a[i].newFrom
		}
		newTo, intact = a[i].newTo+max(0, to-a[i].to), false
	}
	return newFrom, newTo, intact
}

// Move returns threads of one text on the same words of another. A suggestion whose words are not there becomes a comment.
func Move(all []Thread, from, to piece.Text) (moved []Thread) {
	if len(all) == 0 {
		return nil
	}
	a := align(from, to)
	for _, t := range all {
		var intact bool
		t.From, t.To, intact = a.find(t.From, t.To)
		if t.Suggestion && !intact {
			t = t.asComment()
		}
		moved = append(moved, t)
	}
	return moved
}
