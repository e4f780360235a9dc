package twins_test

import (
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/internal/document/twins"
	"quire/piece"
	"quire/undo"
)

// Several people make one change, each in their own way. Then they merge in any
// order, and look for twins at any time. One copy must be left: never two, and never none.
func TestOneCopyIsLeftWhoeverLooksWhen(t *testing.T) {
	const base = "first line\nthe colr of it\nlast line\n"
	at := strings.Index(base, "colr")
	rapid.Check(t, func(t *rapid.T) {
		must := func(err error) {
			if err != nil {
				t.Fatal(err)
			}
		}
		var replicas []*collab.Replica
		for _, id := range rapid.SliceOfNDistinct(rapid.Uint64Range(2, 50), 2, 4, rapid.ID).Draw(t, "ids") {
			r := collab.New(id, piece.FromString(base))
			edits, meta := []piece.Edit{{From: at, To: at + 4, Text: "colour"}}, undo.Meta{Step: r.Next()}
			switch rapid.SampledFrom([]string{"typed", "command", "undo"}).Draw(t, "way") {
			case "command":
				edits = append(edits, piece.Edit{From: len(base) + 2, To: len(base) + 2, Text: strings.Repeat("!", int(id))})
			case "undo":
				meta.Undoes = undo.ID{Replica: 99}
			}
			must(r.Edit(meta, edits...))
			replicas = append(replicas, r)
		}
		meet := func(to, from *collab.Replica, look bool) {
			must(to.Receive(from.Since(to.Vector())...))
			if look {
				edits, _ := twins.Find(to, nil, func(uint64, int64) bool { return true })
				must(to.Edit(undo.Meta{Author: twins.Author(), Step: to.Next()}, edits...))
			}
		}
		anyone := rapid.SampledFrom(replicas)
		for range rapid.IntRange(0, 10).Draw(t, "meetings") {
			meet(anyone.Draw(t, "to"), anyone.Draw(t, "from"), rapid.Bool().Draw(t, "look"))
		}
		for _, r := range replicas {
			meet(replicas[0], r, true)
		}
		if text := replicas[0].Text().String(); !strings.Contains(text, "the colour of it") {
			t.Fatalf("the text is %q", text)
		}
	})
}

// A pair is two people who have each made one command at every line, and have not yet met.
type pair struct {
	*testing.T
	me, other *collab.Replica
}

const lines = 3000

func newPair(t *testing.T, old, now string) pair {
	base := piece.FromString(strings.Repeat("the "+old+" of it\n", lines))
	p := pair{t, collab.New(3, base), collab.New(2, base)}
	for _, r := range []*collab.Replica{p.me, p.other} {
		p.edit(r, undo.Meta{}, everyLine(old, now))
	}
	return p
}

func everyLine(old, now string) (edits []piece.Edit) {
	for i := range lines {
		at := i*len("the "+now+" of it\n") + len("the ")
		edits = append(edits, piece.Edit{From: at, To: at + len(old), Text: now})
	}
	return edits
}

func (p pair) edit(r *collab.Replica, meta undo.Meta, edits []piece.Edit) {
	p.Helper()
	meta.Step = r.Next()
	if err := r.Edit(meta, edits...); err != nil {
		p.Fatal(err)
	}
}

func (p pair) meet() {
	p.Helper()
	if err := p.me.Receive(p.other.Since(nil)...); err != nil {
		p.Fatal(err)
	}
}

// deletes makes the edits that find returns, which must leave a word at every line, and cost each line the same.
func (p pair) deletes(find func() []piece.Edit, word string) {
	p.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	edits := find()
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / lines; each > 32<<10 {
		p.Errorf("each line took %d bytes", each)
	}
	p.edit(p.me, undo.Meta{Author: twins.Author()}, edits)
	if text := p.me.Text().String(); text != strings.Repeat("the "+word+" of it\n", lines) {
		p.Errorf("the text is %.60q", text)
	}
}

func TestALongReplacementByBothIsFoundAndUndone(t *testing.T) {
	p := newPair(t, "colr", "colour")
	p.meet()
	p.deletes(func() []piece.Edit {
		edits, _ := twins.Find(p.me, nil, func(uint64, int64) bool { return true })
		return edits
	}, "colour")
	p.deletes(func() []piece.Edit { return twins.Inherited(p.me, undo.ID{Replica: 3}) }, "")
}

func TestALongDeletionThatBothUndoComesBackOnce(t *testing.T) {
	p := newPair(t, "colour", "")
	p.edit(p.other, undo.Meta{Undoes: undo.ID{Replica: 2}}, everyLine("", "colour"))
	p.meet()
	made, undid := p.me.Next(), undo.ID{Replica: 3}
	edits := everyLine("", "colourcolour")
	for i := range edits {
		edits[i].Text = "colour" // beside the other's
	}
	p.edit(p.me, undo.Meta{Undoes: undid}, edits)
	p.deletes(func() []piece.Edit { return twins.Restored(p.me, made, undid) }, "colour")
}
