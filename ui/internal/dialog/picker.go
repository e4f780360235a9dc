package dialog

import (
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/widget"
)

// A Picker offers a list, which typing narrows.
type Picker struct {
	List   *widget.Picker
	Intent editor.Intent
	After  func(input.Event) // if set, is told of each event once that is handled

	host   editor.Host
	accept func(int)
}

// Pick shows a list that may hold the user's own words, so what is typed is private.
func Pick(h editor.Host, title string, items []widget.Item, accept func(index int)) *Picker {
	p := &Picker{List: widget.NewPicker(title, items), host: h, accept: accept}
	h.Show(p)
	return p
}

// Choose is Pick for a list of the program's own words.
func Choose(h editor.Host, title string, items []widget.Item, accept func(index int)) {
	Pick(h, title, items, accept).Intent = editor.ForList
}

// Handle implements [editor.Overlay].
func (p *Picker) Handle(event input.Event) {
	switch outcome := p.List.Handle(event); {
	case outcome == widget.Accepted:
		index, _ := p.List.Chosen()
		p.host.Show(nil)
		p.accept(index)
	case outcome == widget.Cancelled || outcome == widget.Ignored && Cancels(p.host, event):
		p.host.Show(nil)
	}
	if p.After != nil {
		p.After(event)
	}
}

// Draw implements [editor.Overlay].
func (p *Picker) Draw(f *render.Frame) { p.List.Draw(f.Grid, f.TextArea(), f.Theme.Widgets) }

// Traits implements [editor.Overlay].
func (p *Picker) Traits() editor.Traits {
	_, matches := p.List.Chosen()
	return editor.Traits{
		Field: true, ListMatches: matches, Intent: p.Intent.Always,
		KeysFor: func(m input.Mouse) []input.Key { return p.List.KeysFor(p.host.Env().Screen.TextArea(), m) },
	}
}
