package collision

import (
	"slices"

	"quire/collab"
	"quire/internal/document/participant"
	"quire/internal/document/reconcile"
	"quire/internal/document/twins"
	"quire/internal/review/remark"
	"quire/internal/text/diff"
	"quire/internal/text/ranges"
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
	undo.Meta
}

// compare returns the collisions between two versions.
func (w *Watch) compare(me *participant.Participant, mine, theirs undo.Vector) (found []Found) {
	common, log := undo.Vector{}, me.Replica().Since(nil)
	for replica, n := range mine {
		common[replica] = min(n, theirs[replica])
	}
	var base undo.Checkpoint
	branchTo := func(version undo.Vector) branch {
		replica := collab.Open(0, me.Floor())
		_ = replica.Receive(common.Select(log)...) // all of the log has been merged once
		base = replica.Checkpoint()
		return replay(replica, version.Select(log))
	}
	sides := [2]branch{branchTo(mine), branchTo(theirs)}
	clashes := reconcile.Clashes(base.Text.String(), sides[0].hunks, sides[1].hunks)
	if len(clashes) == 0 {
		return nil
	}
	all := branchTo(me.Replica().Vector())
	for _, c := range clashes {
		own, apart := sides[0].first(&c, func(t touch) bool { return w.holds(t.last) })
		other, met := sides[1].first(&c, func(t touch) bool { return t.Author.ID != own.Author.ID })
		if from, to, now := place(me.Replica(), base, &c); apart && met && c.Stands(now) && !all.dealtWith(&c, own.last, other.last) {
			f := Found{
				remark.ID{First: own.Step, Second: other.Step, Offset: c.From}, from, to,
				[2]remark.Side{{Author: own.Author, Text: remark.Bytes(c.Ours)}, {Author: other.Author, Text: remark.Bytes(c.Theirs)}},
			}
			if own.Step.Compare(other.Step) > 0 {
				f.ID.First, f.ID.Second, f.Sides[0], f.Sides[1] = other.Step, own.Step, f.Sides[1], f.Sides[0]
			}
			found = append(found, f)
		}
	}
	return found
}

func replay(replica *collab.Replica, changes []undo.Change) branch {
	b, tracker := branch{replica: replica}, ranges.Track(replica.Text().Len())
	replica.Follow(func(a collab.Applied) {
		if c := a.Change; !a.Edit.IsFormat() && c.Author != twins.Author() {
			t := touch{tracker.Was(a.Edit.From), tracker.Was(a.Edit.To), c.ID.Add(c.Len() - 1), c.Meta}
			if t.Step.Replica == 0 { // a program need not name its steps
				t.Step = undo.ID{Replica: c.ID.Replica}
			}
			b.touches = append(b.touches, t)
		}
		tracker.Follow(&a.Edit)
	})
	_ = replica.Receive(changes...) // all of the log has been merged once
	replica.Follow(nil)
	for _, r := range tracker.Replacements() {
		b.hunks = append(b.hunks, diff.Hunk{From: r.OldFrom, To: r.OldTo, Text: replica.Text().Slice(r.From, r.To).String()})
	}
	return b
}

// first returns the touch with the lowest step in a clash, and whether any there passes a test.
func (b *branch) first(c *reconcile.Clash, wanted func(touch) bool) (lowest touch, found bool) {
	there := slices.DeleteFunc(slices.Clone(b.touches), func(t touch) bool { return t.to < c.From || t.from > c.To || !wanted(t) })
	if len(there) == 0 {
		return lowest, false
	}
	return slices.MinFunc(there, func(a, b touch) int { return a.Step.Compare(b.Step) }), true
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
