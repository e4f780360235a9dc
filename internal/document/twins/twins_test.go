package twins_test

import (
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
