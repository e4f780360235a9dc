package layout

import (
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/piece"
)

func shapeFromProps(p piece.Props) Paragraph {
	return Paragraph{Align: Align(len(p.Get("align"))), Indent: 2 * len(p.Get("indent"))}
}

func drawOptions(t *rapid.T, minWidth, maxWidth int) Options {
	return Options{
		Width:     rapid.IntRange(minWidth, maxWidth).Draw(t, "width"),
		TabWidth:  rapid.IntRange(0, 5).Draw(t, "tab"),
		NoWrap:    rapid.IntRange(0, 4).Draw(t, "wrap") == 4,
		BreakAtCR: rapid.Bool().Draw(t, "cr"),
		Paragraph: shapeFromProps,
	}
}

func drawText(t *rapid.T, maxAtoms int) string {
	atoms := []string{
		"a", " ", "word ", "longerword", "\n", "  ", "\t", "\r", "\r\n", "x-y", "漢", "。", "é", "\u0301", "\u200d", "👩",
		"🇫", "❤\ufe0f", "\u202e", "\u0600", "\x1b", "\xff", "\xe6", "\xbc", "ᄀ", "कि", strings.Repeat("\u0301", 31),
	}
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom(atoms), 0, maxAtoms).Draw(t, "text"), "")
}

// drawEdit returns an edit that starts in [lo, hi], and may cut a rune in two.
func drawEdit(t *rapid.T, lo, hi, size int) piece.Edit {
	from := rapid.IntRange(max(lo, 0), min(hi, size)).Draw(t, "from")
	to := from + rapid.IntRange(0, 12).Draw(t, "len")
	if rapid.IntRange(0, 2).Draw(t, "kind") < 2 {
		return piece.Edit{From: from, To: min(to, size), Text: drawText(t, 3)}
	}
	return piece.Edit{
		From: from, To: min(to, size+1),
		Key:   rapid.SampledFrom([]string{"align", "indent", "bold"}).Draw(t, "key"),
		Value: strings.Repeat("x", rapid.IntRange(0, 3).Draw(t, "value")),
	}
}

// checkTiling checks that the lines cover the text, fit the screen and carry the right properties.
func checkTiling(t tester, text piece.Text, o Options, lines []*Line) {
	pos, first, source := 0, true, text.String()
	for _, l := range lines {
		if l.Start != pos || l.First != first {
			t.Fatalf("line %+v follows offset %d, paragraph end %v", l, pos, first)
		}
		col := l.Col(l.Start)
		for _, c := range l.Cells {
			checkCell(t, c)
			if l.Start+c.Off != pos || c.Col != col || l.Col(pos) != col || l.Pos(col) != pos || c.Props != text.PropsAt(pos) {
				t.Fatalf("cell %+v should be at offset %d, column %d", c, pos, col)
			}
			pos, col = pos+c.Len, col+c.Width
			if !o.NoWrap && col > o.Width && (!c.blank() || col > o.Width+1 || l.Last) {
				t.Fatalf("cell %+v passes the width", c)
			}
		}
		eol := source[pos:l.End]
		ends := eol == "\n" || eol == "\r\n" || eol == "\r" && o.BreakAtCR
		if ends && !l.Last || !ends && (eol != "" || l.Last && l.End != len(source)) {
			t.Fatalf("line %+v ends in %q", l, eol)
		}
		pos, first = l.End, l.Last
	}
	if pos != len(source) || !first {
		t.Fatalf("lines stop at %d of %d", pos, len(source))
	}
}

func TestCachedEqualsFresh(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		o := drawOptions(t, 1, 24)
		f := newFixture(drawText(t, 60)+prose(rapid.IntRange(0, 80).Draw(t, "prose")), o)
		for range 25 {
			f.apply(t, drawEdit(t, 0, f.text.Len(), f.text.Len()))
			if rapid.IntRange(0, 3).Draw(t, "burst") == 3 {
				continue
			}
			fresh := allLines(New(o), f.text)
			checkTiling(t, f.text, o, fresh)
			// Only some lines are visited, so that old entries live on.
			for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(fresh)-1), 1, 12).Draw(t, "rows") {
				want := fresh[i]
				pos := rapid.IntRange(want.Start, max(want.Start, want.End-1)).Draw(t, "pos")
				got := f.cache.Line(f.text, pos)
				if !sameLine(got, want) {
					t.Fatalf("at %d in %q:\n got %+v\nwant %+v", pos, f.text, got, want)
				}
				if prev := f.cache.Prev(f.text, got); (prev == nil) != (i == 0) || i > 0 && !sameLine(prev, fresh[i-1]) {
					t.Fatalf("before line %d: %+v", i, prev)
				}
				for _, c := range got.Cells {
					if at := got.Start + c.Off; NextGrapheme(f.text, at) != at+c.Len || PrevGrapheme(f.text, at+c.Len) != at {
						t.Fatalf("cell %+v at %d in %q is not a cursor step", c, at, f.text)
					}
				}
			}
		}
	})
}

// Paragraph lengths lie around each threshold, so edits make and unmake restart points.
func TestCachedEqualsFreshInLongParagraphs(t *testing.T) {
	kinds := longLines(3 * longParagraph)
	rapid.Check(t, func(t *rapid.T) {
		o := drawOptions(t, 40, 130)
		source, focus := "", 0
		for range 2 {
			size := rapid.SampledFrom([]int{grid, longParagraph, 5 * grid, 2 * longParagraph}).Draw(t, "size")
			size += rapid.IntRange(-40, 40).Draw(t, "more")
			focus = len(source) + size - rapid.SampledFrom([]int{0, grid, size}).Draw(t, "back")
			source += kinds[rapid.IntRange(0, len(kinds)-1).Draw(t, "kind")].text[:size] + drawText(t, 2)
		}
		f := newFixture(source, o)
		for range 3 {
			got, want := screen(f.cache, f.text, focus-300, 8), screen(New(o), f.text, focus-300, 8)
			for i := range want {
				if !sameLine(got[i], want[i]) || i > 0 && got[i].Start != got[i-1].End {
					t.Fatalf("row %d is %d-%d, want %d-%d", i, got[i].Start, got[i].End, want[i].Start, want[i].End)
				}
			}
			f.apply(t, drawEdit(t, focus-400, focus+100, f.text.Len()))
		}
	})
}

func TestLongParagraphsTileFromAnywhere(t *testing.T) {
	for _, s := range longLines(paragraphReach + 3*grid) {
		t.Run(s.name, func(t *testing.T) {
			o, text := Options{Width: 80}, piece.FromString("top\r\n"+s.text+"\r\nend")
			lines := allLines(New(o), text)
			checkTiling(t, text, o, lines)
			back := New(o)
			for i, l := len(lines)-1, back.Line(text, text.Len()); i >= 0; i, l = i-1, back.Prev(text, l) {
				if !sameLine(l, lines[i]) {
					t.Fatalf("backwards, line %d is %d-%d, want %d-%d", i, l.Start, l.End, lines[i].Start, lines[i].End)
				}
				if len(l.Cells) == 0 || i%16 != 0 && l.Col(l.End) > 70 {
					continue
				}
				c := l.Cells[len(l.Cells)-1]
				if at := l.Start + c.Off; NextGrapheme(text, at) != at+c.Len || PrevGrapheme(text, at+c.Len) != at {
					t.Fatalf("the cell at %d is not a cursor step", at)
				}
			}
		})
	}
}

func TestTypingLaysOutOnlyWhatItTouches(t *testing.T) {
	paragraph := strings.Repeat("ninechars ", 50) + "\n" // ten rows, each with room to spare
	f := newFixture(strings.Repeat(paragraph, 5000), Options{Width: 55})
	top := 2500 * len(paragraph)
	screen(f.cache, f.text, top, 40)
	for _, c := range []struct {
		name string
		edit piece.Edit
		want int
	}{
		{"far above", piece.Edit{From: 3, To: 3, Text: "x"}, 0},
		{"inside a row", piece.Edit{From: top + 172, To: top + 172, Text: "x"}, 1},
		{"in a word that the row above tried", piece.Edit{From: top + 103, To: top + 103, Text: "x"}, 2},
		{"bold", piece.Edit{From: top + 330, To: top + 333, Key: "bold", Value: "1"}, 1},
	} {
		before := f.cache.Laid()
		f.apply(t, c.edit)
		screen(f.cache, f.text, top+1, 40)
		if got := f.cache.Laid() - before; got != c.want {
			t.Errorf("%s: laid out %d lines, want %d", c.name, got, c.want)
		}
	}
}

func TestTypingInALongLineLeavesRowsAboveAlone(t *testing.T) {
	for _, s := range longLines(1 << 17) {
		f := newFixture(s.text, Options{Width: 100})
		pos := Snap(f.text, 100_000)
		top := f.cache.Line(f.text, pos)
		for range 22 {
			top = f.cache.Prev(f.text, top)
		}
		want := screen(f.cache, f.text, top.Start, 20)
		for i := range 20 {
			f.apply(t, piece.Edit{From: pos + i, To: pos + i, Text: "q"})
			if got := screen(f.cache, f.text, top.Start, 20); draw(got) != draw(want) {
				t.Fatalf("%s: letter %d moved the rows above it", s.name, i)
			}
		}
	}
}

func TestRestartPointsMoveWithVariedText(t *testing.T) {
	f := newFixture(jumble(5, 1<<17, strings.Split("abcdefghijklmnop ", "")...), Options{Width: 100})
	same := 0
	for top := 40_000; top < 120_000; top += 4000 {
		want := draw(screen(f.cache, f.text, top, 20))
		f.apply(t, piece.Edit{Text: "above"})
		if draw(screen(f.cache, f.text, top+len("above"), 20)) == want {
			same++
		}
	}
	if same < 18 {
		t.Errorf("an edit far above left only %d of 20 screens as they were", same)
	}
}

// A disk is a store that counts what is read, and fails past its present length.
type disk struct {
	data string
	read int
}

func (d *disk) ReadAt(p []byte, off int64) (int, error) {
	d.read += len(p)
	n := copy(p, d.data[min(int(off), len(d.data)):])
	if n < len(p) {
		return n, errors.New("truncated")
	}
	return n, nil
}

func TestCostDoesNotGrowWithTheLine(t *testing.T) {
	const size = 2 << 20
	for _, s := range longLines(size) {
		for _, noWrap := range []bool{false, true} {
			d := &disk{data: s.text}
			text := piece.NewSource(d, len(s.text)).Text()
			c := New(Options{Width: 100, NoWrap: noWrap})
			c.Line(text, text.Len())
			c.Line(text, size/2)
			NextWord(text, PrevGrapheme(text, size/2))
			PrevWord(text, size/2)
			if d.read > size/4 || c.Laid() > 1000 {
				t.Errorf("%s: read %d bytes and laid out %d lines", s.name, d.read, c.Laid())
			}
		}
	}
}

func TestFailedReadsShowMarksAndAreNotCached(t *testing.T) {
	source := strings.Repeat("some wörds\r\n", 200)
	d, o := &disk{data: source[:1001]}, Options{Width: 60}
	text, c := piece.NewSource(d, len(source)).Text(), New(o)
	lines := allLines(c, text)
	if got := draw(lines); !strings.HasPrefix(got, "some wörds|") || !strings.HasSuffix(got, "<??>|") {
		t.Errorf("truncated text shows as %q", got)
	}
	for i := 1; i < len(lines); i++ {
		if lines[i].Start != lines[i-1].End || !sameLine(c.Prev(text, lines[i]), lines[i-1]) {
			t.Fatalf("line %d does not follow the one before", i)
		}
	}
	if got := NextGrapheme(text, 2000); got != 2001 {
		t.Errorf("a step over an unreadable byte went to %d", got)
	}
	d.data = source
	if got := draw(allLines(c, text)); got != strings.Repeat("some wörds|", 200)+"|" {
		t.Errorf("once readable, the text shows as %q", got)
	}
}

func TestCacheIsBoundedAndSurvivesBursts(t *testing.T) {
	f := newFixture(strings.Repeat("a\n", 3*maxLines), Options{Width: 10})
	allLines(f.cache, f.text)
	if n := len(f.cache.entries); n > maxLines+1 {
		t.Errorf("the cache holds %d lines", n)
	}
	for range 2 * maxBurst {
		f.apply(t, piece.Edit{Text: "b\n"})
	}
	if got := draw(screen(f.cache, f.text, 4*maxBurst-2, 2)); got != "b|a|" {
		t.Errorf("after a burst: %q", got)
	}
}
