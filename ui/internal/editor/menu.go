package editor

import (
	"strings"

	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// A menu shows the commands that have a letter, and runs the one whose letter
// is pressed. It sits at the bottom, so that the selection stays in sight.
type menu struct{}

func (menu) handle(e *Editor, event input.Event) {
	if event.Key == "" {
		return
	}
	e.overlay = nil
	for i := range e.commands {
		if c := &e.commands[i]; c.menu != "" && strings.EqualFold(c.menu, string(event.Key)) {
			e.run(c)
		}
	}
}

func (menu) draw(e *Editor, g *screen.Grid) {
	const width = 20
	var rows []*command
	for i := range e.commands {
		if e.commands[i].menu != "" {
			rows = append(rows, &e.commands[i])
		}
	}
	columns := max(1, e.size.Width/width)
	height := (len(rows) + columns - 1) / columns
	top := max(0, e.size.Height-height-1)
	g.Fill(screen.Rect{Y: top, W: e.size.Width, H: height + 1}, screen.Style{})
	e.drawStatus(g, e.view, screen.Rect{Y: top, W: e.size.Width, H: 1})
	for i, c := range rows {
		x, y := i/height*width, top+1+i%height
		g.Print(x+1, y, x+width, c.menu, e.theme.MenuKey)
		g.Print(x+3, y, x+width, c.title, screen.Style{})
	}
	if _, y, _ := g.Cursor(); y >= top {
		g.HideCursor()
	}
}
