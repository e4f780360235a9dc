package editor

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/ui/internal/screen"
)

func (e *Editor) drawBottom(g *screen.Grid) {
	b := e.view.buffer
	switch warning := b.doc.Warning().String(); {
	case e.message.Problem:
		e.drawNote(g, e.message.Text, e.theme.Problem)
	case warning != "":
		e.drawNote(g, warning, e.theme.Problem)
	case e.message.Text != "":
		e.drawNote(g, e.message.Text, e.theme.Message)
	case e.busy():
		e.drawNote(g, e.awaiting+"… Esc stops it.", e.theme.Message)
	case b.showLink && b.doc.Share().Link() != "" && len(b.doc.Share().People().Peers()) == 0:
		e.drawNote(g, "quire join "+b.doc.Share().Link(), e.theme.Question)
	default:
		e.drawHints(g, e.hints())
	}
}

// A hint is a key, and a word for what it does.
type hint struct{ key, word string }

func (h hint) width() int { return layout.Width(h.key) + len(h.word) + 3 }

func (e *Editor) hints() (hints []hint) {
	plain := schema.KindOf(e.view.doc.Path()) == schema.Plain
	for _, c := range e.commands {
		if c.hint != "" && len(c.keys) > 0 && (c.name != "format-menu" || !plain) {
			hints = append(hints, hint{strings.Replace(firstKey(c), "Ctrl+", "^", 1), c.hint})
		}
	}
	return hints
}

// drawHints shows as many as fit, always with the last, which leads to the rest.
func (e *Editor) drawHints(g *screen.Grid, hints []hint) {
	r, width := e.bottomRow(), 0
	for _, h := range hints {
		width += h.width()
	}
	for n := len(hints) - 2; width > r.W+1 && n >= 0; n-- {
		width -= hints[n].width()
		hints = slices.Delete(hints, n, n+1)
	}
	x := r.X - 1
	for _, h := range hints {
		x = g.Print(x+2, r.Y, r.X+r.W, h.key, e.theme.HintKey)
		x = g.Print(x+1, r.Y, r.X+r.W, h.word, e.theme.Hint)
	}
}

// drawNote shows a sentence in the bottom row, or in more, pushing the status
// line up over the text. It returns where the sentence ends.
func (e *Editor) drawNote(g *screen.Grid, text string, style screen.Style) (x, y int) {
	rows := wrap(text, max(1, e.size.Width-2), max(1, e.size.Height/2))
	if y = e.size.Height - len(rows); len(rows) > 1 && y > 0 {
		e.drawStatus(g, e.view, screen.Rect{Y: y - 1, W: e.size.Width, H: 1})
	}
	for _, row := range rows {
		g.Fill(screen.Rect{Y: y, W: e.size.Width, H: 1}, screen.Style{})
		x, y = g.Print(1, y, e.size.Width, row, style), y+1
	}
	return x, y - 1
}

// wrap breaks a label into at most so many rows, at blanks where it can.
func wrap(text string, width, most int) (rows []string) {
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

func shorten(label string, width int) string {
	for _, c := range layout.Cells(label) {
		if c.Col+c.Width > width {
			return label[:c.Off] + "…"
		}
	}
	return label
}

// sentence makes an error's words fit to stand alone.
func sentence(words string) string {
	first, size := utf8.DecodeRuneInString(words)
	if word, _, _ := strings.Cut(words, " "); strings.ContainsAny(word, "./") || !unicode.IsLower(first) {
		return words // a file's name keeps its case
	}
	return string(unicode.ToUpper(first)) + words[size:] + "."
}
