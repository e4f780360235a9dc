package history

import (
	"testing"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/piece"
	"quire/undo"
)

func by(author uint64) undo.Meta { return undo.Meta{Author: undo.Author{ID: author}} }

func TestUnseenIsWhatOthersDidSince(t *testing.T) {
	const base = "one two three"
	me, other := collab.New(1, piece.FromString(base)), collab.New(2, piece.FromString(base))
	must(t, other.Edit(by(2), piece.Edit{Text: "seen "}))
	must(t, me.Receive(other.Since(nil)...))
	seen := timelineOf(t, base, me).Vector()

	// The log joins these to the change that was seen.
	must(t, other.Edit(by(2), piece.Edit{From: 5, To: 5, Text: "new "}, piece.Edit{From: 13, To: 17}, piece.Edit{From: 9, To: 12, Key: "bold", Value: "on"}))
	must(t, me.Receive(other.Since(me.Vector())...))
	must(t, me.Edit(by(1), piece.Edit{From: 18, To: 18, Text: " mine"}))
	timeline := timelineOf(t, base, me)
	u := timeline.Unseen(seen, 1)
	if u.Old.String() != "seen one two three mine" || u.New.String() != "seen new one three mine" || u.Old.PropsAt(5).Get("bold") != "" {
		t.Errorf("%q became %q", u.Old, u.New)
	}
	if len(u.Stamps) != 1 || u.Stamps[0].Author.ID != 2 || len(u.Differences) == 0 {
		t.Errorf("the changes are %v, by %v", u.Differences, u.Stamps)
	}

	seen = timeline.Vector()
	must(t, me.Edit(by(2), timeline.NameEdits(1, "draft", me.Text().Len())...))
	if u := timelineOf(t, base, me).Unseen(seen, 1); len(u.Stamps)+len(u.Differences) > 0 {
		t.Errorf("naming a version is unseen: %+v", u)
	}
}

func TestUnseenByANewcomerStartsFromTheVersionSeen(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, models := scribble(t, "BASE")
		n, seen := rapid.IntRange(0, len(models)-1).Draw(t, "seen"), undo.Vector{}
		for _, c := range r.Since(nil)[:n] {
			seen.Add(&c)
		}
		if got, want := timelineOf(t, "BASE", r).Unseen(seen, 9).Old.String(), string(spell(models[n], nil)); got != want {
			t.Fatalf("it starts from %q, want %q", got, want)
		}
	})
}
