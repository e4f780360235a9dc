package exchange

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// A region is neighbouring paragraphs in one place, with their newlines.
type region struct {
	from, to int
	place    schema.Place
}

// A side is one of two texts that are being aligned.
type side struct {
	bytes  []byte // as they are compared, with the last newline
	tables [][]region
	notes  []region       // all from the first footnote on
	marks  map[int]string // the footnotes' ids, by position
}

// These stand for objects while texts are compared, so that none is taken for one of another kind. They are as long as [schema.Object].
const markLetter, pictureLetter = "\ue000", "\ue001"

func sideOf(text piece.Text) *side {
	s, isAfterNotes := &side{bytes: append([]byte(text.String()), '\n'), marks: map[int]string{}}, false
	extend := func(all []region, r region) []region {
		if n := len(all) - 1; n >= 0 && all[n].place == r.place {
			all[n].to = r.to
			return all
		}
		return append(all, r)
	}
	last := ""
	for p := range schema.Paragraphs(text) {
		r := region{p.From, p.To + 1, p.Place()}
		switch n := len(s.tables) - 1; {
		case r.place.Note != "" || s.notes != nil && p.From == p.To && r.place.Table == "":
			s.notes = extend(s.notes, r)
		case r.place.Table != "" && r.place.Table == last:
			s.tables[n] = extend(s.tables[n], r)
		case r.place.Table != "":
			s.tables = append(s.tables, []region{r})
		}
		last, isAfterNotes = r.place.Table, isAfterNotes || s.notes != nil && s.notes[len(s.notes)-1].to != r.to
	}
	if isAfterNotes { // they are among the other words, and are compared as those are
		s.notes = nil
	}
	for _, o := range new(schema.Index).Objects(text) {
		if id := o.Props.Get(schema.NoteMark); id != "" {
			s.marks[o.Pos] = id
			copy(s.bytes[o.Pos:], markLetter)
		} else if o.Props.Get(schema.Picture) != "" {
			copy(s.bytes[o.Pos:], pictureLetter)
		}
	}
	return s
}

func (s *side) words(r region) string { return string(s.bytes[r.from:r.to]) }

func (s *side) bodyEnd() int {
	if len(s.notes) > 0 {
		return s.notes[0].from
	}
	return len(s.bytes)
}

// An aligner pairs the tables, rows, columns and footnotes of two texts, and then compares the words of each pair.
type aligner struct {
	first, second *side
	gaps          alignment
}

// align never matches bytes in places that are not each other's. So to make the changes of all its gaps
// gives the other text's tables and footnotes, as well as its words.
func align(first, second piece.Text) alignment {
	x := aligner{first: sideOf(first), second: sideOf(second)}
	return x.all(func(s *side, cells []region) {
		blank := map[bool]byte{true: 1, false: 2}[s == x.first] // Word's format has neither
		from, to := cells[0].from, cells[len(cells)-1].to
		copy(s.bytes[from:to], bytes.Repeat([]byte{blank}, to-from))
	})
}

// alignLoosely also finds the words of tables and footnotes that one of the texts has as Markdown's source.
func alignLoosely(first, second piece.Text) alignment {
	x := aligner{first: sideOf(first), second: sideOf(second)}
	if x.first.notes == nil || x.second.notes == nil {
		x.first.notes, x.second.notes = nil, nil
	}
	return x.all(func(s *side, cells []region) {
		for i, cell := range cells[1:] {
			if cell.place.Row == cells[i].place.Row { // in the source, a row is a line
				s.bytes[cell.from-1] = '\t'
			}
		}
	})
}

// all returns the alignment. It lets alone respell each table that has no partner, which is then compared with the words around it.
func (x *aligner) all(alone func(*side, []region)) alignment {
	var old, now region // the stretches since the last pair of tables
	upTo := func(to, newTo int, oldTables, newTables [][]region) {
		for _, cells := range oldTables {
			alone(x.first, cells)
		}
		for _, cells := range newTables {
			alone(x.second, cells)
		}
		old.to, now.to = to, newTo
		x.gaps = append(x.gaps, x.compare(old, now)...)
	}
	olds, nows, done, newDone := gridsOf(x.first), gridsOf(x.second), 0, 0
	for i, j := range pairTables(olds, nows) {
		if j < 0 {
			continue
		}
		a, b := x.first.tables[i], x.second.tables[j]
		upTo(a[0].from, b[0].from, x.first.tables[done:i], x.second.tables[newDone:j])
		x.regions(a, b, pairCells(olds[i], nows[j]), a[0].from, b[0].from)
		old.from, now.from, done, newDone = a[len(a)-1].to, b[len(b)-1].to, i+1, j+1
	}
	upTo(x.first.bodyEnd(), x.second.bodyEnd(), x.first.tables[done:], x.second.tables[newDone:])
	x.regions(x.first.notes, x.second.notes, x.pairNotes(), x.first.bodyEnd(), x.second.bodyEnd())
	return x.gaps
}

func (x *aligner) compare(old, now region) alignment {
	return inWords(x.first.words(old), x.second.words(now), old.from, now.from)
}

// regions aligns two sequences of them, which start at some positions. Partners has the number in the second of each in the first, or -1.
func (x *aligner) regions(olds, nows []region, partners []int, at, newAt int) {
	paired, end := make([]bool, len(nows)), newAt
	for _, j := range partners {
		if j >= 0 {
			paired[j] = true
		}
	}
	if len(nows) > 0 {
		end = nows[len(nows)-1].to
	}
	passUnpaired := func(from int) {
		to := from
		for to < len(nows) && !paired[to] {
			to++
		}
		for _, r := range byRows(nows[from:to]) {
			x.gaps, newAt = append(x.gaps, gap{at, at, r.from, r.to, true}), r.to
		}
	}
	reach := func(next int, unpaired []region) {
		if next != newAt {
			x.gaps = append(x.gaps, gap{at, at, next, next, true})
		}
		for _, r := range byRows(unpaired) {
			x.gaps = append(x.gaps, gap{r.from, r.to, next, next, true})
		}
	}
	passUnpaired(0)
	done := 0
	for i, j := range partners {
		if j >= 0 {
			reach(nows[j].from, olds[done:i])
			x.gaps = append(x.gaps, x.compare(olds[i], nows[j])...)
			at, newAt, done = olds[i].to, nows[j].to, i+1
			passUnpaired(j + 1)
		}
	}
	reach(end, olds[done:])
}

// byRows joins the cells of each row, so that a row comes or goes as one suggestion.
func byRows(all []region) (joined []region) {
	for _, r := range all {
		if n := len(joined) - 1; n >= 0 && r.place.Row != "" && r.place.Row == joined[n].place.Row {
			joined[n].to = r.to
		} else {
			joined = append(joined, r)
		}
	}
	return joined
}

// pairNotes pairs the footnotes whose marks are each other's in the gaps so far, and then those with the same words.
func (x *aligner) pairNotes() []int {
	numbers := func(s *side) map[string]int {
		byID := map[string]int{}
		for i, r := range slices.Backward(s.notes) {
			byID[r.place.Note] = i
		}
		delete(byID, "")
		return byID
	}
	olds, nows := numbers(x.first), numbers(x.second)
	partners, taken := slices.Repeat([]int{-1}, len(x.first.notes)), make([]bool, len(x.second.notes))
	for _, at := range slices.Sorted(maps.Keys(x.first.marks)) {
		newAt, _, intact := x.gaps.find(at, at+len(schema.Object))
		i, isOld := olds[x.first.marks[at]]
		j, isNew := nows[x.second.marks[newAt]]
		if intact && isOld && isNew && at < x.first.bodyEnd() && partners[i] < 0 && !taken[j] {
			partners[i], taken[j] = j, true
		}
	}
	byWords := map[string][]int{}
	for j, r := range x.second.notes {
		if words := strings.TrimSpace(x.second.words(r)); !taken[j] && r.place.Note != "" {
			byWords[words] = append(byWords[words], j)
		}
	}
	for i, r := range x.first.notes {
		if words := strings.TrimSpace(x.first.words(r)); partners[i] < 0 && r.place.Note != "" && len(byWords[words]) > 0 {
			partners[i], byWords[words] = byWords[words][0], byWords[words][1:]
		}
	}
	return partners
}
