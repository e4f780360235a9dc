package review

import (
	"quire/internal/review/threads"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// A reader shows all of one thread, however long.
type reader struct {
	*review
	view   *view.View
	thread *threads.Thread
	top    int
}

func (r *review) read(v *view.View, t *threads.Thread) {
	r.Show(&reader{review: r, view: v, thread: t})
}

func (p *reader) content() (card, screen.Rect) {
	const widest = 100
	area := p.Env().Screen.TextArea()
	area.X, area.W = 1, min(widest, area.W-2)
	return p.card(p.view, p.thread, area.W, whole), area
}

// Handle implements [editor.Overlay].
func (p *reader) Handle(event input.Event) {
	c, area := p.content()
	switch {
	case dialog.Cancels(p, event) || event.Key == "Enter":
		p.Show(nil)
	case p.Commands().NameOf(event.Key) == "reply":
		p.Show(nil)
		p.reply(p.view, p.thread)
	default:
		rows := map[input.Key]int{"Up": -1, "Down": 1, "PgUp": -area.H, "PgDn": area.H, "Home": -len(c.rows), "End": len(c.rows)}[event.Key]
		p.top = max(0, min(p.top+rows, len(c.rows)-area.H))
	}
}

// Draw implements [editor.Overlay].
func (p *reader) Draw(f *render.Frame) {
	c, area := p.content()
	f.HideCursor()
	f.Fill(f.TextArea(), screen.Style{})
	c.draw(f, area, area.Y-p.top, true)
	f.Hints(render.Hint{Key: "↑↓", Word: "Scroll"}, render.Hint{Key: p.Commands().KeyOf("reply"), Word: "Reply"}, render.Hint{Key: "Esc", Word: "Back"})
}

// Traits implements [editor.Overlay].
func (p *reader) Traits() editor.Traits {
	return editor.Traits{OwnBottomRow: true, KeysFor: editor.WheelKeys}
}
