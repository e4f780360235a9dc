package editor

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// find returns the cell at which words start.
func (b bench) find(t *testing.T, words string) (x, y int, style screen.Style) {
	t.Helper()
	for y, row := range strings.Split(b.grid.String(), "\n") {
		if i := strings.Index(row, words); i >= 0 {
			x = len([]rune(row[:i]))
			return x, y, b.grid.At(x, y).Style
		}
	}
	t.Fatalf("%q is not on the screen:\n%s", words, b.grid)
	return
}

func TestWritingProse(t *testing.T) {
	b := newBench("a.quire", "")
	b.press("Ctrl+T")
	b.find(t, "b Bold")
	b.press("1")
	b.write("Heading")
	b.press("Enter", "Ctrl+B")
	b.find(t, "bold  1 word")
	b.write("loud")
	b.press("Ctrl+B")
	b.write(" quiet")
	b.press("Enter", "Ctrl+T", "n")
	b.write("first " + strings.Repeat("long ", 14) + "hanging")
	b.press("Enter", "Tab", "x", "Enter", "Enter", "y", "Enter", "Enter", "z")
	left, _, heading := b.find(t, "Heading")
	_, _, loud := b.find(t, "loud")
	_, _, quiet := b.find(t, "quiet")
	if left != (120-proseWidth)/2 || heading.Attr != screen.Bold || loud.Attr != screen.Bold || quiet.Attr != 0 {
		t.Errorf("wrong place or looks:\n%s", b.grid.ANSI())
	}
	margin := strings.Repeat(" ", left)
	b.find(t, margin+" 1. first")
	b.find(t, margin+"    long long hanging")
	b.find(t, margin+"     1. x")
	b.find(t, margin+" 2. y")
	b.find(t, "22 words")

	b.press("Ctrl+T", "1", "Shift+Home", "Ctrl+U", "Ctrl+T", "d", "Enter")
	if _, _, look := b.find(t, "Heading"); look.Attr&screen.Underline == 0 {
		t.Error("redefining a style did not restyle its paragraphs")
	}
	b.press("Ctrl+T", "o", "Enter")
	if b.view.head() != 0 {
		t.Errorf("the outline went to %d", b.view.head())
	}
}

func TestWordCountFollowsEdits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var w wordCount
		table := piece.NewTable(piece.FromString("some words"))
		for range 30 {
			from := rapid.IntRange(0, table.Len()).Draw(t, "from")
			e := piece.Edit{From: from, To: rapid.IntRange(from, table.Len()).Draw(t, "to"), Text: rapid.StringMatching("[a \n]{0,9}").Draw(t, "text")}
			_ = table.Apply(e)
			if w.follow(e); rapid.Bool().Draw(t, "paints") {
				if got, want := w.of(table.Snapshot()), len(strings.Fields(table.Snapshot().String())); got != want {
					t.Fatalf("%d words in %q", got, table.Snapshot())
				}
			}
		}
	})
}

// book returns an editor on so many pages of prose, with formats at random.
func book(pages, formats, longest int) bench {
	b := newBench("a.quire", "")
	page := strings.Repeat(strings.Repeat("Words of a book, set in a column. ", 12)+"\n", 6)
	edits, rng := []piece.Edit{{Text: strings.Repeat(page, pages)}}, rand.New(rand.NewPCG(1, 1))
	for size := pages * len(page); len(edits) <= formats; {
		from := rng.IntN(size)
		key := []string{schema.Bold, schema.Italic, schema.Underline}[rng.IntN(3)]
		edits = append(edits, piece.Edit{From: from, To: min(size, from+rng.IntN(longest)), Key: key, Value: []string{"", schema.On}[rng.IntN(2)]})
	}
	_ = b.view.doc.Edit(edits, false)
	b.Handle(Event{Time: 1})
	b.view.moveTo(pages / 2 * len(page))
	b.press("Right")
	return b
}

func BenchmarkTypingInABook(b *testing.B) {
	for _, pages := range []int{1, 1000} {
		e := book(pages, 40*pages, 30)
		e.Handle(Event{Event: input.Event{Size: &input.Size{Width: 120, Height: 30}}}) // which one page fills
		b.Run(fmt.Sprint(pages, " pages"), func(b *testing.B) {
			for b.Loop() {
				e.press("x", "Backspace")
			}
		})
	}
}

// BenchmarkPaintAfterFormats lays out and draws a screen from nothing.
func BenchmarkPaintAfterFormats(b *testing.B) {
	for _, formats := range []int{0, 10_000} {
		e := book(100, formats, 5000)
		b.Run(fmt.Sprint(formats, " formats"), func(b *testing.B) {
			for b.Loop() {
				e.view.cache = nil
				e.arrange()
				e.Draw(e.grid)
			}
		})
	}
}
