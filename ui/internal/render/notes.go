package render

import (
	"slices"

	"quire/layout"
	"quire/ui/internal/pane"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

// A Hint is a key, and a word for what it does.
type Hint struct{ Key, Word string }

func (h Hint) width() int { return layout.Width(h.Key) + layout.Width(h.Word) + 3 }

// Hints shows as many as fit in the bottom row, always with the last, which leads
// to the rest.
func (f *Frame) Hints(hints ...Hint) {
	r, width := f.BottomRow(), 0
	for _, h := range hints {
		width += h.width()
	}
	for n := len(hints) - 2; width > r.W+1 && n >= 0; n-- {
		width -= hints[n].width()
		hints = slices.Delete(hints, n, n+1)
	}
	x := r.X - 1
	for _, h := range hints {
		x = f.Print(x+2, r.Y, r.X+r.W, h.Key, f.Theme.HintKey)
		x = f.Print(x+1, r.Y, r.X+r.W, h.Word, f.Theme.Hint)
	}
}

// Note shows a sentence in the bottom row, or in more, pushing the status line up
// over the text. It returns where the sentence ends.
func (f *Frame) Note(text string, style screen.Style) (x, y int) {
	rows := Wrap(text, max(1, f.Width-2), max(1, f.Height/2))
	y = f.Height - len(rows)
	if len(rows) > 1 && y > 0 {
		f.StatusLine(f.WholeRow(y - 1))
	}
	for _, row := range rows {
		f.Fill(f.WholeRow(y), screen.Style{})
		x, y = f.Print(1, y, f.Width, row, style), y+1
	}
	return x, y - 1
}

// Banner fills a row with words, in the look of the status line.
func (f *Frame) Banner(r screen.Rect, text string) {
	f.Fill(r, f.Theme.Status)
	f.Print(1, r.Y, r.W, text, f.Theme.Status)
}

// ProblemAbove is for an overlay in the bottom row, which would hide a problem.
func (f *Frame) ProblemAbove() {
	if f.Message.Problem && f.Message.Text != "" {
		f.Banner(f.StatusRow(), f.Message.Text)
	}
}

// Prompt draws a field to type in, in the bottom row up to a column.
func (f *Frame) Prompt(field *widget.Prompt, end int) {
	f.ProblemAbove()
	r := f.BottomRow()
	r.W = end
	field.Draw(f.Grid, r, f.Theme.Widgets)
}

// Outcome shows a few words in the bottom row, such as the count of a search, that
// end before a column. It returns the column where a prompt beside them must end.
func (f *Frame) Outcome(words string, end int) int {
	end = BeforeOutcome(f.Screen, words, end)
	f.Print(end+1, f.Height-1, f.Width, words, f.Theme.HintKey)
	return end
}

// BeforeOutcome returns what [Frame.Outcome] would, and draws nothing.
func BeforeOutcome(s pane.Screen, words string, end int) int {
	return max(s.Width/3, end-layout.Width(words)-2)
}

// Wrap breaks a label into at most so many rows, at blanks where it can.
func Wrap(text string, width, most int) (rows []string) {
	start, blank, col := 0, -1, 0
	cells := layout.Cells(text)
	for i, c := range cells {
		if c.Col+c.Width-col > width && c.Off > start && len(rows) < most-1 {
			at := cells[i]
			if blank >= 0 {
				at = cells[blank+1]
			}
			rows = append(rows, text[start:at.Off])
			start, blank, col = at.Off, -1, at.Col
		}
		if c.Kind == layout.Space {
			blank = i
		}
	}
	return append(rows, text[start:])
}
