package feature_test

import (
	"testing"

	"quire/collab"
	"quire/piece"
)

func TestTheCursorStaysInALineThatAPeerMoves(t *testing.T) {
	for name, c := range map[string]struct {
		steps [][]piece.Edit
		want  string
	}{
		"moved down":     {[][]piece.Edit{{{From: 17, To: 17, Text: "beta\n"}, {From: 6, To: 11}}}, "gamma\nalpha\nbeXta\n"},
		"sorted":         {[][]piece.Edit{{{From: 0, To: 17, Text: "alpha\nbeta\ngamma\n"}}}, "alpha\nbeXta\ngamma\n"},
		"cut and pasted": {[][]piece.Edit{{{From: 6, To: 11}}, {{Text: "beta\n"}}}, "beXta\ngamma\nalpha\n"},
		"only deleted":   {[][]piece.Edit{{{From: 6, To: 11}}}, "gamma\nXalpha\n"},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, "a.txt", "gamma\nbeta\nalpha\n")
			b.keys("Down Right Right")
			peer := collab.New(7, b.View().Doc.Text())
			for i, edits := range c.steps {
				b.editsOf(peer, uint64(i+1), edits...)
			}
			b.keys("'X")
			b.holds(c.want)
		})
	}
}

func TestABlankLineThatAPeerTookIsForgotten(t *testing.T) {
	b := newBench(t, "a.txt", "\nbeta\n")
	peer := collab.New(7, b.View().Doc.Text())
	b.editsOf(peer, 1, piece.Edit{To: 1})
	b.editsOf(peer, 2, piece.Edit{From: 2, To: 2, Text: "l"})
	if !b.View().Quiet() {
		t.Error("the next line is awaited, though it was only edited")
	}
}
