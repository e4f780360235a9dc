package reconcile

import (
	"slices"
	"testing"

	"quire/internal/text/diff"
	"quire/piece"
)

func TestCollisionsWithAFile(t *testing.T) {
	const (
		line  = "the line that moves\n"
		still = "one\ntwo\nthree\nfour\nfive\nsix\n"
		rest  = "seven\neight\nnine\nten\neleven\ntwelve\n"
	)
	for _, c := range []struct {
		name, held, present, file string
		want                      []string // the words in the merged text, and the two versions
	}{
		{"the text deletes what the file moves", line + still, still, still + line, []string{line, "", line}},
		{"the file deletes from what the text moves", line + still, still + line, "the line moves\n" + still, []string{line, line, "the line moves\n"}},
		{"both move it, to two places", still + line + rest, line + still + rest, still + rest + line, []string{line, "", line}},
		{"both move it to one place", line + still, still + line, still + line, nil},
		{"a move beside an edit", line + still, still + line, line + "1" + still[3:], nil},
		{"both delete a line, and one edits the next", line + still, still, "one more" + still[3:], nil},
	} {
		m := Merge(Three{Held: piece.FromString(c.held), Present: piece.FromString(c.present), File: piece.FromString(c.file)})
		var got []string
		for _, found := range m.Collisions {
			got = append(got, diff.Apply(c.present, m.Hunks)[found.From:found.To], found.Present, found.File)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestOneWordDeletedWithEitherSpaceJoinsItsNeighbours(t *testing.T) {
	clashes := Clashes("one two three", []diff.Hunk{{From: 3, To: 7}}, []diff.Hunk{{From: 4, To: 8}})
	if len(clashes) != 1 || clashes[0].Ours != "one three" || !clashes[0].Stands("onethree") {
		t.Errorf("got %+v", clashes)
	}
}

func TestTwinsThatAreStillThereAreNoCollision(t *testing.T) {
	clashes := Clashes("old", []diff.Hunk{{To: 3, Text: "1"}}, []diff.Hunk{{To: 3, Text: "11"}})
	if len(clashes) != 1 || clashes[0].Stands("1") || !clashes[0].Stands("111") {
		t.Errorf("got %+v", clashes)
	}
}
