package feature_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

func TestWritingProse(t *testing.T) {
	b := newBench(t, "a.quire", "")
	b.press("Ctrl+T")
	b.find("b Bold")
	b.press("1")
	b.write("Heading")
	b.press("Enter", "Ctrl+B")
	b.find("bold  1 word")
	b.write("loud")
	b.press("Ctrl+B")
	b.write(" quiet")
	b.press("Enter", "Ctrl+T", "n")
	b.write("first " + strings.Repeat("long ", 14) + "hanging")
	b.press("Enter", "Tab", "x", "Enter", "Enter", "y", "Enter", "Enter", "z")
	left, _, heading := b.find("Heading")
	_, _, loud := b.find("loud")
	_, _, quiet := b.find("quiet")
	if left != (120-view.ProseWidth)/2 || heading.Attr != screen.Bold || loud.Attr != screen.Bold || quiet.Attr != 0 {
		t.Errorf("wrong place or looks:\n%s", b.grid.ANSI())
	}
	margin := strings.Repeat(" ", left)
	b.find(margin + " 1. first")
	b.find(margin + "    long long hanging")
	b.find(margin + "     1. x")
	b.find(margin + " 2. y")
	b.find("22 words")

	b.press("Ctrl+T", "1", "Shift+Home", "Ctrl+U", "Ctrl+T", "d", "Enter")
	if _, _, look := b.find("Heading"); look.Attr&screen.Underline == 0 {
		t.Error("redefining a style did not restyle its paragraphs")
	}
	b.press("Ctrl+T", "o", "Enter")
	if b.View().Head() != 0 {
		t.Errorf("the outline went to %d", b.View().Head())
	}
}

// book returns an editor on so many pages of prose, with formats at random.
func book(t testing.TB, pages, formats, longest int) *bench {
	b := newBench(t, "a.quire", "")
	page := strings.Repeat(strings.Repeat("Words of a book, set in a column. ", 12)+"\n", 6)
	edits, rng := []piece.Edit{{Text: strings.Repeat(page, pages)}}, rand.New(rand.NewPCG(1, 1))
	for size := pages * len(page); len(edits) <= formats; {
		from := rng.IntN(size)
		key := []string{schema.Bold, schema.Italic, schema.Underline}[rng.IntN(3)]
		edits = append(edits, piece.Edit{From: from, To: min(size, from+rng.IntN(longest)), Key: key, Value: []string{"", schema.On}[rng.IntN(2)]})
	}
	_ = b.View().Doc.Edit(edits, false)
	b.Handle(editor.Event{Time: 1})
	b.View().MoveTo(pages / 2 * len(page))
	b.press("Right")
	return b
}

func BenchmarkTypingInABook(b *testing.B) {
	for _, pages := range []int{1, 1000} {
		e := book(b, pages, 40*pages, 30)
		e.Handle(editor.Event{Event: input.Event{Size: &input.Size{Width: 120, Height: 30}}}) // which one page fills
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
		e := book(b, 100, formats, 5000)
		b.Run(fmt.Sprint(formats, " formats"), func(b *testing.B) {
			for b.Loop() {
				e.DropLayouts()
				e.Draw(e.grid)
			}
		})
	}
}
