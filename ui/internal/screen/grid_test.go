package screen

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"quire/layout"
)

// The model is a list of the graphemes that lie wholly in the row and were never overdrawn.
func TestPutKeepsGraphemesWhole(t *testing.T) {
	type placed struct {
		x, width int
		text     string
	}
	rapid.Check(t, func(t *rapid.T) {
		const w = 9
		g, model := NewGrid(w, 1), []placed(nil)
		for range 20 {
			p := rapid.SampledFrom([]placed{{0, 1, "a"}, {0, 2, "漢"}, {0, 4, "<FF>"}, {0, 3, " "}}).Draw(t, "grapheme")
			p.x = rapid.IntRange(-4, w+1).Draw(t, "x")
			g.Put(p.x, 0, p.text, p.width, Style{})
			model = slices.DeleteFunc(model, func(q placed) bool { return q.x < p.x+p.width && p.x < q.x+q.width })
			if p.x >= 0 && p.x+p.width <= w && p.text != " " {
				model = append(model, p)
			}
			want := slices.Repeat([]Cell{{Text: " ", Width: 1}}, w)
			for _, q := range model {
				clear(want[q.x : q.x+q.width])
				want[q.x] = Cell{Text: q.text, Width: q.width}
			}
			if !slices.Equal(g.Row(0), want) {
				t.Fatalf("got %v, want %v", g.Row(0), want)
			}
		}
	})
}

func TestPrint(t *testing.T) {
	for _, c := range []struct {
		label      string
		maxX, next int
		want       string
	}{
		{"abc", 4, 4, " abc"},
		{"abcd", 4, 4, " ab…"},
		{"a漢字", 4, 3, " a…"},
		{"abc", 2, 2, " …"},
		{"abc", 1, 1, ""},
		{"a\x1b[2Jb", 99, 8, " a^[[2Jb"},
		{"abcdefghijk", 99, 10, " abcdefgh…"},
	} {
		g := NewGrid(10, 1)
		if next := g.Print(1, 0, c.maxX, c.label, Style{}); next != c.next || g.String() != c.want+"\n" {
			t.Errorf("%q up to %d: got %q and %d, want %q and %d", c.label, c.maxX, g, next, c.want, c.next)
		}
	}
}

func TestRestyleAndANSI(t *testing.T) {
	g := NewGrid(4, 1)
	g.Put(0, 0, "漢", 2, Style{Fg: Palette(0)})
	g.Restyle(1, 0, Style{Bg: RGB(1, 2, 3), Attr: Bold | Strike}.Over)
	g.Restyle(4, 0, Style{Attr: Bold}.Over)
	g.Fill(Rect{X: 3, Y: -1, W: 5, H: 5}, Style{Attr: Reverse})
	if got, want := g.ANSI(), "\x1b[0;1;9;38;5;0;48;2;1;2;3m漢\x1b[0m \x1b[0;7m \x1b[0m\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPutPlainDrawsAsPutWould(t *testing.T) {
	label := rapid.StringOf(rapid.SampledFrom([]rune("ab é漢\x01")))
	rapid.Check(t, func(t *rapid.T) {
		got := NewGrid(12, 1)
		got.Print(0, 0, 12, label.Draw(t, "under"), Style{Attr: Bold})
		want, before := got.Clone(), got.Clone()
		x, maxX, cells := rapid.IntRange(-2, 12).Draw(t, "x"), rapid.IntRange(-1, 14).Draw(t, "maxX"), layout.Cells(label.Draw(t, "text"))
		n := got.PutPlain(x, 0, maxX, cells)
		for _, c := range cells[:n] {
			want.Put(x+c.Col, 0, c.Text, c.Width, Style{})
		}
		if !slices.Equal(got.Row(0), want.Row(0)) || n > 0 && (x+n > maxX || got.RowIsCopy(0, before) && !slices.Equal(got.Row(0), before.Row(0))) {
			t.Fatalf("%d cells gave %q, want %q", n, got, want)
		}
	})
}
