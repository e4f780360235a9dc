// Package dialog is the overlays that features ask with: a prompt, a list and a
// question. Each holds what has been typed into it, and what to do with the answer.
// It closes before that is done, so the answer may open another.
package dialog

import (
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/widget"
)

// Cancels reports whether a key that an overlay has no use for should close it.
func Cancels(h editor.Host, event input.Event) bool {
	return event.Key == "Esc" || event.Key == "Ctrl+C" || h.Commands().NameOf(event.Key) == "quit"
}

// A Prompt asks for one line of text, in the bottom row.
type Prompt struct {
	Cancel  func() // if set, is called when the user closes it
	EmptyOK bool
	Secret  bool // what is typed is a link
	Intent  editor.Intent

	host     editor.Host
	field    *widget.Prompt
	accept   func(string)
	complete func() // if set, what Tab does
	choices  string // the completions to show
}

// Ask shows a prompt, with some text in it to start from.
func Ask(h editor.Host, label, text string, accept func(string)) *Prompt {
	p := &Prompt{host: h, field: widget.NewPrompt(" "+label+": ", text), accept: accept}
	h.Show(p)
	return p
}

// Handle implements [editor.Overlay].
func (p *Prompt) Handle(event input.Event) {
	p.choices = ""
	switch outcome := p.field.Handle(event); {
	case event.Key == "Tab" && p.complete != nil:
		p.complete()
	case outcome == widget.Accepted && (p.field.Text() != "" || p.EmptyOK):
		p.host.Show(nil)
		p.accept(p.field.Text())
	case outcome == widget.Cancelled || outcome == widget.Ignored && Cancels(p.host, event):
		p.host.Show(nil)
		if p.Cancel != nil {
			p.Cancel()
		}
	}
}

// Draw implements [editor.Overlay].
func (p *Prompt) Draw(f *render.Frame) {
	if p.choices != "" {
		f.Banner(f.StatusRow(), p.choices)
	}
	f.Prompt(p.field, f.Width)
}

// Traits implements [editor.Overlay].
func (p *Prompt) Traits() editor.Traits {
	return editor.Traits{Field: true, Secret: p.Secret, Intent: p.Intent.Always}
}
