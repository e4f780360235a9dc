package format

import (
	"strings"

	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
)

// A menu shows the commands that have a letter in it, and runs the one whose letter
// is pressed. It sits at the bottom, so that the selection stays in sight.
type menu struct{ editor.Host }

// An item is a command at its place on the screen.
type item struct {
	*editor.Command
	screen.Rect
}

// place sets the commands in columns, below a status line in the row top.
func (m menu) place() (items []item, top int) {
	const width = 20
	for _, c := range m.Commands().All() {
		if c.Menu == menuName {
			items = append(items, item{Command: c})
		}
	}
	size := m.Env().Screen
	columns := max(1, size.Width/width)
	height := (len(items) + columns - 1) / columns
	top = max(0, size.Height-height-1)
	for i := range items {
		items[i].Rect = screen.Rect{X: i / height * width, Y: top + 1 + i%height, W: width, H: 1}
	}
	return items, top
}

// Handle implements [editor.Overlay].
func (m menu) Handle(event input.Event) {
	if dialog.Cancels(m, event) || m.Commands().NameOf(event.Key) == menuName {
		m.Show(nil)
		return
	}
	items, _ := m.place()
	for _, it := range items {
		if strings.EqualFold(string(it.Letter), string(event.Key)) {
			m.Show(nil)
			it.RunIn(m.View())
			return
		}
	}
	m.Say("Press one of the keys below, or Esc to close the menu.")
}

// Traits implements [editor.Overlay].
func (m menu) Traits() editor.Traits {
	return editor.Traits{Intent: editor.ForCommand.OfKeys, KeysFor: m.keysFor}
}

func (m menu) keysFor(mouse input.Mouse) []input.Key {
	if !mouse.Clicks() {
		return nil
	}
	items, _ := m.place()
	for _, it := range items {
		if it.Contains(mouse.X, mouse.Y) {
			return []input.Key{it.Letter}
		}
	}
	return []input.Key{"Esc"}
}

// Draw implements [editor.Overlay].
func (m menu) Draw(f *render.Frame) {
	items, top := m.place()
	f.Fill(screen.Rect{Y: top, W: f.Width, H: f.Height - top}, screen.Style{})
	if f.Message.Text != "" {
		f.Banner(f.WholeRow(top), f.Message.Text)
	} else {
		f.StatusLine(f.WholeRow(top))
	}
	for _, it := range items {
		f.Print(it.X+1, it.Y, it.X+it.W, string(it.Letter), f.Theme.MenuKey)
		f.Print(it.X+3, it.Y, it.X+it.W, it.Title, screen.Style{})
	}
	if _, y, _ := f.Cursor(); y >= top {
		f.HideCursor()
	}
}
