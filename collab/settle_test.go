package collab_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/internal/dev/model"
	"quire/piece"
	"quire/undo"
)

// Everyone lags by a few changes, so that there is seldom a cut, and a reader sheds all the time.
func TestSheddingMatchesTheModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t, false)
		reader, lag, kept := w.peers[0], 1+w.upTo(5), w.upTo(12)
		for range 70 - w.upTo(69) {
			p, from := pick(w, w.peers[1:]...), len(w.made)
			if w.upTo(15) < 15 {
				w.send(p, w.made[:max(0, from-lag+w.upTo(1))])
			}
			w.write(p)
			for _, c := range w.made[from:] {
				for !reader.Prepare(&c) {
					continue
				}
				w.send(reader, []undo.Change{c})
			}
			reader.Shed(kept, w.upTo(3) == 3)
			w.check(reader)
		}
		w.locate(reader)
		w.importWhole(reader)
	})
}

func TestAMergeWithNoPauseStaysSmallAndTakesAStraggler(t *testing.T) {
	const keys = 60_000
	base := piece.FromString("start")
	r, late := collab.New(0, base), by(3, typed(2, "late"))
	var all []undo.Change
	for i := range keys {
		c := undo.Change{ID: undo.ID{Replica: uint64(1 + i%2), Counter: i / 2}, Ops: []undo.Op{typed(i%7, "abc"[i%3:][:1])}}
		for _, seen := range all[max(0, i-3):max(0, i-1)] {
			c.Parents = append(c.Parents, seen.ID)
		}
		all = append(all, c)
		must(t, r.Receive(c))
	}
	if r.Touches() >= keys {
		t.Errorf("it holds %d touches", r.Touches())
	}
	late.Parents = []undo.ID{all[10].ID}
	must(t, r.Receive(late))
	whole := collab.New(0, base)
	must(t, whole.Receive(append(all, late)...)) // in one call, which sheds only at its end
	if state(r) != state(whole) {
		t.Error("the two replicas differ")
	}
}

// importWhole holds new replicas that take everything at once against the model.
func (w *world) importWhole(p *peer) {
	if len(p.Floor()) > 0 {
		return
	}
	r := collab.New(0, w.base)
	data, err := p.Export(nil)
	must(w, err)
	must(w, r.Import(data))
	sameText(w, "the imported text", r.Text(), w.model.TextAt(p.Vector()))
	r = collab.New(0, w.base)
	must(w, r.Receive(slices.Concat(w.made, w.made)...))
	sameText(w, "the received text", r.Text(), w.model.Text())
}

func TestImportingLongEditsGivesTheirText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := &world{T: t}
		text := func() string { return strings.Repeat(w.words(0), pick(w, 1, 1, 200, 1500)) }
		base := piece.FromString(text())
		author, reader := collab.New(1, base), collab.New(0, base)
		for range 40 - w.upTo(39) {
			size := author.Text().Len()
			from := pick(w, w.upTo(size), w.upTo(size/1024)*1024, size-w.upTo(size))
			must(t, author.Edit(undo.Meta{}, piece.Edit{From: from, To: min(size, from+pick(w, 0, 1, 1024, 5000)), Text: text()}))
		}
		must(t, reader.Import(undo.Encode(author.Since(nil))))
		if reader.Text().String() != author.Text().String() {
			t.Fatal("the texts differ")
		}
	})
}

func TestAFailedImportLeavesANewReplicaNew(t *testing.T) {
	r := collab.New(1, piece.FromString("base"))
	before := state(r)
	err := r.Import(undo.Encode([]undo.Change{by(2, typed(0, "good")), by(3, undo.Op{Kind: undo.Copy, Len: 5})}))
	if err == nil || state(r) != before {
		t.Errorf("got %v and %s", err, model.Describe(r.Text()))
	}
}
