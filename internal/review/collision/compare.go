package collision

import (
	"slices"
	"strings"

	"quire/collab"
	"quire/internal/document/participant"
	"quire/internal/document/reconcile"
	"quire/internal/document/twins"
	"quire/internal/review/remark"
	"quire/internal/richtext/schema"
	"quire/internal/text/diff"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/undo"
)

// A branch is one side's work, replayed from the version that both had.
type branch struct {
	replica *collab.Replica
	hunks   []diff.Hunk
	touches []touch
}

// A touch is one edit's range in that version.
type touch struct {
	from, to int
	last     undo.ID // of its change
	whole    bool    // that came from a disk or a suggestion, and so was nobody's typing in a second window
	writes   bool
	endless  bool // its step is all that its replica ever does
	undo.Meta
}

// compare returns the collisions between two versions.
func (w *Watch) compare(me *participant.Participant, mine, theirs undo.Vector) (found []Found) {
	common, log := lesser(mine, theirs), me.Replica().Since(nil)
	var base undo.Checkpoint
	branchTo := func(version undo.Vector) branch {
		replica := collab.Open(0, me.Floor())
		_ = replica.Receive(common.Select(log)...) // all of the log has been merged once
		base = replica.Checkpoint()
		return replay(replica, version.Select(log))
	}
	sides := [2]branch{branchTo(mine), branchTo(theirs)}
	was := base.Text.String()
	clashes, revivals := reconcile.Clashes(was, sides[0].hunks, sides[1].hunks), reconcile.Revivals(was, sides[0].hunks, sides[1].hunks)
	orphans := orphansIn(base.Text, sides)
	if len(clashes)+len(revivals)+len(orphans) == 0 {
		return nil
	}
	c := comparison{w: w, sides: sides, all: branchTo(me.Replica().Vector()), named: map[remark.ID]int{}}
	for i, clash := range slices.Concat(clashes, orphans) {
		from, to, now := place(me.Replica(), base, &clash)
		if f, owed := c.meeting(&clash); owed && (i >= len(clashes) || clash.Stands(now)) {
			f.From, f.To, f.Base = from, to, was[clash.From:clash.To]
			found = append(found, f)
		}
	}
	for _, r := range revivals {
		from, to, there := r.In(was, me.Text().String())
		if f, owed := c.meeting(&r.Clash); owed && there {
			f.From, f.To, f.ID.Offset = from, to, -1-f.ID.Offset // a clash may start where the lines were
			found = append(found, f)
		}
	}
	return found
}

// orphansIn returns where one side wrote in cells or footnotes that the other deleted while they were
// empty. As text that is only a deletion of blank lines, which meets nothing.
func orphansIn(base piece.Text, sides [2]branch) (all []reconcile.Clash) {
	for side, cutter := range sides {
		for _, cut := range cutter.hunks {
			if cut.Text != "" || schema.PlaceOf(base.PropsAt(cut.From)) == (schema.Place{}) {
				continue
			}
			gone := base.Slice(cut.From, cut.To).String()
			written := gone
			for _, h := range slices.Backward(sides[1-side].hunks) {
				if at := h.From - cut.From; at >= 0 && h.From < cut.To && h.From == h.To {
					written = written[:at] + h.Text + written[at:]
				}
			}
			if strings.Trim(gone, "\n") == "" && strings.TrimSpace(written) != "" {
				var versions [2]string
				versions[1-side] = written
				all = append(all, reconcile.Clash{From: cut.From, To: cut.To, Ours: versions[0], Theirs: versions[1]})
			}
		}
	}
	return all
}

// A comparison is this machine's side and the other, and everything since the version that both had.
type comparison struct {
	w     *Watch
	sides [2]branch
	all   branch
	named map[remark.ID]int // how many clashes each two steps have had so far
}

// meeting returns the id and the sides of the next clash. It reports whether this machine's work apart is in it, and nobody has dealt with it.
func (c *comparison) meeting(clash *reconcile.Clash) (f Found, owed bool) {
	own, apart := c.sides[0].first(clash, func(t touch) bool { return c.w.holds(t.last) })
	other, met := c.sides[1].first(clash, func(t touch) bool { return t.Author.ID != own.Author.ID || t.whole || own.whole })
	f.Sides = [2]remark.Side{{Author: own.Author, Text: remark.Bytes(clash.Ours)}, {Author: other.Author, Text: remark.Bytes(clash.Theirs)}}
	for i := range f.Sides {
		f.Sides[i].FormatFrom(c.sides[i].replica.Text(), c.sides[i].offsetOf(clash.From))
	}
	// The other side must come to the same id. It knows nothing of our spans, and may compare from another version.
	first, second := c.sides[0].namesake(clash), c.sides[1].namesake(clash)
	if first.Step.Compare(second.Step) > 0 {
		first, second, f.Sides[0], f.Sides[1] = second, first, f.Sides[1], f.Sides[0]
	}
	steps := remark.ID{First: first.Step, Second: second.Step}
	f.ID, f.ID.Offset = steps, c.named[steps]
	c.named[steps]++
	if first.endless || second.endless {
		f.ID.Offset = clash.From
	}
	return f, apart && met && !c.all.dealtWith(clash, own.last, other.last)
}

func replay(replica *collab.Replica, changes []undo.Change) branch {
	base := replica.Text()
	b, tracker := branch{replica: replica}, ranges.Track(base.Len())
	whole, had := map[uint64]bool{}, replica.Vector()
	for _, c := range changes {
		if !had.Has(c.ID) && isWhole(&c) {
			whole[c.ID.Replica] = true
		}
	}
	replica.Follow(func(a collab.Applied) {
		if c := a.Change; !a.Edit.IsFormat() && c.Author != twins.Author() {
			t := touch{
				from: tracker.Was(a.Edit.From), to: tracker.Was(a.Edit.To), last: c.ID.Add(c.Len() - 1), Meta: c.Meta,
				whole: whole[c.ID.Replica], writes: a.Edit.Len() > 0, endless: c.Step.Replica == 0,
			}
			if t.endless { // a program need not name its steps
				t.Step = undo.ID{Replica: c.ID.Replica}
			}
			b.touches = append(b.touches, t)
		}
		tracker.Follow(&a.Edit)
	})
	_ = replica.Receive(changes...) // all of the log has been merged once
	replica.Follow(nil)
	for _, r := range tracker.Replacements() {
		b.hunks = append(b.hunks, cutLinesApart(base, diff.Hunk{From: r.OldFrom, To: r.OldTo, Text: replica.Text().Slice(r.From, r.To).String()})...)
	}
	return b
}

// cutLinesApart parts the lines that a hunk takes out from what it does to the start of the next.
func cutLinesApart(base piece.Text, h diff.Hunk) []diff.Hunk {
	end := h.From + strings.LastIndexByte(base.Slice(h.From, h.To).String(), '\n') + 1
	if end == h.From || end == h.To || h.Text == "" || strings.Contains(h.Text, "\n") || h.From > 0 && base.Slice(h.From-1, h.From).String() != "\n" {
		return []diff.Hunk{h}
	}
	return []diff.Hunk{{From: h.From, To: end}, {From: end, To: h.To, Text: h.Text}}
}

// offsetOf returns where an offset of the version that both had is in this side's text: before what it put in there.
func (b *branch) offsetOf(was int) int {
	is := was
	for _, h := range b.hunks {
		if h.From < was {
			is += h.Growth()
		}
	}
	return is
}

// first returns the touch with the lowest step in a clash, and whether any there passes a test.
func (b *branch) first(c *reconcile.Clash, wanted func(touch) bool) (lowest touch, found bool) {
	there := slices.DeleteFunc(slices.Clone(b.touches), func(t touch) bool { return t.to < c.From || t.from > c.To || !wanted(t) })
	if len(there) == 0 {
		return lowest, false
	}
	return slices.MinFunc(there, func(a, b touch) int { return a.Step.Compare(b.Step) }), true
}

// namesake returns the touch that a clash is named after. One that wrote there is better than a deletion, which may only be beside it.
func (b *branch) namesake(c *reconcile.Clash) touch {
	t, found := b.first(c, func(t touch) bool { return t.writes })
	if !found {
		t, _ = b.first(c, func(touch) bool { return true })
	}
	return t
}

// dealtWith reports whether someone who had seen two operations has edited a clash since.
func (b *branch) dealtWith(c *reconcile.Clash, one, other undo.ID) bool {
	_, found := b.first(c, func(t touch) bool {
		seen, _ := b.replica.Seen([]undo.ID{t.last})
		return seen.Has(one) && seen.Has(other)
	})
	return found
}

// place returns what a replica has made of a clash: all that lies between the bytes on either side of it.
func place(replica *collab.Replica, base undo.Checkpoint, c *reconcile.Clash) (from, to int, words string) {
	text := replica.Text()
	at, ok := replica.Locate(base.Heads, c.From, c.To+1)
	if !ok {
		return 0, 0, ""
	}
	from, to = at[0], at[1]
	if next, _ := replica.Surviving(base.Heads, c.To, c.To+1); len(next) > 0 {
		to = next[0].Is
	} else if c.To == base.Text.Len() {
		to = text.Len()
	}
	return from, to, text.Slice(from, to).String()
}
