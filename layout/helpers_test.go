package layout

import (
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"quire/piece"
)

// tester is what testing.T, testing.B and rapid.T have in common.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

// A fixture is a table whose edits a cache follows.
type fixture struct {
	table *piece.Table
	text  piece.Text
	cache *Cache
}

func newFixture(s string, o Options) *fixture {
	text := piece.FromString(s)
	return &fixture{table: piece.NewTable(text), text: text, cache: New(o)}
}

func (f *fixture) apply(t tester, e piece.Edit) {
	if err := f.table.Apply(e); err != nil {
		t.Fatalf("apply %+v: %v", e, err)
	}
	f.text = f.table.Snapshot()
	f.cache.Follow(e)
}

// screen returns up to n lines, from the one that holds pos.
func screen(c *Cache, text piece.Text, pos, n int) []*Line {
	var lines []*Line
	for l := c.Line(text, pos); l != nil && len(lines) < n; l = c.Next(text, l) {
		lines = append(lines, l)
	}
	return lines
}

func allLines(c *Cache, text piece.Text) []*Line { return screen(c, text, 0, 2*text.Len()+2) }

func sameLine(a, b *Line) bool {
	return a.Start == b.Start && a.End == b.End && a.First == b.First && a.Last == b.Last &&
		a.Col(a.End) == b.Col(b.End) && slices.Equal(a.Cells, b.Cells)
}

// draw shows lines as a terminal would, with | after each.
func draw(lines []*Line) string {
	var out strings.Builder
	for _, l := range lines {
		col := 0
		for _, c := range l.Cells {
			out.WriteString(strings.Repeat(" ", c.Col-col) + c.Text)
			col = c.Col + uniseg.StringWidth(c.Text)
		}
		out.WriteString(strings.Repeat(" ", l.Col(l.End)-col) + "|")
	}
	return out.String()
}

// checkCell holds a cell to what a terminal may safely be sent.
func checkCell(t tester, c Cell) {
	unsafe := func(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }
	ok := c.Len > 0 && c.Width > 0 && utf8.ValidString(c.Text) && !strings.ContainsFunc(c.Text, unsafe)
	switch c.Kind {
	case Glyph:
		_, rest, width, _ := uniseg.FirstGraphemeClusterInString(c.Text, -1)
		ok = ok && rest == "" && width == c.Width
	case Mark:
		ok = ok && len(c.Text) == c.Width && utf8.RuneCountInString(c.Text) == c.Width
	case Space, Tab:
		ok = ok && c.Text == " "
	}
	if !ok {
		t.Fatalf("bad cell %+v", c)
	}
}

// jumble joins random words until it has size bytes.
func jumble(seed uint64, size int, words ...string) string {
	random := rand.New(rand.NewPCG(seed, 0))
	var s strings.Builder
	for s.Len() < size {
		s.WriteString(words[random.IntN(len(words))])
	}
	return s.String()
}

func prose(size int) string {
	return jumble(1, size, strings.SplitAfter("the quick brown fox jumps over a lazy dog, and then runs far away into woods. ", " ")...)
}

type sample struct{ name, text string }

// longLines returns one paragraph of about size bytes of each awkward kind.
func longLines(size int) []sample {
	repeat := func(s string) string { return strings.Repeat(s, size/len(s)) }
	return []sample{
		{"prose", prose(size)},
		{"unspaced", jumble(2, size, strings.Split("abcdefghijklmnop(){};=", "")...)},
		{"letter", repeat("a")},
		{"spaces", repeat(" ")},
		{"CJK", jumble(3, size, strings.Split("漢字仮名交じり文を書く、。日本語", "")...)},
		{"marks", "e" + repeat("\u0301")},
		{"flags", "x" + jumble(4, size, "🇫🇷", "🇯🇵", "🇧🇷", "🇰🇪", "🇳🇿", "🇨🇦", "🇮🇳", "🇵🇪", "🇸🇪", "🇪🇬", "🇺🇾", "🇻🇳")},
		{"joiners", repeat("👩\u200d")},
		{"invalid", repeat("\x80")},
	}
}
