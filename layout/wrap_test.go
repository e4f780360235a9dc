package layout

import (
	"testing"

	"quire/piece"
)

func TestWrapping(t *testing.T) {
	shaped := func(width int, a Align, indent int) Options {
		return Options{Width: width, Paragraph: func(piece.Props) Paragraph { return Paragraph{a, indent} }}
	}
	for _, c := range []struct {
		name, text string
		options    Options
		want       string
	}{
		{"empty", "", Options{Width: 5}, "|"},
		{"line ends", "a\r\nb\nc\rd\n", Options{Width: 5}, "a|b|c^Md||"},
		{"CR line ends", "a\rb\r\n\rc", Options{Width: 5, BreakAtCR: true}, "a|b||c|"},
		{"words", "one two three", Options{Width: 8}, "one two |three|"},
		{"full line", "12345\nx", Options{Width: 5}, "12345|x|"},
		{"one blank hangs", "12345   x", Options{Width: 5}, "12345 |  x|"},
		{"cursor after a hanging blank", "12345 ", Options{Width: 5}, "12345 ||"},
		{"long word", "a 1234567", Options{Width: 5}, "a |12345|67|"},
		{"indented long word", "  1234567", Options{Width: 5}, "  123|4567|"},
		{"hyphen", "well-known -x", Options{Width: 7}, "well-|known |-x|"},
		{"no-break space", "a b\u00a0cd", Options{Width: 5}, "a |b\u00a0cd|"},
		{"wide letter wraps whole", "abcd漢", Options{Width: 5}, "abcd|漢|"},
		{"wide emoji wraps whole", "abcd❤\ufe0f", Options{Width: 5}, "abcd|❤\ufe0f|"},
		{"full stop stays with its letter", "漢字文。", Options{Width: 6}, "漢字|文。|"},
		{"tabs", "a\tb\t\tc", Options{Width: 20, TabWidth: 4}, "a   b       c|"},
		{"marks", "a\x1b[2J\xff\x7f\u202e\u0085", Options{Width: 40}, "a^[[2J<FF>^?<U+202E><U+0085>|"},
		{"too narrow", "漢\xff", Options{Width: 1}, "?|<|"},
		{"no wrap", "one two three\nx", Options{Width: 4, NoWrap: true}, "one two three|x|"},
		{"centre counts cells", "漢\n❤\ufe0f\n", shaped(6, Centre, 0), "  漢|  ❤\ufe0f|   |"},
		{"right", "one two three", shaped(8, Right, 0), " one two |   three|"},
		{"justify", "a b c defgh i", shaped(8, Justify, 0), "a  b   c |defgh i|"},
		{"indent", "one two", shaped(6, Left, 2), "  one |  two|"},
		{"indent past the width", "abc", shaped(4, Left, 9), "  ab|  c|"},
	} {
		text := piece.FromString(c.text)
		lines := allLines(New(c.options), text)
		checkTiling(t, text, c.options, lines)
		if got := draw(lines); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestPosFindsTheNearestStop(t *testing.T) {
	lines := allLines(New(Options{Width: 7, TabWidth: 4}), piece.FromString("\t漢 word\n"))
	for col, want := range []int{0, 0, 0, 1, 1, 1, 4, 4, 4} {
		if got := lines[0].Pos(col); got != want {
			t.Errorf("column %d: got %d, want %d", col, got, want)
		}
	}
	if left, right := lines[1].Pos(-3), lines[1].Pos(99); left != 5 || right != 9 {
		t.Errorf("the ends of the last row are %d and %d", left, right)
	}
}

func TestLabels(t *testing.T) {
	for label, want := range map[string]string{
		"": "", "a 漢.txt": "a 漢.txt", "a\x1b[2Jb": "a^[[2Jb", "\t\r\n": "^I^M^J",
		"\u0301x\u202e\xc3(": "<U+0301>x<U+202E><C3>(",
	} {
		got, col := "", 0
		for _, c := range Cells(label) {
			checkCell(t, c)
			got, col = got+c.Text, c.right()
		}
		if got != want || Width(label) != col {
			t.Errorf("%q shows as %q in %d columns, and Width is %d", label, got, col, Width(label))
		}
	}
}
