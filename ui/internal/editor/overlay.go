package editor

import (
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

// An overlay has the keyboard until it sets the editor's overlay to another, or
// nil. It stays open at a key that it has no use for, or the keys after that
// would go into the text.
type overlay interface {
	handle(*Editor, input.Event)
	draw(*Editor, *screen.Grid)
}

// hasField reports whether an overlay has a line to type in.
func hasField(o overlay) bool {
	switch o := o.(type) {
	case *prompt, *picker, *finder, *help:
		return true
	case *past:
		return o.finder != nil
	}
	return false
}

// A prompt asks for one line of text, in the bottom row.
type prompt struct {
	*widget.Prompt
	accept   func(string)
	cancel   func()
	emptyOK  bool
	intent   Intent
	complete func() // if set, what Tab does
	choices  string // that it found
}

func (e *Editor) prompt(label, text string, accept func(string)) *prompt {
	p := &prompt{Prompt: widget.NewPrompt(" "+label+": ", text), accept: accept, cancel: func() {}}
	e.overlay = p
	return p
}

func (p *prompt) handle(e *Editor, event input.Event) {
	p.choices = ""
	switch outcome := p.Handle(event); {
	case event.Key == "Tab" && p.complete != nil:
		p.complete()
	case outcome == widget.Accepted && (p.Text() != "" || p.emptyOK):
		e.overlay = nil
		p.accept(p.Text())
	case outcome == widget.Cancelled || outcome == widget.Ignored && e.cancels(event):
		e.overlay = nil
		p.cancel()
	}
}

func (p *prompt) draw(e *Editor, g *screen.Grid) {
	if r := e.statusRow(); p.choices != "" {
		g.Fill(r, e.theme.Status)
		g.Print(1, r.Y, r.W, p.choices, e.theme.Status)
	}
	e.drawProblemAbove(g)
	p.Draw(g, e.bottomRow(), e.theme.Widgets)
}

// drawMessageIn shows the message, if there is one, for an overlay that covers
// the bottom row.
func (e *Editor) drawMessageIn(g *screen.Grid, row screen.Rect) {
	if e.message.Text != "" {
		g.Fill(row, e.theme.Status)
		g.Print(1, row.Y, row.W, e.message.Text, e.theme.Status)
	}
}

// drawProblemAbove is for a field in the bottom row, which would hide the problem.
func (e *Editor) drawProblemAbove(g *screen.Grid) {
	if e.message.Problem {
		e.drawMessageIn(g, e.statusRow())
	}
}

// cancels reports whether a key that an overlay has no use for should close it.
func (e *Editor) cancels(event input.Event) bool {
	return event.Key == "Esc" || event.Key == "Ctrl+C" || e.nameOf(event.Key) == "quit"
}

// A picker offers a list.
type picker struct {
	*widget.Picker
	accept func(int)
	intent Intent
	after  func(input.Event) // if set, is told of each event once that is handled
}

func (e *Editor) pick(title string, items []widget.Item, accept func(index int)) *picker {
	p := &picker{Picker: widget.NewPicker(title, items), accept: accept}
	e.overlay = p
	return p
}

func (p *picker) handle(e *Editor, event input.Event) {
	switch outcome := p.Handle(event); {
	case outcome == widget.Accepted:
		index, _ := p.Chosen()
		e.overlay = nil
		p.accept(index)
	case outcome == widget.Cancelled || outcome == widget.Ignored && e.cancels(event):
		e.overlay = nil
	}
	if p.after != nil {
		p.after(event)
	}
}

func (p *picker) keysFor(e *Editor, m input.Mouse) keys { return p.KeysFor(e.textArea(), m) }

func (p *picker) draw(e *Editor, g *screen.Grid) { p.Draw(g, e.textArea(), e.theme.Widgets) }

// A question takes y, n or Esc.
type question struct {
	text   string
	answer func(yes bool)
	cancel func()
	force  func()      // if set, what f does
	holds  func() bool // if set, the question goes once this is false
	after  int64       // keys before this time were meant for the text
}

func (e *Editor) confirm(text string, yes func()) *question {
	q := &question{text: text, cancel: func() {}, answer: func(agreed bool) {
		if agreed {
			yes()
		}
	}}
	e.overlay = q
	return q
}

func (q *question) handle(e *Editor, event input.Event) {
	switch key := event.Key; {
	case e.now.UnixMilli() < q.after && key != "Esc":
		e.overlay = nil
		e.dispatch(event)
		q.after = e.now.UnixMilli() + typingPause
		if e.overlay == nil {
			e.overlay = q
		}
	case key == "y" || key == "Y":
		e.overlay = nil
		e.expectSurplus("es", "")
		q.answer(true)
	case key == "n" || key == "N":
		e.overlay = nil
		e.expectSurplus("o", "")
		q.answer(false)
	case (key == "f" || key == "F") && q.force != nil:
		e.overlay = nil
		q.force()
	case key == "Esc" || key == "Ctrl+C":
		e.overlay = nil
		q.cancel()
	}
}

func (q *question) draw(e *Editor, g *screen.Grid) {
	keys := " (y, n, Esc)"
	if q.force != nil {
		keys = " (y, f, n, Esc)"
	}
	x, y := e.drawNote(g, q.text+keys, e.theme.Question)
	g.SetCursor(x+1, y)
}
