package logs

import (
	"fmt"
	"strconv"
	"strings"

	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
)

const (
	sideStep = 20
	furthest = 480
)

// height leaves out the title and the hints.
func (p *page) height() int { return max(1, p.Env().Screen.Height-2) }

// Handle implements [editor.Overlay].
func (p *page) Handle(event input.Event) {
	moves := map[input.Key]int{
		"Up": -1, "Down": 1, "PgUp": -p.height(), "PgDn": p.height(),
		"Home": -p.total, "End": p.total, "Ctrl+Home": -p.total, "Ctrl+End": p.total,
	}
	switch row, found := p.row(p.chosen); {
	case moves[event.Key] != 0:
		p.chosen = max(0, min(p.chosen+moves[event.Key], p.total-1))
	case event.Key == "Left":
		p.left = max(0, p.left-sideStep)
	case event.Key == "Right":
		p.left = min(furthest, p.left+sideStep)
	case event.Key == "Enter" && found:
		p.Show(nil)
		p.view.StartCommand()
		p.view.MoveTo(p.view.Snap(row.Pos))
		p.view.Marking, p.view.Centre = false, true
	case dialog.Cancels(p, event):
		p.Show(nil)
	}
}

// Draw implements [editor.Overlay].
func (p *page) Draw(f *render.Frame) {
	f.Reset(f.Width, f.Height)
	f.HideCursor()
	width := 0
	if n := len(p.rows); n > 0 {
		width = len(strconv.Itoa(p.rows[n-1].Line))
	}
	for y := range p.height() {
		row, found := p.row(p.top + y)
		if !found {
			continue
		}
		number, words := f.Theme.Marker, screen.Style{}
		if p.top+y == p.chosen {
			number, words = f.Theme.Widgets.Selected, f.Theme.Widgets.Selected
			f.Fill(screen.Rect{Y: y, W: f.Width, H: 1}, words)
		}
		if row.Line > 0 {
			f.Print(1, y, f.Width, fmt.Sprintf("%*d", width, row.Line), number)
		}
		letters := []rune(strings.ReplaceAll(row.Words, "\t", "    "))
		f.Print(width+2, y, f.Width, string(letters[min(p.left, len(letters)):]), words)
	}
	f.Banner(f.StatusRow(), p.title())
	f.Hints(render.Hint{Key: "Enter", Word: "Go there"}, render.Hint{Key: "End", Word: "Newest"}, render.Hint{Key: "Esc", Word: "Close"})
}

func (p *page) title() string {
	count := fmt.Sprintf("%d of %d", p.chosen+1, p.total)
	if !p.ready {
		count = "searching"
	} else if p.total == 0 {
		count = "none yet"
	}
	return fmt.Sprintf("%s  lines with %s  %s", p.view.Doc.Name(), phrase.Shorten(p.typed, 30), count)
}

// Traits implements [editor.Overlay].
func (p *page) Traits() editor.Traits {
	return editor.Traits{OwnBottomRow: true, KeysFor: editor.WheelKeys}
}
