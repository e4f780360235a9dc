package dialog

import (
	"strings"

	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/pane"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

// A composer is a prompt for a few sentences. It grows upwards, and takes line breaks.
type composer struct{ *Prompt }

// Compose asks for words that may take several lines. If the user closes it, cancel is given what it held.
func Compose(h editor.Host, label, text string, accept, cancel func(string)) {
	plain := func(typed string) string { return strings.ReplaceAll(typed, widget.LineBreak, "\n") }
	p := Ask(h, label, withBreaks(text), func(typed string) { accept(plain(typed)) }).Named("Compose")
	p.Cancel = func() { cancel(plain(p.field.Text())) }
	h.Show(composer{p})
}

func withBreaks(text string) string {
	return strings.NewReplacer("\r\n", widget.LineBreak, "\r", widget.LineBreak, "\n", widget.LineBreak).Replace(strings.Trim(text, "\r\n"))
}

// Handle implements [editor.Overlay].
func (c composer) Handle(event input.Event) {
	if m := event.Mouse; m != nil {
		keys, inside := c.field.WrappedKeysTo(composerArea(c.host.Env().Screen), m.X, m.Y)
		if !m.Clicks() {
			keys = wheelKeys(*m)
		}
		c.point(event, keys, inside)
		return
	}
	if event.Key == "Up" || event.Key == "Down" {
		return // in several rows these look like moves, and must not take the words away
	}
	if event.Key == "Alt+Enter" || event.Key == "Shift+Enter" {
		event = input.Event{Paste: []byte(widget.LineBreak)}
	} else if event.Paste != nil {
		event.Paste = []byte(withBreaks(string(event.Paste)))
	}
	c.Prompt.Handle(event)
}

func composerArea(s pane.Screen) screen.Rect {
	rows := max(1, s.Height/2)
	return screen.Rect{Y: s.Height - rows, W: s.Width, H: rows}
}

// Draw implements [editor.Overlay].
func (c composer) Draw(f *render.Frame) {
	top := c.field.DrawWrapped(f.Grid, composerArea(f.Screen), f.Theme.Widgets)
	if f.Message.Problem && top > 0 {
		f.Banner(f.WholeRow(top-1), f.Message.Text)
	} else if top > 0 {
		f.Banner(f.WholeRow(top-1), "Enter posts it. Alt+Enter starts a new line. Esc keeps it for later.")
	}
}
