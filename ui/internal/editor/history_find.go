package editor

import (
	"quire/internal/text/search"
	"quire/layout"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

// A pastFinder is the prompt of Find in the history view. It searches the
// version on screen, deleted words included.
type pastFinder struct {
	field  *widget.Prompt
	status string
	job    *running
}

func (p *past) handleFind(e *Editor, event input.Event) {
	field, name := p.finder.field, e.nameOf(event.Key)
	switch key := event.Key; {
	case e.cancels(event):
		e.stopJob(p.finder.job)
		p.finder = nil
	case key == "Enter", key == "Down", name == "find", name == "find-next":
		p.find(e, p.text.onward(false), false)
	case key == "Shift+Enter", key == "Up", name == "find-previous":
		p.find(e, p.text.onward(true), true)
	default:
		before := field.Text()
		field.Handle(event)
		if field.Text() != before {
			p.find(e, p.text.onward(true), false)
		}
	}
}

func (p *past) find(e *Editor, pos int, backward bool) {
	f := p.finder
	e.stopJob(f.job)
	p.text.moveTo(pos)
	f.status = ""
	pattern, err := search.Compile(search.Query{Text: f.field.Text()})
	if err != nil {
		return // the query is empty
	}
	e.in(p.text, func() { e.find(pattern, pos, backward, func(r search.Result) { f.status = progressOf(r) }) })
	f.job = e.awaited
}

func (f *pastFinder) draw(e *Editor, g *screen.Grid) {
	e.drawProblemAbove(g)
	r := e.bottomRow()
	g.Fill(r, screen.Style{})
	end := max(r.W/3, r.W-layout.Width(f.status)-2)
	g.Print(end+1, r.Y, r.W, f.status, e.theme.HintKey)
	r.W = end
	f.field.Draw(g, r, e.theme.Widgets)
}
