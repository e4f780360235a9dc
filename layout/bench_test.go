package layout

import (
	"strings"
	"testing"

	"quire/piece"
)

const benchWidth, benchRows = 119, 40

func documents() []sample {
	return append([]sample{
		{"code", strings.Repeat("\tif err := server.ListenAndServe(); err != nil {\n", 5000)},
		{"paragraphs", strings.Repeat(prose(700)+"\n", 500)},
	}, longLines(20<<20)...)
}

func paint(c *Cache, text piece.Text, top int) {
	l := c.Line(text, top)
	for row := 1; row < benchRows && l != nil; row++ {
		l = c.Next(text, l)
	}
}

func BenchmarkCachedScreen(b *testing.B) {
	f := newFixture(strings.Repeat(prose(700)+"\n", 500), Options{Width: benchWidth})
	for b.Loop() {
		paint(f.cache, f.text, 100_000)
	}
}

// BenchmarkKey types or deletes a letter in the middle of the screen, and fetches every row.
func BenchmarkKey(b *testing.B) {
	for _, s := range documents() {
		b.Run(s.name, func(b *testing.B) {
			f := newFixture(s.text, Options{Width: benchWidth})
			lines := screen(f.cache, f.text, len(s.text)/2, benchRows)
			pos := lines[benchRows/2].Pos(30)
			edits := []piece.Edit{{From: pos, To: pos, Text: "x"}, {From: pos, To: pos + 1}}
			for i := 0; b.Loop(); i++ {
				f.apply(b, edits[i%2])
				paint(f.cache, f.text, lines[0].Start)
			}
		})
	}
}

// BenchmarkLastScreen lays out the end of a text from an empty cache.
func BenchmarkLastScreen(b *testing.B) {
	for _, s := range documents() {
		b.Run(s.name, func(b *testing.B) {
			text := piece.FromString(s.text)
			for b.Loop() {
				c := New(Options{Width: benchWidth})
				l := c.Line(text, text.Len())
				for range benchRows - 1 {
					l = c.Prev(text, l)
				}
			}
		})
	}
}

func BenchmarkPrevGrapheme(b *testing.B) {
	for _, s := range longLines(1 << 20) {
		b.Run(s.name, func(b *testing.B) {
			text := piece.FromString(s.text)
			for b.Loop() {
				PrevGrapheme(text, 1<<19+grid/2)
			}
		})
	}
}

func BenchmarkBurstOf100000Edits(b *testing.B) {
	text, c := piece.FromString(strings.Repeat("line\n", maxLines)), New(Options{Width: benchWidth})
	for b.Loop() {
		allLines(c, text)
		for range 100_000 {
			c.Follow(piece.Edit{From: 0, To: 1, Text: "l"})
		}
	}
}
