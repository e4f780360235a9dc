package format

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/piece"
)

func TestWordCountFollowsEdits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var w wordCount
		table := piece.NewTable(piece.FromString("some words"))
		for range 30 {
			from := rapid.IntRange(0, table.Len()).Draw(t, "from")
			e := piece.Edit{From: from, To: rapid.IntRange(from, table.Len()).Draw(t, "to"), Text: rapid.StringMatching("[a \n]{0,9}").Draw(t, "text")}
			_ = table.Apply(e)
			w.follow(e)
			if rapid.Bool().Draw(t, "paints") {
				if got, want := w.of(table.Snapshot()), len(strings.Fields(table.Snapshot().String())); got != want {
					t.Fatalf("%d words in %q", got, table.Snapshot())
				}
			}
		}
	})
}
