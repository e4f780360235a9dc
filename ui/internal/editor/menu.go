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
	if e.cancels(event) || e.nameOf(event.Key) == "format-menu" {
		e.overlay = nil
		return
	}
	for i := range e.commands {
		if c := &e.commands[i]; c.menu != "" && strings.EqualFold(c.menu, string(event.Key)) {
			e.overlay = nil
			e.run(c)
			return
		}
	}
	e.say("Press one of the keys below, or Esc to close the menu.")
}

// A menuItem is a command at its place on the screen.
type menuItem struct {
	*command
	screen.Rect
}

// place sets the commands in columns, below a status line in the row top.
func (menu) place(e *Editor) (items []menuItem, top int) {
	const width = 20
	for i := range e.commands {
		if e.commands[i].menu != "" {
			items = append(items, menuItem{command: &e.commands[i]})
		}
	}
	columns := max(1, e.size.Width/width)
	height := (len(items) + columns - 1) / columns
	top = max(0, e.size.Height-height-1)
	for i := range items {
		items[i].Rect = screen.Rect{X: i / height * width, Y: top + 1 + i%height, W: width, H: 1}
	}
	return items, top
}

func (m menu) keysFor(e *Editor, mouse input.Mouse) keys {
	if !mouse.Clicks() {
		return nil
	}
	items, _ := m.place(e)
	for _, item := range items {
		if item.Contains(mouse.X, mouse.Y) {
			return keys{input.Key(item.menu)}
		}
	}
	return keys{"Esc"}
}

func (m menu) draw(e *Editor, g *screen.Grid) {
	items, top := m.place(e)
	g.Fill(screen.Rect{Y: top, W: e.size.Width, H: e.size.Height - top}, screen.Style{})
	status := screen.Rect{Y: top, W: e.size.Width, H: 1}
	e.drawStatus(g, e.view, status)
	e.drawMessageIn(g, status)
	for _, item := range items {
		g.Print(item.X+1, item.Y, item.X+item.W, item.menu, e.theme.MenuKey)
		g.Print(item.X+3, item.Y, item.X+item.W, item.title, screen.Style{})
	}
	if _, y, _ := g.Cursor(); y >= top {
		g.HideCursor()
	}
}
