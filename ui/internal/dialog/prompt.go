// Package dialog is the overlays that features ask with: a prompt, a list and a
// question. Each holds what has been typed into it, and what to do with the answer.
// It closes before that is done, so the answer may open another.
package dialog

import (
	"strings"

	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/widget"
)

// Cancels reports whether a key that an overlay has no use for should close it.
func Cancels(h editor.Host, event input.Event) bool {
	return event.Key == "Esc" || event.Key == "Ctrl+C" || h.Commands().NameOf(event.Key) == "quit"
}

// A Prompt asks for one line of text, in the bottom row. Those with one label share a history.
type Prompt struct {
	Cancel  func() // if set, is called when the user closes it
	EmptyOK bool
	Secret  bool // what is typed is a link, and stays out of the history
	Intent  editor.Intent

	host     editor.Host
	field    *Field
	accept   func(string)
	complete func()   // if set, what Tab does
	choices  []string // the completions to show
	stem     int      // how many bytes of each are typed already
}

// Ask shows a prompt, with some text in it to start from.
func Ask(h editor.Host, label, text string, accept func(string)) *Prompt {
	p := &Prompt{host: h, field: NewField(h, label, " "+label+": ", text), accept: accept}
	h.Show(p)
	return p
}

// Named gives a prompt whose label varies the history of all with a name.
func (p *Prompt) Named(name string) *Prompt {
	p.field = NewField(p.host, name, p.field.Label, p.field.Text())
	return p
}

// Handle implements [editor.Overlay].
func (p *Prompt) Handle(event input.Event) {
	if m := event.Mouse; m != nil {
		if !p.chooseAt(*m) {
			keys, inside := p.field.KeysFor(p.host.Env().Screen.Width, *m)
			p.point(event, keys, inside)
		}
		return
	}
	p.choices = nil
	switch outcome := p.field.Handle(event); {
	case event.Key == "Tab" && p.complete != nil:
		p.complete()
	case outcome == widget.Accepted && (p.field.Text() != "" || p.EmptyOK):
		p.host.Show(nil)
		if !p.Secret {
			p.field.Remember(p.Intent)
		}
		p.accept(p.field.Text())
	case outcome == widget.Cancelled || outcome == widget.Ignored && Cancels(p.host, event):
		p.host.Show(nil)
		if p.Cancel != nil {
			p.Cancel()
		}
	}
}

// point handles a gesture, given the keys that it stands for if it is inside the prompt.
// Outside, the wheel scrolls the text, and a click closes the prompt.
func (p *Prompt) point(event input.Event, keys []input.Key, inside bool) {
	switch {
	case inside:
		Press(p.host, keys...)
	case event.Mouse.Clicks():
		Press(p.host, "Esc")
	case event.Mouse.Button == input.NoButton:
		p.host.Keyboard().ToText(event)
	}
}

// Draw implements [editor.Overlay].
func (p *Prompt) Draw(f *render.Frame) {
	if p.choices != nil {
		f.Banner(f.StatusRow(), strings.Join(p.choices, betweenChoices))
	}
	f.Prompt(p.field.Prompt, f.Width)
}

// Traits implements [editor.Overlay].
func (p *Prompt) Traits() editor.Traits {
	return editor.Traits{Field: true, Secret: p.Secret, Intent: p.Intent.Always}
}
