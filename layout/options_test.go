package layout_test

import (
	"strings"
	"testing"

	"quire/layout"
	"quire/piece"
)

func drawn(text piece.Text, o layout.Options) string {
	var rows []string
	cache := layout.New(o)
	for line := cache.Line(text, 0); line != nil; line = cache.Next(text, line) {
		row := ""
		for _, c := range line.Cells {
			row += strings.Repeat(" ", c.Col-layout.Width(row)) + c.Text
		}
		if line.Hyphenated {
			row += strings.Repeat(" ", line.Col(line.End)-layout.Width(row)) + "-"
		}
		rows = append(rows, strings.TrimRight(row, " "))
	}
	return strings.Join(rows, "|")
}

func TestAParagraphHasAWidthOfItsOwn(t *testing.T) {
	o := layout.Options{Width: 20, ParagraphAt: func(pos int) (layout.Paragraph, int) {
		if pos == 0 {
			return layout.Paragraph{Indent: 2, Align: layout.Right}, 9
		}
		return layout.Paragraph{}, 0
	}}
	if got := drawn(piece.FromString("one two six\none two six"), o); got != "  one two|      six|one two six" {
		t.Error(got)
	}
}

func TestAnObjectShowsItsLabel(t *testing.T) {
	text, _ := piece.FromRuns("one two\uFFFC \uFFFC", []piece.Run{{From: 7, To: 10, Props: piece.Props{}.With("says", "12")}, {From: 11, To: 14, Props: piece.Props{}.With("says", "a\tlong label")}})
	if got := drawn(text, layout.Options{Width: 8, Object: func(p piece.Props) string { return p.Get("says") }}); got != "one|two12|a^Ilong…" {
		t.Error(got)
	}
}

func TestAJustifiedLineIsHyphenated(t *testing.T) {
	const words = "a b hyphenation"
	o := layout.Options{Paragraph: func(piece.Props) layout.Paragraph { return layout.Paragraph{Align: layout.Justify} }}
	o.Hyphen = func(from, to int) (last int) {
		for _, at := range []int{6, 10} {
			if from < at && at <= to {
				last = at
			}
		}
		return last
	}
	for width, want := range map[int]string{12: "a b  hyphen-|ation", 11: "a b hyphen-|ation", 10: "a  b   hy-|phenation"} {
		o.Width = width
		if got := drawn(piece.FromString(words), o); got != want {
			t.Errorf("%d: %q", width, got)
		}
	}
}
