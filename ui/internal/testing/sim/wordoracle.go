package sim

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"quire/internal/review/remark"
	"quire/internal/review/threads"
)

// What is counted beside verbs and faults.
const (
	demanded      = "collision demanded"
	revived       = "collision demanded for a move"
	acceptedTwice = "accepted by several"
)

// An encounter is how two deeds in one row stand to each other.
type encounter int

const (
	passed  encounter = iota // both can be had, or they are the same
	brushed                  // they are at one edge of a word, and the order of the merge may glue two words
	met
)

func (d *deed) changes() bool { return !d.among(comment, suggest) }

func (d *deed) takesLine() bool { return d.among(cutLine, moveLine) }

// encounterOf is the oracle's rule. It knows what was meant, and nothing of how Quire compares texts.
func encounterOf(a, b *deed) encounter {
	either := func(test func(a, b *deed) bool) bool { return test(a, b) || test(b, a) }
	switch {
	case a.verb == drop && b.verb == drop && max(a.word-b.word, b.word-a.word) <= 1: // each may take another space
		return brushed
	case !a.changes() || !b.changes(), a.among(agree, accept) && b.among(agree, accept), a.among(drop, cutLine) && b.among(drop, cutLine):
		return passed
	case a.verb == moveLine && b.verb == moveLine && a.toEnd == b.toEnd:
		return passed
	case a.takesLine() || b.takesLine():
		return met
	case either(func(a, b *deed) bool { return a.verb == add && b.verb != add && b.word == a.word+1 }):
		return brushed
	case a.word != b.word:
		return passed
	case either(func(a, b *deed) bool { return a.verb == add && b.among(extend, drop) }):
		return brushed
	case a.verb == add || b.verb == add:
		return passed
	}
	return met
}

func (r *row) changing() []*deed {
	return slices.DeleteFunc(slices.Clone(r.deeds), func(d *deed) bool { return !d.changes() })
}

// pairs returns the row's deeds that have some encounter.
func (r *row) pairs(wanted ...encounter) (pairs [][2]*deed) {
	for i, a := range r.deeds {
		for _, b := range r.deeds[:i] {
			if slices.Contains(wanted, encounterOf(a, b)) {
				pairs = append(pairs, [2]*deed{b, a})
			}
		}
	}
	return pairs
}

func isApart(pair [2]*deed) bool { return pair[0].apart || pair[1].apart }

// metLive reports whether two people who were connected have made something of the row that neither
// meant. That opens no collision, and whether a third person's work meets the result is not known here.
func (r *row) metLive() bool {
	return slices.ContainsFunc(r.pairs(met, brushed), func(pair [2]*deed) bool { return !isApart(pair) })
}

// hasOrphans reports whether words were written in it while it went. They stick to those of the next line.
func (r *row) hasOrphans() bool {
	return slices.ContainsFunc(r.pairs(met), func(pair [2]*deed) bool {
		return (pair[0].takesLine() || pair[1].takesLine()) && pair[0].mark+pair[1].mark != ""
	})
}

// followsOrphans reports whether those of the row above stick to a row.
func followsOrphans(rows []*row, r *row) bool {
	i := slices.Index(rows, r)
	return i > 0 && rows[i-1].hasOrphans()
}

// shows reports whether a collision holds what a deed wrote.
func shows(t *threads.Thread, d *deed) bool {
	return d.mark != "" && slices.ContainsFunc(t.Opener.Sides, func(s remark.Side) bool { return strings.Contains(string(s.Text), d.mark) })
}

// quotes reports whether it holds some of what a row had.
func quotes(t *threads.Thread, r *row) bool {
	return slices.ContainsFunc(r.words, func(word string) bool {
		return strings.Contains(string(t.Opener.Sides[0].Text+t.Opener.Sides[1].Text), word)
	})
}

// A judgement is the state of things once everyone is back.
type judgement struct {
	*wordWorld
	rows       []*row
	text       string
	collisions []*threads.Thread // of this round
}

func (w *wordWorld) judge(rows []*row) {
	for _, v := range w.allWindows() {
		j := &judgement{wordWorld: w, rows: rows, text: v.doc().Text().String()}
		j.collisions = v.doc().Review().Where(func(t *threads.Thread) bool { return t.Kind() == remark.Collision && !w.judged[t.ID] })
		for _, r := range rows {
			j.checkWords(r)
			j.checkDemanded(r)
			j.checkPlaces(r, v)
		}
		j.checkJustified()
		j.checkGarbled()
	}
	review := w.people[0].window().doc().Review()
	for _, t := range review.Where(func(t *threads.Thread) bool { return t.Kind() == remark.Collision }) {
		w.judged[t.ID] = true
	}
	for _, r := range rows {
		w.settle(r, followsOrphans(rows, r))
	}
}

func (j *judgement) failf(format string, args ...any) {
	var story strings.Builder
	for _, r := range j.rows {
		fmt.Fprintf(&story, "\nin %q:", r)
		for _, d := range r.deeds {
			fmt.Fprintf(&story, "\n\t%v", d)
		}
	}
	for _, t := range j.collisions {
		fmt.Fprintf(&story, "\n%s opened %v on %q: %+v", t.Opener.Author.Name, t.Opener.ID, j.text[t.From:t.To], t.Opener.Sides)
	}
	j.fail("%s%s\n%s", fmt.Sprintf(format, args...), &story, j.text)
}

// checkWords has a row in which nothing met hold just what was meant: twins and accepted words once.
func (j *judgement) checkWords(r *row) {
	if len(r.pairs(met, brushed)) > 0 || slices.ContainsFunc(j.rows[:slices.Index(j.rows, r)], (*row).hasOrphans) {
		return
	}
	want, accepted := map[string]int{}, 0
	for _, word := range r.words {
		want[word] = 1
	}
	for _, d := range r.deeds {
		if d.changes() && d.wrote != "" {
			want[d.wrote] = 1
		}
		switch d.verb {
		case cutLine:
			for _, word := range r.words {
				want[word] = 0
			}
		case accept:
			accepted++
			fallthrough
		case replace, agree, respell, extend, drop:
			want[d.old()] = 0
		}
	}
	if accepted > 1 {
		j.counts[acceptedTwice]++
	}
	words := strings.Fields(j.text)
	for word, n := range want {
		got := len(slices.DeleteFunc(slices.Clone(words), func(other string) bool { return other != word }))
		if got != n {
			j.failf("%s is in the text %d times, not %d", word, got, n)
		}
	}
}

func (j *judgement) showing(d *deed) []*threads.Thread {
	return slices.DeleteFunc(slices.Clone(j.collisions), func(t *threads.Thread) bool { return !shows(t, d) })
}

// checkDemanded wants a thread wherever work apart met, with both versions. For two people it wants just one.
func (j *judgement) checkDemanded(r *row) {
	if r.metLive() || j.isCrowded(r) {
		return
	}
	for _, pair := range r.pairs(met) {
		j.counts[demanded]++
		if pair[0].mark+pair[1].mark == "" && !droppedInMidMove(pair[0], pair[1]) && !droppedInMidMove(pair[1], pair[0]) {
			j.checkRevived(r)
		}
		for _, d := range pair {
			covers := func(t *threads.Thread) bool { return strings.Contains(j.linesOf(t), d.mark) }
			// Each may have had a part of the other's work.
			halfSeen := j.hasty && (pair[0].takesLine() || pair[1].takesLine() || followsOrphans(j.rows, r))
			switch n := len(j.showing(d)); {
			case d.mark == "":
			case n == 0 && (j.editorsIn() == 2 || !slices.ContainsFunc(j.collisions, covers)): // a third person may merge with what it has kept
				j.failf("no collision holds %s", d.wrote)
			case n > 1 && j.editorsIn() == 2 && !halfSeen:
				j.failf("%d collisions hold %s", n, d.wrote)
			}
		}
	}
}

// droppedInMidMove reports whether a file's deletion was taken in between a live cut and its paste.
// Both sides had then deleted the word, and the paste is new text from someone who has met nothing.
func droppedInMidMove(d, move *deed) bool {
	return d.late && d.among(drop, cutLine) && move.verb == moveLine && !move.apart
}

// isCrowded reports whether one side of a meeting in a row may be the work of several people, run together.
// A file that meets that cannot tell who replaced which word, and nor can anyone beside a line that has gone.
func (j *judgement) isCrowded(r *row) bool {
	onDisk := slices.ContainsFunc(r.deeds, func(d *deed) bool { return d.onDisk })
	return j.editorsIn() > 2 && (onDisk && len(r.changing()) > 2 || slices.ContainsFunc(j.rows, func(other *row) bool { return other != r && other.hasOrphans() }))
}

// checkRevived wants a collision on a moved line that someone else deleted from, or moved elsewhere.
func (j *judgement) checkRevived(r *row) {
	if slices.ContainsFunc(j.rows, (*row).hasOrphans) { // lines that were moved together are judged as one, by what was written in them
		return
	}
	j.counts[revived]++
	if !slices.ContainsFunc(j.collisions, func(t *threads.Thread) bool { return quotes(t, r) }) {
		j.failf("no collision holds %q", r)
	}
}

func (j *judgement) linesOf(t *threads.Thread) string {
	rest, _, _ := strings.Cut(j.text[t.To:], "\n")
	return j.text[strings.LastIndexByte(j.text[:t.From], '\n')+1:t.To] + rest
}

// editorsIn returns how many people changed the text in this round.
func (j *judgement) editorsIn() int {
	people := map[*person]bool{}
	for _, r := range j.rows {
		for _, d := range r.deeds {
			if d.changes() {
				people[d.by] = true
			}
		}
	}
	return len(people)
}

// checkJustified wants every collision to hold work that met other work.
func (j *judgement) checkJustified() {
	for _, t := range j.collisions {
		if !slices.ContainsFunc(j.rows, func(r *row) bool { return j.justifies(r, t) }) {
			j.failf("nothing met in %v", t.Opener.ID)
		}
	}
}

func (j *judgement) justifies(r *row, t *threads.Thread) bool {
	hasWorkApart := func(r *row) bool {
		return slices.ContainsFunc(r.deeds, func(d *deed) bool { return (d.apart || j.resent) && d.changes() }) // what a relay lost is unsent again
	}
	moves := slices.DeleteFunc(r.changing(), func(d *deed) bool { return d.verb != moveLine })
	if j.hasty && len(moves) > 1 && quotes(t, r) { // a move that is half sent is a deletion
		return true
	}
	isOn := func(d *deed) bool { return d.mark != "" && strings.Contains(j.text[t.From:t.To], d.mark) }
	if r.hasOrphans() && len(r.changing()) > 2 && (quotes(t, r) || slices.ContainsFunc(r.deeds, isOn)) { // two who deleted seem to have left a third's words
		return true
	}
	// Orphans can part a line's first word from its replacement, which then seems only to have been deleted from the moved line.
	replacesFirst := func(d *deed) bool { return d.word == 0 && d.among(replace, agree, accept, respell) }
	if j.hasty && followsOrphans(j.rows, r) && len(moves) > 0 && slices.ContainsFunc(r.deeds, replacesFirst) && quotes(t, r) {
		return true
	}
	twins := slices.DeleteFunc(r.changing(), func(d *deed) bool { return !d.among(agree, accept) })
	if len(twins) > 1 && len(r.changing()) > 3 && shows(t, twins[0]) { // deleting a spare twin may meet the rest's work beside it
		return true
	}
	return slices.ContainsFunc(r.pairs(met, brushed), func(pair [2]*deed) bool {
		a, b := pair[0], pair[1]
		orphansMetIt := (a.takesLine() || b.takesLine()) && slices.ContainsFunc(j.rows, hasWorkApart)
		return (hasWorkApart(r) || orphansMetIt) && (shows(t, a) || shows(t, b) || a.mark+b.mark == "" && quotes(t, r))
	})
}

// checkGarbled wants a collision on every new word that nobody wrote.
func (j *judgement) checkGarbled() {
	threeAtAnEdge := func(r *row) bool { return len(r.pairs(brushed)) > 1 }
	if slices.ContainsFunc(j.rows, (*row).metLive) || slices.ContainsFunc(j.rows, threeAtAnEdge) {
		return
	}
	meant := strings.Fields(j.before)
	for _, r := range j.rows {
		for _, d := range r.deeds {
			meant = append(meant, d.wrote)
		}
	}
	for _, at := range regexp.MustCompile(`\S+`).FindAllStringIndex(j.text, -1) {
		touches := func(t *threads.Thread) bool { return t.From <= at[1] && at[0] <= t.To }
		if word := j.text[at[0]:at[1]]; !slices.Contains(meant, word) && !slices.ContainsFunc(j.collisions, touches) {
			j.failf("nobody wrote %s, and no collision is on it", word)
		}
	}
}

// checkPlaces wants each comment and suggestion on its word, or to say that the word is gone.
func (j *judgement) checkPlaces(r *row, v *window) {
	for _, d := range r.deeds {
		if d.changes() {
			continue
		}
		t := v.doc().Review().Get(d.thread)
		if t == nil {
			j.failf("%s lacks the thread of %v", v.name, d)
		}
		on := j.text[t.From:t.To]
		untouched := !slices.ContainsFunc(r.deeds, func(o *deed) bool {
			return o.verb == cutLine || o.word == d.word && o.changes() && !o.among(add, moveLine)
		})
		switch {
		case untouched && len(r.pairs(met, brushed)) == 0 && (t.Fit != threads.Here || on != d.old()),
			t.Fit != threads.Gone && !strings.Contains(on, d.old()[2:]):
			j.failf("%s has the thread of %v on %q, with fit %d", v.name, d, on, t.Fit)
		}
	}
}
