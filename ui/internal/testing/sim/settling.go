package sim

import (
	"slices"
	"strings"

	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/ui/internal/input"
)

// What is counted of settling.
const (
	settled      = "collision settled"
	settledTwice = "settled by both at once"
	unsettled    = "settling undone"
)

// settle has two people who met in a word keep a version, one of them or both at once. Everyone must then have just that line.
func (w *wordWorld) settle(r *row, afterOrphans bool) {
	deeds := r.changing()
	if len(deeds) != 2 || encounterOf(deeds[0], deeds[1]) != met || r.metLive() || slices.ContainsFunc(deeds, (*deed).takesLine) {
		return
	}
	if afterOrphans && (deeds[0].onDisk || deeds[1].onDisk) { // a file cannot tell those from the line's own words, and may pair the wrong ones
		return
	}
	w.Shuffle(2, func(i, j int) { deeds[i], deeds[j] = deeds[j], deeds[i] })
	v, kept := deeds[0].by.window(), pick(w.world, deeds...)
	open := v.doc().Review().Where(func(t *threads.Thread) bool {
		return t.Kind() == remark.Collision && t.IsOpen() && (shows(t, deeds[0]) || shows(t, deeds[1]))
	})
	if len(open) != 1 || takesInMore(open[0], r) {
		return
	}
	t, before, choosers := open[0], v.doc().Text().String(), deeds[:pick(w.world, 1, 1, 2)]
	for _, d := range choosers {
		keep(d.by.window(), t.ID, kept, d)
	}
	if len(choosers) == 2 {
		w.counts[settledTwice]++
	} else if w.IntN(3) == 0 {
		v.press("Ctrl+Z")
		w.waitUntilSaved()
		if text := v.doc().Text().String(); text != before || !t.IsOpen() {
			w.fail("%s undid settling %+v, and has\n%s\nnot\n%s", v.name, t.Opener.Sides, text, before)
		}
		keep(v, t.ID, kept, deeds[0])
		w.counts[unsettled]++
	}
	w.comeToRest()
	e := kept.edits(r.String())[0]
	want := r.String()[:e.From] + e.Text + r.String()[e.To:]
	if text := v.doc().Text().String(); !strings.Contains(text, want) || t.IsOpen() {
		w.fail("%d settled %+v for %v, and the text lacks %q:\n%s", len(choosers), t.Opener.Sides, kept, want, text)
	}
	if again := v.doc().Review().Where(func(t *threads.Thread) bool { return t.Kind() == remark.Collision && !w.judged[t.ID] }); len(again) > 0 {
		w.fail("settling %+v opened %+v", t.Opener.Sides, again[0].Opener.Sides)
	}
	w.counts[settled]++
}

// takesInMore reports whether a collision reaches into another row, whose edits were beside it.
func takesInMore(t *threads.Thread, r *row) bool {
	both := string(t.Opener.Sides[0].Text + t.Opener.Sides[1].Text)
	return len(both) > len(r.String()) || strings.Contains(both, "\n")
}

// keep goes to a collision, and chooses the version of one deed. Own is this person's.
func keep(v *window, id remark.ID, kept, own *deed) {
	review := v.doc().Review()
	t := review.Get(id)
	v.press("Ctrl+Home", "Alt+0")
	for i := 0; v.editor.Host().View().Head() != t.From && i < review.Collisions(); i++ {
		v.press("Alt+0")
	}
	mine := kept == own
	if slices.ContainsFunc(own.row.deeds, func(d *deed) bool { return d.verb == accept }) { // that version is the suggester's
		sides := review.Sides(t)
		mine = kept.mark != "" && strings.Contains(string(sides[0].Text), kept.mark) || kept.mark == "" && len(sides[0].Text) < len(sides[1].Text)
	}
	v.press(map[bool]input.Key{true: "Alt+1", false: "Alt+2"}[mine])
}
